version: 2

seeds:
  - name: mips_cut_points
    description: >-
      From 2021, the worst rate in each decile of a measure's MIPS benchmark. Where a year has no row, the latest
      earlier one stands in, as an assumption.
    config:
      meta:
        key: [year, collection_type, measure]
    columns:
      - {name: year, data_type: integer, description: The performance year.}
      - name: collection_type
        data_type: varchar
        description: As in quality_rates.
        config:
          meta:
            kind: choice
            choices: [web_interface, ecqm, mips_cqm, medicare_cqm, medicare_ecqm, claims, cahps]
      - name: measure
        data_type: varchar
        description: As in quality_rates.
        config: {meta: {kind: code}}
      - name: cut_1
        data_type: double
        description: Where decile 1 begins. It may be blank.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_2
        data_type: double
        description: Where decile 2 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_3
        data_type: double
        description: Where decile 3 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_4
        data_type: double
        description: Where decile 4 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_5
        data_type: double
        description: Where decile 5 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_6
        data_type: double
        description: Where decile 6 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_7
        data_type: double
        description: Where decile 7 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_8
        data_type: double
        description: Where decile 8 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_9
        data_type: double
        description: Where decile 9 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: cut_10
        data_type: double
        description: Where decile 10 begins.
        config: {meta: {kind: rate, minimum: 0}}
      - name: excluded
        data_type: varchar
        description: Why MIPS did not score the measure that year, in place of cut points.
        config: {meta: {kind: choice, choices: [suppressed, no_benchmark]}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - name: basis
        data_type: varchar
        description: "published, secondary, checked, fitted or unconfirmed."
