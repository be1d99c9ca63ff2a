version: 2

models:
  - name: int_list_beneficiaries
    description: >-
      The rows of int_list_members, with whether each person has claims, and the months whose claims CMS
      withholds. Serves 425.610(a)(6).
    data_tests:
      - unique_key:
          name: int_list_beneficiaries_key
          arguments: {columns: [list_id, beneficiary_id, enrollment_type]}
    columns:
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
      - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
      - {name: listed_months, description: "{{ doc('listed_months') }}"}
      - {name: covid_months, description: "The months that COVID-19 episodes take out, as bits."}
      - {name: hcc_months, description: How many of its months have an HCC score.}
      - {name: demographic_months, description: How many have a demographic score.}
      - {name: assignable, description: "{{ doc('assignable') }}"}
      - {name: is_repeated, description: True where the list had one of these months more than once.}
      - {name: is_conflicting, description: True where the list's rows for a month differ in type or score.}
      - {name: has_claims, description: Whether the year has any claim record of the person.}
      - {name: excluded_months, description: "Those of listed_months whose claims CMS withholds, as bits."}

unit_tests:
  - name: only_the_months_after_an_excluded_persons_last_claim_are_withheld
    description: >-
      By hand. All are listed for January to March. Person 7 has no claims, 8 has them to February, and 9 is
      not excluded.
    model: int_list_beneficiaries
    given:
      - input: ref('stg_claims__periods')
        format: csv
        rows: |
          list_id,aco_id,calendar_year
          1,A1,2024
      - input: ref('int_list_members')
        format: csv
        rows: |
          list_id,beneficiary_id,listed_months
          1,7,7
          1,8,7
          1,9,7
      - input: ref('int_list_spending')
        format: csv
        rows: |
          list_id,is_by_month,payment_kind,beneficiary_id,last_service_month
          1,false,claim,8,2
      - input: source('raw', 'exclusions')
        format: csv
        rows: |
          file_id,beneficiary_id
          1,7
          1,8
      - input: source('raw', 'files')
        format: csv
        rows: |
          file_id,aco_id,calendar_year
          1,A1,2024
      - input: ref('int_newest_identifiers')
        rows: []
    expect:
      format: csv
      rows: |
        beneficiary_id,excluded_months
        7,7
        8,4
        9,0
