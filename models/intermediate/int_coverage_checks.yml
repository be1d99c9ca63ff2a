version: 2

models:
  - name: int_coverage_checks
    description: >-
      One row per period and check on its list, or on how claims cover it. The key is tested in
      data_quality.
    columns:
      - {name: period_id, description: "{{ doc('period_id') }}"}
      - {name: check_name, description: The check that found it.}
      - {name: records, description: How many records.}
      - {name: at_stake, description: "{{ doc('at_stake') }}"}
      - {name: severity, description: "{{ doc('severity') }}"}
      - {name: message, description: "What was found, as the end of a sentence."}
