select * from {{ ref('stg_results__quality_opportunities') }}
order by aco_id, performance_year, period_start, measure
