version: 2

models:
  - name: int_list_coverage
    description: >-
      One row per assignment list: whom it holds, and how far claims cover them. Serves 425.606(a)(5).
    data_tests:
      - unique_key:
          name: int_list_coverage_key
          arguments: {columns: [list_id]}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - name: assigned_beneficiaries
        description: >-
          Beneficiaries on the period's list, of all enrollment types.
      - {name: beneficiaries_with_claims, description: Listed people with any claim record.}
      - {name: excluded_beneficiaries, description: Listed people with no claims whom the exclusion file names.}
      - {name: repeated_beneficiaries, description: Those listed more than once.}
      - {name: conflicting_beneficiaries, description: Those whose rows for a month differ.}
      - {name: covid_months, description: Months taken out by COVID-19 episodes.}
      - name: eligible_months
        description: >-
          The months in which anyone is eligible, as bits with January lowest.
      - {name: months, description: Eligible months.}
      - {name: hcc_months, description: Eligible months with an HCC score.}
      - {name: demographic_months, description: Eligible months with a demographic score.}
      - {name: part_a_months, description: "The months that have Part A claims, as bits."}
      - {name: part_a_amount, description: Part A payments that nothing so far leaves out.}
      - {name: physician_months, description: "The months that have physician claims, as bits."}
      - {name: physician_amount, description: The same of physician lines.}
      - {name: dme_months, description: "The months that have DME claims, as bits."}
      - {name: dme_amount, description: The same of DME lines.}
      - name: load_months
        description: >-
          The months in which claims were loaded, as bits from January of the year of service.
      - {name: last_load, description: "{{ doc('last_load') }}"}
