select * from {{ ref('stg_results__forecast_path') }}
order by aco_id, performance_year, period_start, month
