select * from {{ ref('stg_results__assumptions') }}
order by aco_id asc, performance_year asc, period_start asc, effect desc nulls last, assumption asc
