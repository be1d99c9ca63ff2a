version: 2

models:
  - name: assumptions
    description: >-
      One row per ACO-year and stand-in that its amount rests on, largest effect first. A result is final only
      if it has no row here. 425.315 allows even a final one to be reopened.
    data_tests:
      - unique_key:
          name: assumptions_key
          arguments: {columns: [aco_id, performance_year, period_start, assumption]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: assumption, data_type: varchar, description: What was assumed.}
      - {name: value, data_type: varchar, description: What stood in.}
      - {name: supply, data_type: varchar, description: "The table and column, or the file, that would replace it."}
      - name: effect
        data_type: decimal(18, 2)
        description: >-
          The dollars at stake, unsigned, where they can be sized. Effects do not add up.
      - {name: status, data_type: varchar, description: "The status that it gives: estimate or provisional."}
      - {name: message, data_type: varchar, description: The same in a sentence.}

  - name: stg_results__assumptions
    description: What the polars asset assumptions gives, at the same grain, rounded for output.
    config: {meta: {polars_asset: assumptions}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: assumptions
        description: Written by the polars asset assumptions, unrounded.
        config: {meta: {dagster: {asset_key: [assumptions]}}}
        columns: *columns
