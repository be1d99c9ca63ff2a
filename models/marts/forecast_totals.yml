version: 2

models:
  - name: forecast_totals
    description: >-
      One row per year that has forecasts. The sum of all ACOs' amounts under 425.605 and 425.610, with a range that
      allows for the error that they share.
    data_tests:
      - unique_key:
          name: forecast_totals_key
          arguments: {columns: [performance_year]}
    columns: &columns
      - name: performance_year
        data_type: integer
        description: The performance year.
      - name: acos
        data_type: integer
        description: How many ACOs have a forecast amount.
      - name: expected_amount
        data_type: decimal(18, 2)
        description: The mean payment over the whole range. Negative for a loss.
      - name: amount_low
        data_type: decimal(18, 2)
        description: The 10th percentile of the amount.
      - name: amount_high
        data_type: decimal(18, 2)
        description: The 90th percentile of the amount.
      - name: chance_of_losses
        data_type: decimal(18, 10)
        description: The chance that the ACOs together owe more than they are paid.

  - name: stg_results__forecast_totals
    description: What the polars asset forecasts gives for forecast_totals, at the same grain, rounded for output.
    config: {meta: {polars_asset: forecasts}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: forecast_totals
        description: Written by the polars asset forecasts, unrounded.
        config: {meta: {dagster: {asset_key: [forecasts]}}}
        columns: *columns
