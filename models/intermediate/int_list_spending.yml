version: 2

models:
  - name: int_list_spending
    description: >-
      Claims and payments summed for each list by whatever decides how they count: once by month and kind of
      claim, and once by beneficiary. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: int_list_spending_key
          arguments:
            columns:
              - list_id
              - is_listed
              - enrollment_type
              - service_month
              - load_month
              - claim_file
              - claim_type
              - in_time_by
              - payment_kind
              - suspect_code
              - sequestration_rate
              - left_out_reason
          config: {where: is_by_month}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - {name: is_by_month, description: "{{ doc('is_by_month') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: is_listed, description: Whether the person is on the list.}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: service_month, description: "The month of the through date, 1 to 12."}
      - name: load_month
        description: "{{ doc('load_month') }} By beneficiary, only int_costly_members have one."
      - {name: claim_file, description: "{{ doc('claim_file') }}"}
      - {name: claim_type, description: "{{ doc('claim_type') }}"}
      - {name: in_time_by, description: "{{ doc('in_time_by') }}"}
      - {name: payment_kind, description: "{{ doc('payment_kind') }}"}
      - {name: suspect_code, description: "The HCPCS code, if it is suspect in any year."}
      - {name: suspect_claim_type, description: The claim type of a line with such a code.}
      - {name: sequestration_rate, description: "{{ doc('sequestration_rate') }}"}
      - {name: left_out_reason, description: "{{ doc('left_out_reason') }}"}
      - {name: records, description: How many records.}
      - {name: amount, description: Dollars.}
      - {name: ime_dsh_removed, description: "{{ doc('ime_dsh_removed') }}"}
      - {name: last_service_month, description: The latest month of service.}
      - {name: last_load, description: "{{ doc('last_load') }}"}
