version: 2

seeds:
  - name: acpt_figures
    description: >-
      The ACPT rates that are known, rounded to a tenth of a point. They stand in, as an assumption, where the
      input table acpt has no row.
    config:
      column_types: {esrd_growth: double}
      meta:
        key: [agreement_year, performance_year]
    columns:
      - {name: agreement_year, data_type: integer, description: The year that the agreement began.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: esrd_growth
        data_type: double
        description: Cumulative from BY3. Where it is blank, the other rate stands in.
        config: {meta: {minimum: -0.5, maximum: 1}}
      - name: aged_disabled_growth
        data_type: double
        description: Cumulative from BY3.
        config: {meta: {required: true, minimum: -0.5, maximum: 1}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
