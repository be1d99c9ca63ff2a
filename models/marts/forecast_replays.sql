select * from {{ ref('stg_results__forecast_replays') }}
order by aco_id, performance_year, period_start
