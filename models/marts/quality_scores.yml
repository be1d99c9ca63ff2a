version: 2

models:
  - name: quality_scores
    description: >-
      One row per ACO-year. The score and standard of 425.502 or 425.512.
    data_tests:
      - unique_key:
          name: quality_scores_key
          arguments: {columns: [aco_id, performance_year, period_start]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: quality_score, data_type: "decimal(18, 10)", description: "The final score, supplied or computed."}
      - {name: quality_standard, data_type: varchar, description: "met, alternative or failed."}
      - name: score_before_bonus
        data_type: decimal(18, 10)
        description: >-
          To 2020, our score from measures, before any bonus or floor. From 2021, mips_quality_score.
      - name: computed_quality_score
        data_type: decimal(18, 10)
        description: >-
          Our own score, even where a supplied one won.
      - name: computed_quality_standard
        data_type: varchar
        description: >-
          Our own standard, even where a supplied one won.
      - name: score_source
        data_type: varchar
        description: >-
          Where our own score came from, such as the ACO's measures or a floor.
      - name: health_equity_points
        data_type: decimal(18, 6)
        description: >-
          The bonus of 425.512(b), in points out of 100.
      - name: own_score
        data_type: decimal(18, 10)
        description: >-
          The ACO's own score, with its bonuses and before any floor.
      - name: floor_score
        data_type: decimal(18, 10)
        description: >-
          To 2020, the mean after a disaster. From 2021, the score that meets the standard, which is also the floor.
      - name: achievement_score
        data_type: decimal(18, 10)
        description: >-
          From 2021, points earned from rates as a share of those available.
      - name: improvement_points
        data_type: decimal(18, 6)
        description: >-
          From 2021, the improvement score, in points out of 100.
      - name: mips_quality_score
        data_type: decimal(18, 10)
        description: >-
          From 2021, the MIPS Quality score, before the health equity bonus or a floor.
      - name: best_outcome_percentile
        data_type: decimal(18, 6)
        description: >-
          From 2021, the percentile that the best outcome measure reached.
      - name: incentive_met
        data_type: boolean
        description: >-
          From 2022, whether the eCQM incentive meets the standard.
      - name: caveats
        data_type: varchar
        description: >-
          What the score assumes, whether or not that moves the amount.

  - name: stg_results__quality_scores
    description: What the polars asset quality_scores gives for quality_scores, at the same grain, rounded for output.
    config: {meta: {polars_asset: quality_scores}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: quality_scores
        description: Written by the polars asset quality_scores, unrounded.
        config: {meta: {dagster: {asset_key: [quality_scores]}}}
        columns: *columns
