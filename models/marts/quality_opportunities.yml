version: 2

models:
  - name: quality_opportunities
    description: >-
      One row per ACO-year and measure that lost points. What a better rate on that measure alone would do under
      425.502 or 425.512, and its worth through the determination. Worth is blank where there is no determination
      or the measure was not reported.
    data_tests:
      - unique_key:
          name: quality_opportunities_key
          arguments: {columns: [aco_id, performance_year, period_start, measure]}
    columns: &columns
      - name: aco_id
        data_type: varchar
        description: >-
          CMS's identifier of the ACO.
      - name: performance_year
        data_type: integer
        description: >-
          The performance year.
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - name: measure
        data_type: varchar
        description: >-
          CMS's number of the measure.
      - name: name
        data_type: varchar
        description: >-
          What it measures.
      - name: collection_type
        data_type: varchar
        description: >-
          From 2021, the collection type that counted.
      - name: rate
        data_type: decimal(18, 6)
        description: >-
          The ACO's rate, in the measure's unit.
      - name: lower_is_better
        data_type: boolean
        description: >-
          True where a lower rate earns more.
      - name: points_lost
        data_type: decimal(18, 6)
        description: >-
          Points available less points earned.
      - name: points_lost_worth
        data_type: decimal(18, 2)
        description: >-
          How far the amount would rise if the measure earned all its points.
      - name: rate_needed
        data_type: decimal(18, 6)
        description: >-
          The rate that reaches the next step or decile.
      - name: score_at_next_step
        data_type: decimal(18, 10)
        description: >-
          The quality score at that rate.
      - name: next_step_worth
        data_type: decimal(18, 2)
        description: >-
          How far the amount would rise at that rate.
      - name: rate_for_standard
        data_type: decimal(18, 6)
        description: >-
          The easiest rate that meets the standard or, from 2021, reaches its percentile score. Blank if none is
          needed, or this measure alone cannot.
      - name: standard_worth
        data_type: decimal(18, 2)
        description: >-
          How far the amount would rise at that rate.

  - name: stg_results__quality_opportunities
    description: What the polars asset quality_worth gives, at the same grain, rounded for output.
    config: {meta: {polars_asset: quality_worth}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: quality_opportunities
        description: Written by the polars asset quality_worth, unrounded.
        config: {meta: {dagster: {asset_key: [quality_worth]}}}
        columns: *columns
