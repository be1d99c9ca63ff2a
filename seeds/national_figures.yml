version: 2

seeds:
  - name: national_figures
    description: >-
      The national figures that are known, for assignable beneficiaries and without COVID-19 episodes. They stand
      in, as an assumption, where the input table national has none.
    config:
      meta:
        key: [year, enrollment_type]
    columns:
      - {name: year, data_type: integer, description: The calendar year.}
      - name: enrollment_type
        data_type: varchar
        description: The Medicare enrollment type.
        config: {meta: {kind: choice, choices: [esrd, disabled, aged_dual, aged_non_dual]}}
      - name: per_capita_expenditure
        data_type: double
        description: National per capita spending.
        config: {meta: {kind: dollars, minimum: 1}}
      - name: truncation_threshold
        data_type: double
        description: The 99th percentile of annualized spending.
        config: {meta: {kind: dollars, minimum: 1}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
