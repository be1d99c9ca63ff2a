version: 2

models:
  - name: beneficiary_months
    description: >-
      One row per list, beneficiary and month. A person listed under two identifiers counts once, and a month
      in a COVID-19 episode is not eligible. Serves 425.606(a)(3) and 425.611.
    data_tests:
      - unique_key:
          name: beneficiary_months_key
          arguments: {columns: [list_id, beneficiary_id, month]}
          config: {where: month = 1}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: hcc_score, description: "{{ doc('hcc_score') }}"}
      - {name: demographic_score, description: "{{ doc('demographic_score') }}"}
      - {name: newly_assigned, description: "{{ doc('newly_assigned') }}"}
      - {name: assignable, description: "{{ doc('assignable') }}"}
      - {name: county, description: "{{ doc('county') }}"}
      - {name: is_repeated, description: True where the list had this person's month more than once.}
      - {name: is_conflicting, description: True where the list's rows for a month differ in type or score.}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: is_covid_month, description: True for an eligible month that a COVID-19 episode takes out.}

unit_tests:
  - name: a_month_counts_once_and_not_in_a_covid_episode
    description: >-
      By hand. Person 7 was once 6. The newest identifier's row wins January, the eligible row February, and
      March is in an episode.
    model: beneficiary_months
    given:
      - input: ref('stg_claims__assignments')
        format: csv
        rows: |
          list_id,aco_id,calendar_year,beneficiary_id,month,enrollment_type
          1,A1,2020,6,1,esrd
          1,A1,2020,7,1,disabled
          1,A1,2020,6,2,esrd
          1,A1,2020,7,2,
          1,A1,2020,7,3,disabled
      - input: ref('int_newest_identifiers')
        format: csv
        rows: |
          aco_id,previous_id,newest_id
          A1,6,7
      - input: ref('int_covid_months')
        format: csv
        rows: |
          aco_id,calendar_year,beneficiary_id,month
          A1,2020,7,3
    expect:
      format: csv
      rows: |
        beneficiary_id,month,enrollment_type,is_conflicting
        7,1,disabled,true
        7,2,esrd,false
        7,3,,false
