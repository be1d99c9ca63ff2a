select * from {{ ref('stg_results__quality_points') }}
order by aco_id, performance_year, period_start, domain, measure
