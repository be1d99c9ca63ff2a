version: 2

models:
  - name: int_covid_months
    description: >-
      One row per ACO, beneficiary and month of a COVID-19 episode, from the month of admission to the month
      after discharge: 425.611(b).
    data_tests:
      - unique_key:
          name: int_covid_months_key
          arguments: {columns: [aco_id, beneficiary_id, calendar_year, month]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}

unit_tests:
  - name: an_episode_runs_from_admission_to_the_month_after_discharge
    description: >-
      425.611(b)(2). The second stay is not for COVID-19.
    model: int_covid_months
    given:
      - input: ref('int_emergency_stays')
        format: csv
        rows: |
          beneficiary_id,admission_date,discharge_date,is_covid
          7,2020-11-28,2020-12-03,true
          8,2020-06-01,2020-06-02,false
      - {input: ref('claim_parameters'), format: sql, rows: select * from main.claim_parameters}
    expect:
      format: csv
      rows: |
        beneficiary_id,calendar_year,month
        7,2020,11
        7,2020,12
        7,2021,1
