version: 2

models:
  - name: forecast_replays
    description: >-
      One row per closed ACO-year that can be replayed. Its savings rate of 425.605(a) or 425.610(a) as it would
      have been forecast at the month that the ACO's open year has reached, or else before the year began.
    data_tests:
      - unique_key:
          name: forecast_replays_key
          arguments: {columns: [aco_id, performance_year, period_start]}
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
      - name: actual_savings_rate
        data_type: decimal(18, 10)
        description: The rate that the year closed at, before any guardrail.
      - name: error
        data_type: decimal(18, 10)
        description: savings_rate less actual_savings_rate.
      - name: in_range
        data_type: boolean
        description: Whether the actual rate lay between the two percentiles.

  - name: stg_results__forecast_replays
    description: What the polars asset forecast_replays gives for forecast_replays, at the same grain, rounded for output.
    config: {meta: {polars_asset: forecast_replays}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: forecast_replays
        description: Written by the polars asset forecast_replays, unrounded.
        config: {meta: {dagster: {asset_key: [forecast_replays]}}}
        columns: *columns
