select * from {{ ref('stg_results__forecasts') }}
order by aco_id, performance_year, period_start
