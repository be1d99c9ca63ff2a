version: 2

models:
  - name: truncation_by_load
    description: >-
      One row per ACO, performance year, period, enrollment type, cutoff and threshold: what 425.610(a)(4) would
      take off the claims loaded by then. A row with no excess is absent.
    data_tests:
      - unique_key:
          name: truncation_by_load_key
          arguments:
            columns:
              - aco_id
              - performance_year
              - period_start
              - period
              - enrollment_type
              - load_month
              - truncation_threshold
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: load_month, description: "The cutoff: only claims loaded by the end of this month count."}
      - {name: truncation_threshold, description: One rung of a fixed ladder of thresholds.}
      - {name: excess, description: "Dollars past this threshold, over the months foreseen at the cutoff."}
