version: 2

models:
  - name: int_list_members
    description: >-
      One row per list, beneficiary and enrollment type, which is null for months that are not eligible. Serves
      425.610(a).
    data_tests:
      - unique_key:
          name: int_list_members_key
          arguments: {columns: [list_id, beneficiary_id, enrollment_type]}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: listed_months, description: "{{ doc('listed_months') }}"}
      - {name: covid_months, description: "The months that COVID-19 episodes take out, as bits."}
      - {name: hcc_months, description: How many of its months have an HCC score.}
      - {name: demographic_months, description: How many have a demographic score.}
      - {name: assignable, description: "{{ doc('assignable') }}"}
      - {name: is_repeated, description: True where the list had one of these months more than once.}
      - {name: is_conflicting, description: True where the list's rows for a month differ in type or score.}
