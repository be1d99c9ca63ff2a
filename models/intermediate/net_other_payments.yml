version: 2

models:
  - name: net_other_payments
    description: >-
      One row per demonstration payment as delivered, under the newest identifier: 425.606(a)(6)(ii).
    data_tests:
      - unique_key:
          name: net_other_payments_key
          arguments: {columns: [file_id, row_in_file]}
    columns:
      - {name: file_id, description: "{{ doc('file_id') }}"}
      - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: amount, description: Dollars.}
      - {name: is_final, description: False for an interim payment.}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: left_out_reason, description: "{{ doc('left_out_reason') }}"}

unit_tests:
  - name: a_payment_repeats_across_files_but_not_within_one
    description: >-
      By hand. One file has two equal payments, and the next repeats one of them.
    model: net_other_payments
    given:
      - input: source('raw', 'files')
        format: csv
        rows: |
          file_id,aco_id,calendar_year,delivered
          1,A1,2020,2020-06-01
          2,A1,2020,2020-07-01
      - input: source('raw', 'other_payments')
        format: csv
        rows: |
          file_id,beneficiary_id,payment_date,amount
          1,7,2020-01-01,40
          1,7,2020-01-01,40
          2,7,2020-01-01,40
      - input: ref('int_newest_identifiers')
        rows: []
    expect:
      format: csv
      rows: |
        amount,left_out_reason
        40,
        40,
        40,redelivered
