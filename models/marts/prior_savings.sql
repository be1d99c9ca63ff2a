select * from {{ ref('stg_results__prior_savings') }}
order by aco_id, performance_year, period_start
