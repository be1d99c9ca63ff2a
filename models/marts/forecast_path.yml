version: 2

models:
  - name: forecast_path
    description: >-
      One row per open ACO-year and month. The forecast of its savings under 425.605(a) or 425.610(a) as it stood at
      that month's end, by load and delivery dates. The last row is the forecast itself.
    data_tests:
      - unique_key:
          name: forecast_path_key
          arguments: {columns: [aco_id, performance_year, period_start, month]}
    columns: &columns
      - name: aco_id
        data_type: varchar
        description: CMS's identifier of the ACO.
      - name: performance_year
        data_type: integer
        description: The performance year.
      - name: period_start
        data_type: date
        description: The first day of the period, which tells the two halves of 2019 apart.
      - name: month
        data_type: integer
        description: The month from January. 0 is before the year, and 13 to 15 are its run-out.
      - name: as_of
        data_type: date
        description: The end of that month.
      - name: basis
        data_type: varchar
        description: The most direct evidence used, which is history, reports or claims.
      - name: savings_rate
        data_type: decimal(18, 10)
        description: The middle of the range, against the benchmark before any guardrail.
      - name: savings_rate_low
        data_type: decimal(18, 10)
        description: The 10th percentile.
      - name: savings_rate_high
        data_type: decimal(18, 10)
        description: The 90th percentile.
      - name: expected_amount
        data_type: decimal(18, 2)
        description: The mean payment over the whole range. Negative for a loss.
      - name: chance_of_savings
        data_type: decimal(18, 10)
        description: The chance of a payment.
      - name: chance_of_losses
        data_type: decimal(18, 10)
        description: The chance of owing losses.

  - name: stg_results__forecast_path
    description: What the polars asset forecast_replays gives for forecast_path, at the same grain, rounded for output.
    config: {meta: {polars_asset: forecast_replays}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: forecast_path
        description: Written by the polars asset forecast_replays, unrounded.
        config: {meta: {dagster: {asset_key: [forecast_replays]}}}
        columns: *columns
