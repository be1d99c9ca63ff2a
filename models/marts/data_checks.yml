version: 2

models:
  - name: data_checks
    description: >-
      One row per ACO-year, period and check that was raised on its claims and lists. Serves 425.606(a)(5).
    data_tests:
      - unique_key:
          name: data_checks_key
          arguments: {columns: [aco_id, performance_year, period_start, period, check_name]}
      - not_raised:
          name: no_orphan_cancellations
          arguments: {check_name: orphan_cancellations}
          config: {severity: warn}
      - not_raised:
          name: no_claims_of_unlisted_people
          arguments: {check_name: unlisted_claims}
          config: {severity: warn}
      - not_raised:
          name: no_months_without_claims
          arguments: {check_name: months_without_claims}
          config: {severity: warn}
      - not_raised:
          name: run_out_is_complete
          arguments: {check_name: run_out_incomplete}
          config: {severity: warn}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: period, data_type: varchar, description: "BY1, BY2, BY3 or PY."}
      - {name: check_name, data_type: varchar, description: The check that found it.}
      - name: severity
        data_type: varchar
        description: >-
          info, warning where something was assumed or looks odd, or provisional where the data are unfinished.
      - {name: records, data_type: integer, description: "How many records, people or months."}
      - {name: amount, data_type: "decimal(18, 2)", description: The dollars concerned.}
      - {name: message, data_type: varchar, description: "What was found, in a sentence."}
