version: 2

models:
  - name: int_newest_identifiers
    description: >-
      One row per ACO and retired identifier. Chains are followed to their end, a row that maps an identifier
      to itself is ignored, and the latest row wins. Serves 425.606(a)(4).
    data_tests:
      - unique_key:
          name: int_newest_identifiers_key
          arguments: {columns: [aco_id, previous_id]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: previous_id, description: An identifier that was retired.}
      - {name: newest_id, description: The identifier at the end of its chain.}

unit_tests:
  - name: chains_end_at_the_newest_identifier
    description: >-
      By hand. 1 to 2 to 3 is a chain, 3 to 3 is ignored, the later delivery moves 4, and 8 and 9 form a
      cycle.
    model: int_newest_identifiers
    given:
      - input: source('raw', 'files')
        format: csv
        rows: |
          file_id,aco_id,calendar_year,delivered
          1,A1,2020,2020-06-01
          2,A1,2020,2020-07-01
      - input: source('raw', 'crosswalk')
        format: csv
        rows: |
          file_id,previous_id,current_id
          1,1,2
          1,2,3
          2,3,3
          1,4,5
          2,4,6
          1,8,9
          2,9,8
    expect:
      format: csv
      rows: |
        previous_id,newest_id
        1,3
        2,3
        4,6
        8,8
        9,8
