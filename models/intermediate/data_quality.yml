version: 2

models:
  - name: data_quality
    description: >-
      One row per ACO, performance year, period and check that found something. Serves 425.606(a)(5).
    data_tests:
      - unique_key:
          name: data_quality_key
          arguments: {columns: [aco_id, performance_year, period_start, period, check_name]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: check_name, description: The check that found it.}
      - {name: severity, description: "{{ doc('severity') }}"}
      - {name: records, description: "How many records, people or months."}
      - {name: amount, description: Dollars.}
      - {name: at_stake, description: "{{ doc('at_stake') }}"}
      - {name: message, description: "What was found, in a sentence, with no identifier."}
