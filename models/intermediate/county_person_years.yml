version: 2

models:
  - name: county_person_years
    description: >-
      One row per ACO, performance year, period, enrollment type and county: the weights of 425.654.
      The county is null where the list leaves it blank.
    data_tests:
      - unique_key:
          name: county_person_years_key
          arguments: {columns: [aco_id, performance_year, period_start, period, enrollment_type, county]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: county, description: "{{ doc('county') }}"}
      - {name: person_years, description: Eligible months / 12.}
