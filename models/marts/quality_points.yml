version: 2

models:
  - name: quality_points
    description: >-
      One row per ACO-year and measure. Points earned and lost, and the rate that would earn more: 425.502(c), and
      from 2021 the MIPS scoring behind 425.512. The points of the survey's parts then sum to those of one measure.
    data_tests:
      - unique_key:
          name: quality_points_key
          arguments: {columns: [aco_id, performance_year, period_start, measure]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: domain, data_type: varchar, description: "To 2020, one of the four domains of 425.502(d)."}
      - {name: measure, data_type: varchar, description: CMS's number of the measure.}
      - {name: name, data_type: varchar, description: What it measures.}
      - {name: assessed_on, data_type: varchar, description: "What earned the points, or why the measure is excluded."}
      - {name: reported, data_type: boolean, description: Whether it was completely and accurately reported.}
      - {name: rate, data_type: "decimal(18, 6)", description: "The ACO's rate, in the measure's unit."}
      - {name: lower_is_better, data_type: boolean, description: True where a lower rate earns more.}
      - {name: percentile, data_type: integer, description: The best benchmark percentile reached.}
      - {name: attained, data_type: boolean, description: Whether it reaches minimum attainment.}
      - {name: points, data_type: "decimal(18, 6)", description: Points earned.}
      - {name: max_points, data_type: "decimal(18, 6)", description: Points available.}
      - {name: points_lost, data_type: "decimal(18, 6)", description: Points available less points earned.}
      - {name: rate_needed, data_type: "decimal(18, 6)", description: The rate that reaches the next step or decile.}
      - {name: points_at_next_step, data_type: "decimal(18, 6)", description: The points that it would earn.}
      - {name: change, data_type: varchar, description: "improved, declined or none, for the bonus."}
      - {name: collection_type, data_type: varchar, description: "From 2021, the collection type that counted."}
      - {name: decile, data_type: integer, description: "From 2021, the decile reached, or 0 below the first."}

  - name: stg_results__quality_points
    description: What the polars asset quality_scores gives for quality_points, at the same grain, rounded for output.
    config: {meta: {polars_asset: quality_scores}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: quality_points
        description: Written by the polars asset quality_scores, unrounded.
        config: {meta: {dagster: {asset_key: [quality_scores]}}}
        columns: *columns
