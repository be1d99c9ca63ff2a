version: 2

models:
  - name: net_claims
    description: >-
      One row per record, under the newest identifier and with cancellations negated. Each record must pass
      the denial and run-out rules on its own, and no version of a claim wins: 425.606(a)(5)-(6).
    data_tests:
      - unique_key:
          name: net_claims_key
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
      - {name: claim_id, description: "{{ doc('claim_id') }}"}
      - {name: claim_text, description: "{{ doc('claim_text') }}"}
      - {name: line_number, description: "{{ doc('line_number') }}"}
      - {name: claim_type, description: "{{ doc('claim_type') }}"}
      - {name: provider_ccn, description: "{{ doc('provider_ccn') }}"}
      - {name: principal_diagnosis, description: "{{ doc('principal_diagnosis') }}"}
      - {name: hcpcs_code, description: The line's HCPCS or CPT code.}
      - {name: from_date, description: "{{ doc('from_date') }}"}
      - {name: through_date, description: "{{ doc('through_date') }}"}
      - {name: effective_date, description: "{{ doc('effective_date') }}"}
      - {name: adjustment_type, description: "{{ doc('adjustment_type') }}"}
      - {name: sign, description: "-1 for a cancellation, else 1."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: sequestration_rate, description: "{{ doc('sequestration_rate') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: ime_dsh_amount, description: "Operating and capital IME and DSH, and uncompensated care."}
      - {name: loaded_on, description: "{{ doc('loaded_on') }}"}
      - {name: in_time_by, description: "{{ doc('in_time_by') }}"}
      - {name: left_out_reason, description: "{{ doc('left_out_reason') }}"}

unit_tests:
  - name: each_record_passes_or_fails_on_its_own
    description: >-
      The denial rules of table 2 of CMS's specifications, and the run-out of 425.606(a)(5).
    model: net_claims
    given:
      - input: ref('stg_claims__records')
        format: csv
        rows: |
          record_id,is_denied_claim,denial_code,processing_indicator,through_date,load_date
          1,false,,,2020-01-01,2021-03-31
          2,true,,,2020-01-01,
          3,false,0,A,2020-01-01,
          4,false,1,R,2020-01-01,
          5,false,D,A,2020-01-01,
          6,false,1,N,2020-01-01,
          7,false,,,2020-01-01,2021-04-01
      - input: ref('int_service_days')
        format: csv
        rows: |
          service_date,run_out_end
          2020-01-01,2021-03-31
      - input: ref('int_redelivered_records')
        rows: []
      - input: ref('int_negated_cancellations')
        rows: []
      - input: ref('int_newest_identifiers')
        rows: []
      - {input: ref('claim_codes'), format: sql, rows: select * from main.claim_codes}
    expect:
      format: csv
      rows: |
        record_id,left_out_reason
        1,
        2,denied
        3,denied
        4,
        5,denied
        6,denied
        7,after_run_out

  - name: a_cancellation_is_negated_with_its_ime
    description: >-
      Section 5.3.1 of the CCLF Information Packet.
    model: net_claims
    given:
      - input: ref('stg_claims__records')
        format: csv
        rows: |
          record_id,adjustment_type,paid_amount,ime_dsh_amount,through_date
          1,1,100,10,2020-01-01
          2,2,100,10,2020-01-01
      - input: ref('int_service_days')
        format: csv
        rows: |
          service_date
          2020-01-01
      - input: ref('int_redelivered_records')
        rows: []
      - input: ref('int_negated_cancellations')
        rows: []
      - input: ref('int_newest_identifiers')
        rows: []
      - {input: ref('claim_codes'), format: sql, rows: select * from main.claim_codes}
    expect:
      format: csv
      rows: |
        record_id,paid_amount,ime_dsh_amount
        1,-100,-10
        2,100,10
