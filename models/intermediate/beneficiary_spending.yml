version: 2

models:
  - name: beneficiary_spending
    description: >-
      One row per period, beneficiary and enrollment type: spending in that type's months, annualized. Serves
      425.606(a)(4).
    data_tests:
      - unique_key:
          name: beneficiary_spending_key
          arguments: {columns: [period_id, beneficiary_id, enrollment_type]}
    columns:
      - {name: period_id, description: "{{ doc('period_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: listed_months, description: "{{ doc('listed_months') }}"}
      - {name: months, description: Eligible months.}
      - {name: excluded_months, description: How many of its months CMS withholds the claims of.}
      - name: unclaimed_months
        description: >-
          Its months, if the person has no claims and CMS does not say that it withholds them.
      - {name: assignable, description: "{{ doc('assignable') }}"}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: other_payments, description: Demonstration and pilot payments.}
      - {name: payment_reductions_added, description: "{{ doc('payment_reductions_added') }}"}
      - {name: sequestration_added, description: "{{ doc('sequestration_added') }}"}
      - {name: ime_dsh_removed, description: "{{ doc('ime_dsh_removed') }}"}
      - {name: expenditure, description: "Payments, with sequestration added back and IME and DSH taken out."}
      - {name: annualized_expenditure, description: Expenditure x 12 / months.}

unit_tests:
  - name: spending_is_annualized_and_no_claims_is_zero
    description: >-
      Section 3.2 of CMS's specifications, where $10,000 in six months is $20,000 a year.
    model: beneficiary_spending
    given:
      - input: ref('stg_claims__periods')
        format: csv
        rows: |
          period_id,list_id
          1,1
      - input: ref('int_list_beneficiaries')
        format: csv
        rows: |
          list_id,beneficiary_id,enrollment_type,listed_months
          1,7,aged_dual,63
          1,8,aged_dual,1
      - input: ref('int_period_spending')
        format: csv
        rows: |
          period_id,is_by_month,beneficiary_id,enrollment_type,expenditure,disposition
          1,false,7,aged_dual,10000,counted
          1,false,7,aged_dual,70,denied
    expect:
      format: csv
      rows: |
        beneficiary_id,annualized_expenditure
        7,20000
        8,0
