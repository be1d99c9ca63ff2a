version: 2

models:
  - name: int_negated_cancellations
    description: >-
      One row per cancellation whose sign was flipped before we read it, and so must not be flipped again.
      Serves 425.610(a)(6).
    data_tests:
      - unique_key:
          name: int_negated_cancellations_key
          arguments: {columns: [record_id]}
    columns:
      - {name: record_id, description: "{{ doc('record_id') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
