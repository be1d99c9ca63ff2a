select * from {{ ref('stg_results__historical_benchmarks') }}
order by aco_id, performance_year, period_start, {{ type_order() }}
