version: 2

models:
  - name: claim_dispositions
    description: >-
      One row per ACO-year, period and disposition. The dollars read from claims, as counted or left out by
      reason. Dollars of an ACO or a year that no period uses have rows with no performance year. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: claim_dispositions_key
          arguments: {columns: [aco_id, performance_year, period_start, period, calendar_year, disposition]}
    columns:
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: period, data_type: varchar, description: "BY1, BY2, BY3 or PY."}
      - {name: disposition, data_type: varchar, description: "counted, or the reason that the records were left out."}
      - {name: records, data_type: integer, description: How many records.}
      - {name: amount, data_type: "decimal(18, 2)", description: "Their payments, with cancellations negated."}
      - {name: calendar_year, data_type: integer, description: The year of service.}
