version: 2

models:
  - name: renewals
    description: >-
      One row per ACO and possible start of its next agreement, from the year after its latest result to the year
      after its agreement ends. The prior savings adjustment that 425.658 would give, per capita, with forecasts
      for the years that are not settled.
    data_tests:
      - unique_key:
          name: renewals_key
          arguments: {columns: [aco_id, agreement_start]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: agreement_start, data_type: date, description: The first day of the new agreement.}
      - name: average_per_capita_savings
        data_type: decimal(18, 2)
        description: Over the three years before it. Blank if one of them is missing from the input.
      - name: proration_factor
        data_type: decimal(18, 10)
        description: For growth in the assigned population. It is assumed to be 1 until there is a participant list.
      - name: cap
        data_type: decimal(18, 2)
        description: 5% of BY3 national per capita spending, which is estimated until the input has it.
      - {name: adjustment, data_type: "decimal(18, 2)", description: The prior savings adjustment.}
      - {name: years_forecast, data_type: integer, description: How many of the three years are forecasts.}
      - name: regional_adjustment
        data_type: decimal(18, 2)
        description: The new agreement's, or else the ACO's latest. CMS applies the higher of the two adjustments.
      - {name: saved_in, data_type: integer, description: "The latest open year, or else the one after the latest result."}
      - name: adjustment_per_100
        data_type: decimal(18, 2)
        description: What a further $100 per person-year, saved in that year, adds to the applied adjustment.
      - name: benchmark_per_100
        data_type: decimal(18, 2)
        description: >-
          The same in dollars of benchmark, over the whole new agreement at the ACO's latest size. It leaves out
          that lower spending also lowers the benchmark years.
      - name: payment_per_100
        data_type: decimal(18, 2)
        description: >-
          What the ACO would be paid of that, if it shared savings every year at its latest track's highest rate.
      - {name: why_nothing, data_type: varchar, description: Why further savings add nothing to the adjustment.}
      - {name: caveats, data_type: varchar, description: "What was assumed, or why the figures are blank."}

  - name: stg_results__renewals
    description: What the polars asset renewal_outlook gives for renewals, at the same grain, rounded for output.
    config: {meta: {polars_asset: renewal_outlook}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: renewals
        description: Written by the polars asset renewal_outlook, unrounded.
        config: {meta: {dagster: {asset_key: [renewal_outlook]}}}
        columns: *columns
