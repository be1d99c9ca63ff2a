version: 2

models:
  - name: int_costly_members
    description: >-
      One row per list and beneficiary whose spending could come near a threshold of 425.610(a)(4). Only their
      sums are kept by month of load, which would otherwise multiply the rows of int_list_spending by ten.
    data_tests:
      - unique_key:
          name: int_costly_members_key
          arguments: {columns: [list_id, beneficiary_id]}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
