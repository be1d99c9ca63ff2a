version: 2

models:
  - name: worksheet
    description: >-
      One row per step of each determination, in order. Serves 425.606(h).
    data_tests:
      - unique_key:
          name: worksheet_key
          arguments: {columns: [aco_id, performance_year, period_start, line]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: line, data_type: integer, description: The step's place on its worksheet.}
      - {name: section, data_type: varchar, description: The part of the calculation.}
      - {name: step, data_type: varchar, description: "The step's name, with any period, year or measure in brackets."}
      - {name: enrollment_type, data_type: varchar, description: Filled for a step that has one value per type.}
      - {name: value, data_type: varchar, description: "The result, rounded as its unit is."}
      - name: unit
        data_type: varchar
        description: >-
          dollars, per_capita, rate, factor, person_years, count, points, flag or text.
      - {name: formula, data_type: varchar, description: How the value was reached.}
      - {name: citation, data_type: varchar, description: "The paragraph of 42 CFR Part 425, or other source."}
      - {name: origin, data_type: varchar, description: "computed, supplied or rule."}
      - name: source
        data_type: varchar
        description: >-
          Where a supplied figure was read: the file with its sheet and cell, or with its row and column. For a
          computed step, the input cells that it reads directly.

  - name: stg_results__worksheet
    description: What the polars asset determinations gives for worksheet, at the same grain, rounded for output.
    config: {meta: {polars_asset: determinations}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: worksheet
        description: Written by the polars asset determinations, unrounded.
        config: {meta: {dagster: {asset_key: [determinations]}}}
        columns: *columns
