select * from {{ ref('stg_results__cms_comparison') }}
where {{ is_determined() }}
order by aco_id, performance_year, period_start, line_number nulls first, figure
