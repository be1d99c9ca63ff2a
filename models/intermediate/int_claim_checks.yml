version: 2

models:
  - name: int_claim_checks
    description: >-
      One row per period and check on the claims themselves. The key is tested in data_quality.
    columns:
      - {name: period_id, description: "{{ doc('period_id') }}"}
      - {name: check_name, description: The check that found it.}
      - {name: severity, description: "{{ doc('severity') }}"}
      - {name: records, description: How many records.}
      - {name: amount, description: Dollars.}
      - {name: at_stake, description: "{{ doc('at_stake') }}"}
      - {name: message, description: "What was found, as the end of a sentence."}
