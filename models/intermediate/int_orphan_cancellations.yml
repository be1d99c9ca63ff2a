version: 2

models:
  - name: int_orphan_cancellations
    description: >-
      One row per ACO, year, beneficiary and month with counted cancellations that no earlier record matches
      in through date and amount. Serves 425.606(a)(6).
    data_tests:
      - unique_key:
          name: int_orphan_cancellations_key
          arguments: {columns: [unit_id, beneficiary_id, month]}
    columns:
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: records, description: How many records.}
      - {name: amount, description: Dollars.}
