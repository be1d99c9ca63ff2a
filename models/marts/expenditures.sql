select * from {{ ref('stg_results__expenditures') }}
order by aco_id, performance_year, period_start, period, {{ type_order() }}
