version: 2

models:
  - name: cms_comparison
    description: >-
      One row per figure that CMS published and that we have too. Serves 425.606(h), and a request for a reopening under 425.315.
    data_tests:
      - unique_key:
          name: cms_comparison_key
          arguments: {columns: [aco_id, performance_year, period_start, figure, line_number]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - name: figure
        data_type: varchar
        description: >-
          From a results file: amount, quality_score, quality_standard, prior_savings_adjustment,
          applied_adjustment, historical_benchmark or a recoupment. From a report: our name for the line, which is
          the worksheet's step where there is one.
      - {name: ours, data_type: varchar, description: "Our figure. For quality_score, the score before the bonus."}
      - {name: published, data_type: varchar, description: CMS's figure.}
      - {name: tolerance, data_type: "decimal(18, 6)", description: The gap that published rounding allows.}
      - name: matches
        data_type: boolean
        description: >-
          Within the tolerance. For quality_score, some allowed bonus joins the two.
      - {name: cause, data_type: varchar, description: Why a figure misses.}
      - {name: period, data_type: varchar, description: "BY1, BY2, BY3 or PY, for a report's line that has several."}
      - {name: enrollment_type, data_type: varchar, description: Blank for a figure of all enrollment types.}
      - {name: line, data_type: varchar, description: "The line's label in CMS's report, with its letter."}
      - name: line_number
        data_type: integer
        description: The order in which a report's figures are computed. Blank for a results file's figure.
      - {name: unit, data_type: varchar, description: "The unit of a report's figure, as on the worksheet."}
      - name: dollars
        data_type: "decimal(18, 2)"
        description: >-
          What a report's miss comes to, ours less CMS's: in the year's total benchmark or spending, or, for a line
          after savings, in the line's own dollars.
      - name: first_difference
        data_type: boolean
        description: True on the first of a report's figures that misses. Later misses may only follow from it.
      - {name: source_file, data_type: varchar, description: The workbook that holds CMS's figure.}
      - {name: source_sheet, data_type: varchar, description: Its sheet.}
      - {name: source_cell, data_type: varchar, description: Its cell.}

  - name: stg_results__cms_comparison
    description: What the polars asset comparisons gives for cms_comparison, at the same grain, rounded for output.
    config: {meta: {polars_asset: comparisons}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: cms_comparison
        description: Written by the polars asset comparisons, unrounded.
        config: {meta: {dagster: {asset_key: [comparisons]}}}
        columns: *columns
