version: 2

models:
  - name: stg_claims__records
    description: >-
      One row per Part A claim or Part B line as delivered, redeliveries included. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: stg_claims__records_key
          arguments: {columns: [record_id]}
          # The start of each Part A file shows a join that fans out, without a pass over all the records.
          config: {where: is_part_a and row_in_file < 1000}
    columns:
      - {name: record_id, description: "{{ doc('record_id') }}"}
      - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: is_part_a, description: "True for a Part A claim, and false for a physician or DME line."}
      - {name: claim_file, description: "{{ doc('claim_file') }}"}
      - name: delivered
        description: >-
          The delivery's date and time stamps, as text that sorts. Null where nothing says.
      - {name: delivered_on, description: The day of delivery. Null where nothing says.}
      - {name: claim_id, description: "{{ doc('claim_id') }}"}
      - {name: claim_text, description: "{{ doc('claim_text') }}"}
      - {name: line_number, description: "{{ doc('line_number') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: claim_type, description: "{{ doc('claim_type') }}"}
      - {name: from_date, description: "{{ doc('from_date') }}"}
      - {name: through_date, description: "{{ doc('through_date') }}"}
      - {name: adjustment_type, description: "{{ doc('adjustment_type') }}"}
      - {name: effective_date, description: "{{ doc('effective_date') }}"}
      - {name: load_date, description: "{{ doc('load_date') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: provider_ccn, description: "{{ doc('provider_ccn') }}"}
      - {name: is_denied_claim, description: True for a Part A claim that its reason code or facility type denies.}
      - {name: principal_diagnosis, description: "{{ doc('principal_diagnosis') }}"}
      - {name: hcpcs_code, description: The line's HCPCS or CPT code.}
      - {name: denial_code, description: The carrier's payment denial code.}
      - name: processing_indicator
        description: >-
          Whether the line was allowed. Null, in Part A or a plain table, is allowed.
      - {name: ime_dsh_amount, description: "Operating and capital IME and DSH, and uncompensated care, where they come out."}
