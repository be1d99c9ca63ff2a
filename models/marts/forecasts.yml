version: 2

models:
  - name: forecasts
    description: >-
      One row per open ACO-year, and for the year after the input's latest. The savings rate that it is heading for,
      and the odds of a payment or a loss under 425.605 or 425.610.
    data_tests:
      - unique_key:
          name: forecasts_key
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
      - name: track
        data_type: varchar
        description: The track. A coming year keeps the last one, if it is still open.
      - name: is_open
        data_type: boolean
        description: False for the coming year, which has no determination.
      - name: as_of
        data_type: date
        description: The last day that the evidence covers.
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
      - name: savings_rate_sd
        data_type: decimal(18, 10)
        description: The standard deviation of its error, which is taken to be normal.
      - name: expected_amount
        data_type: decimal(18, 2)
        description: The mean payment over the whole range. Negative for a loss.
      - name: amount_low
        data_type: decimal(18, 2)
        description: The 10th percentile of the amount.
      - name: amount_high
        data_type: decimal(18, 2)
        description: The 90th percentile of the amount.
      - name: chance_of_savings
        data_type: decimal(18, 10)
        description: The chance of a payment.
      - name: chance_of_losses
        data_type: decimal(18, 10)
        description: The chance of owing losses.
      - name: total_benchmark
        data_type: decimal(18, 2)
        description: The whole year's benchmark, before any guardrail.
      - name: total_expenditure
        data_type: decimal(18, 2)
        description: The whole year's spending, at savings_rate.
      - name: person_years
        data_type: decimal(18, 6)
        description: The whole year's person-years.
      - name: minimum_savings_rate
        data_type: decimal(18, 10)
        description: The MSR at the expected size.
      - name: claims_weight
        data_type: decimal(18, 10)
        description: The weight of the claims so far.
      - name: reports_weight
        data_type: decimal(18, 10)
        description: The weight of the latest quarterly report, or of spending as supplied.
      - name: history_weight
        data_type: decimal(18, 10)
        description: The weight of earlier savings rates. The three sum to 1.
      - name: history_per_capita
        data_type: decimal(18, 6)
        description: An open year's spending a head, as history alone would put it.
      - name: gap_to_cms
        data_type: decimal(18, 10)
        description: CMS's spending over that of the claim files, where closed years show it.
      - name: caveats
        data_type: varchar
        description: What a coming year assumes. An open year's stand-ins are in assumptions.

  - name: stg_results__forecasts
    description: What the polars asset forecasts gives for forecasts, at the same grain, rounded for output.
    config: {meta: {polars_asset: forecasts}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: forecasts
        description: Written by the polars asset forecasts, unrounded.
        config: {meta: {dagster: {asset_key: [forecasts]}}}
        columns: *columns
