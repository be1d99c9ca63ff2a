select * from {{ ref('stg_results__quality_domains') }}
order by aco_id, performance_year, period_start, domain
