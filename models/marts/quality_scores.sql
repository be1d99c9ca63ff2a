select * from {{ ref('stg_results__quality_scores') }}
order by aco_id, performance_year, period_start
