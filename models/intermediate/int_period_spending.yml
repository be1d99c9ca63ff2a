version: 2

models:
  - name: int_period_spending
    description: >-
      One row per period and row of int_list_spending, after the rules that go by the performance year:
      interim payments (425.606(a)(6)(ii)) and suspect billing (425.670, 425.672). It has no key, and the
      ledger's test would show a row that is repeated.
    columns:
      - {name: period_id, description: "{{ doc('period_id') }}"}
      - {name: is_by_month, description: "{{ doc('is_by_month') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: service_month, description: "The month of the through date, 1 to 12."}
      - {name: load_month, description: "{{ doc('load_month') }}"}
      - {name: payment_kind, description: "{{ doc('payment_kind') }}"}
      - {name: records, description: How many records.}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: payment_reductions_added, description: "{{ doc('payment_reductions_added') }}"}
      - {name: sequestration_added, description: "{{ doc('sequestration_added') }}"}
      - {name: ime_dsh_removed, description: "{{ doc('ime_dsh_removed') }}"}
      - {name: expenditure, description: "Payments, with sequestration added back and IME and DSH taken out."}
      - name: service_category
        description: >-
          inpatient, skilled_nursing, outpatient, home_health, hospice, physician, dme, other or
          other_payments.
      - name: disposition
        description: >-
          `counted`, or the first reason that applies: redelivered, repeated_on_lines, denied, after_run_out,
          other_claim_type, not_on_list, covid_episode, ineligible_month, interim_payment or suspect_billing.

unit_tests:
  - name: the_performance_year_decides_interim_payments_and_suspect_codes
    description: >-
      425.606(a)(6)(ii) and 425.672(d)(2), on one benchmark year that serves two performance years.
    model: int_period_spending
    given:
      - input: ref('stg_claims__periods')
        format: csv
        rows: |
          period_id,list_id,performance_year,calendar_year,counts_interim_payments,suspect_codes_leave_benchmark
          1,1,2017,2015,true,false
          2,1,2024,2015,false,true
      - input: ref('int_list_spending')
        format: csv
        rows: |
          list_id,payment_kind,suspect_code
          1,interim,
          1,claim,X0001
      - input: ref('suspect_billing_codes')
        format: csv
        rows: |
          year,hcpcs_code
          2024,X0001
      - input: ref('claim_types')
        rows: []
    expect:
      format: csv
      rows: |
        period_id,payment_kind,disposition
        1,interim,counted
        1,claim,counted
        2,interim,interim_payment
        2,claim,suspect_billing
