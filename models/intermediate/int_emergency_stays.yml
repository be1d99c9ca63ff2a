version: 2

models:
  - name: int_emergency_stays
    description: >-
      One row per uncancelled inpatient record that was discharged in the COVID-19 emergency, at a facility that
      can start an episode: 425.611(b)(1).
    data_tests:
      - unique_key:
          name: int_emergency_stays_key
          arguments: {columns: [record_id]}
    columns:
      - {name: record_id, description: "{{ doc('record_id') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: admission_date, description: The first day of the stay.}
      - {name: discharge_date, description: The last day of the stay.}
      - {name: has_diagnoses, description: Whether any list of diagnoses covers the claim.}
      - {name: is_complete, description: Whether it has a CCN and a day of admission.}
      - {name: is_covid, description: Whether it starts an episode.}
