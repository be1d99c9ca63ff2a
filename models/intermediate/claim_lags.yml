version: 2

models:
  - name: claim_lags
    description: >-
      One row per ACO, performance year, period, enrollment type, kind of claim, month of service and month of
      load. A forecast completes an open year by it, as 425.610(a)(5) does a closed one. Months
      past the end of the list are here too, under each person's last type.
    data_tests:
      - unique_key:
          name: claim_lags_key
          arguments:
            columns:
              - aco_id
              - performance_year
              - period_start
              - period
              - enrollment_type
              - claim_kind
              - service_month
              - load_month
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: claim_kind, description: The service category.}
      - {name: service_month, description: "The month of the through date, 1 to 12."}
      - {name: load_month, description: "{{ doc('load_month') }}"}
      - {name: expenditure, description: "Counted spending, before truncation and completion."}
