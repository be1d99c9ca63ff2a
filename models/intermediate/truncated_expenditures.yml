version: 2

models:
  - name: truncated_expenditures
    description: >-
      One row per ACO, performance year, period and enrollment type. Spending is annualized, truncated,
      completed and averaged by person-years: 425.606(a)(4)-(6). Risk scores are for 425.606(a)(1)-(3).
    data_tests:
      - unique_key:
          name: truncated_expenditures_key
          arguments: {columns: [aco_id, performance_year, period_start, period, enrollment_type]}
    columns:
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - name: assigned_beneficiaries
        description: >-
          Beneficiaries on the period's list, of all enrollment types.
      - {name: person_years, description: Eligible months / 12.}
      - name: per_capita_expenditure
        description: >-
          Truncated and completed. Null with no threshold, or with no claims for the year.
      - {name: hcc_score, description: "{{ doc('hcc_score') }}"}
      - {name: demographic_score, description: "{{ doc('demographic_score') }}"}
      - name: new_person_years
        description: >-
          Person-years of the newly assigned. Null where the list does not say who is.
      - {name: new_hcc_score, description: Mean HCC score of the newly assigned.}
      - {name: continuing_hcc_score, description: Mean HCC score of the continuously assigned.}
      - {name: continuing_demographic_score, description: Their mean demographic score.}
      - {name: truncation_threshold, description: "{{ doc('truncation_threshold') }}"}
      - {name: is_threshold_shipped, description: True where the seed national_figures stands in for it.}
      - {name: completion_factor, description: "Completes three months of run-out: 425.606(a)(5)."}
      - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
      - {name: sequestration_added, description: "{{ doc('sequestration_added') }}"}
      - {name: ime_dsh_removed, description: "{{ doc('ime_dsh_removed') }}"}
      - {name: payment_reductions_added, description: "{{ doc('payment_reductions_added') }}"}
      - {name: other_payments, description: Demonstration and pilot payments.}
      - name: untruncated_expenditure
        description: >-
          paid_amount + sequestration_added - ime_dsh_removed + other_payments.
      - {name: truncated_amount, description: "The dollars that truncation took off, before completion."}
      - name: truncated_beneficiaries
        description: >-
          People whose annualized spending passed the threshold, either way.
      - {name: excluded_person_years, description: "{{ doc('excluded_person_years') }}"}
      - {name: unclaimed_person_years, description: Person-years of other people with no claims at all.}
      - {name: from_cclf, description: Whether any claim of the year came from CCLF files.}
      - {name: list_serves, description: "{{ doc('list_serves') }}"}
      - name: data_through
        description: >-
          The ACO's latest delivery or load date, held at the day after the run-out closes.
      - {name: last_load, description: "{{ doc('last_load') }}"}
      - {name: run_out_end, description: The last day on which a claim of the year may be loaded.}

unit_tests:
  - name: annualized_spending_is_truncated_both_ways_and_then_completed
    description: >-
      By hand. One month each at 2,400 and -3,600 a year is held to 1,200 and -1,200, and 600 stays. The
      mean of 200 completes to 300.
    model: truncated_expenditures
    given:
      - input: ref('stg_claims__periods')
        format: csv
        rows: |
          period_id,list_id,is_national
          1,1,false
      - input: source('raw', 'thresholds')
        format: csv
        rows: |
          period_id,enrollment_type,truncation_threshold,completion_factor
          1,esrd,1200,1.5
      - input: ref('national_expenditures')
        rows: []
      - input: ref('national_figures')
        rows: []
      - input: ref('int_list_coverage')
        format: csv
        rows: |
          list_id,beneficiaries_with_claims
          1,3
      - input: ref('beneficiary_months')
        format: csv
        rows: |
          list_id,enrollment_type
          1,esrd
          1,esrd
          1,esrd
      - input: ref('beneficiary_spending')
        format: csv
        rows: |
          period_id,enrollment_type,months,expenditure,annualized_expenditure
          1,esrd,1,200,2400
          1,esrd,1,-300,-3600
          1,esrd,1,50,600
    expect:
      format: csv
      rows: |
        person_years,per_capita_expenditure,truncated_amount,truncated_beneficiaries
        0.25,300,-100,2
