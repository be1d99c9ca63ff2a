version: 2

models:
  - name: claim_ledger
    description: >-
      One row per ACO, performance year, period and disposition. The rows of a period add up to every record
      and dollar read for its calendar year. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: claim_ledger_key
          arguments: {columns: [aco_id, performance_year, period_start, period, disposition]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - name: disposition
        description: >-
          `counted`, or the first reason that applies: redelivered, repeated_on_lines, denied, after_run_out,
          other_claim_type, not_on_list, covid_episode, ineligible_month, interim_payment or suspect_billing.
      - {name: records, description: How many records.}
      - {name: amount, description: "Payments, cancellations negated."}
