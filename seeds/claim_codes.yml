version: 2

seeds:
  - name: claim_codes
    description: >-
      The codes that deny a claim or change how it is counted.
    config:
      meta:
        key: [rule, code, claim_type]
    columns:
      - name: rule
        data_type: varchar
        description: >-
          What the code is: a carrier denial code that denies a line; a processing indicator that allows
          one; a facility type that denies a claim; the first two digits of the CCN of a hospital whose
          IME and DSH stay in; the claim type of an inpatient stay; or, for a facility that can start a
          COVID-19 episode, a range of the last four digits of its CCN, or the CCN's third character.
        config:
          meta:
            kind: choice
            choices:
              - denied_payment
              - allowed_processing
              - denied_facility
              - no_ime_dsh_state
              - inpatient_stay
              - covid_facility
              - covid_unit
      - name: code
        data_type: varchar
        description: The code.
        config: {meta: {kind: code}}
      - name: claim_type
        data_type: varchar
        description: For denied_facility, the claim type that it denies.
        config: {meta: {kind: code, required: false}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
