version: 2

models:
  - name: monthly_person_years
    description: >-
      One row per ACO, performance year, period, enrollment type and month, from which a forecast carries
      person-years to December. Serves 425.610(a).
    data_tests:
      - unique_key:
          name: monthly_person_years_key
          arguments:
            columns:
              - aco_id
              - performance_year
              - period_start
              - period
              - enrollment_type
              - month
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: person_years, description: Eligible months / 12.}
      - {name: excluded_person_years, description: "{{ doc('excluded_person_years') }}"}
