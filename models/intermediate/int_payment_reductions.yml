version: 2

models:
  - name: int_payment_reductions
    description: >-
      One row per record from which a population-based payment withheld money. Section 3.1 of CMS's
      specifications adds it back to the payments of 425.610(a)(6).
    data_tests:
      - unique_key:
          name: int_payment_reductions_key
          arguments: {columns: [record_id]}
    columns:
      - {name: record_id, description: "{{ doc('record_id') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: claim_file, description: "{{ doc('claim_file') }}"}
      - {name: claim_type, description: "{{ doc('claim_type') }}"}
      - {name: hcpcs_code, description: The line's HCPCS or CPT code.}
      - {name: loaded_on, description: "{{ doc('loaded_on') }}"}
      - {name: reduction_amount, description: What a population-based payment withheld.}
