select * from {{ ref('stg_results__cms_comparison') }}
-- A benchmark report is audited before its year can be determined.
where line_number is not null or {{ is_determined() }}
order by aco_id, performance_year, period_start, line_number nulls first, figure
