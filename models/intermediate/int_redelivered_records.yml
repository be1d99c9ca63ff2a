version: 2

models:
  - name: int_redelivered_records
    description: >-
      One row per record that a later copy replaces, or that repeats a Part A claim's amounts on another line.
      Claim, line, adjustment type and effective date identify a record. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: int_redelivered_records_key
          arguments: {columns: [record_id]}
    columns:
      - {name: record_id, description: "{{ doc('record_id') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: left_out_reason, description: "{{ doc('left_out_reason') }}"}
      - name: is_conflicting
        description: >-
          True where nothing says which copy is later, and it may be no copy at all.

unit_tests:
  - name: the_latest_copy_of_a_record_stays
    description: >-
      By hand. Only the first row is repeated. The others differ in line or adjustment type.
    model: int_redelivered_records
    given:
      - input: ref('stg_claims__records')
        format: csv
        rows: |
          record_id,is_part_a,delivered,claim_id,line_number,adjustment_type,paid_amount
          1,false,2020-06-01,7,1,0,80
          2,false,2020-06-01,7,2,0,80
          3,false,2020-06-01,7,1,1,80
          4,false,2020-07-01,7,1,0,75
    expect:
      format: csv
      rows: |
        record_id,is_conflicting
        1,false
