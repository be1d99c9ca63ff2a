select * from {{ ref('stg_results__benchmarks') }}
-- A year that was not determined keeps its row if any of its figures could be computed.
where
    coalesce(
        unadjusted_benchmark, regional_adjustment, prior_savings_adjustment, historical_benchmark, updated_benchmark
    ) is not null
    or (aco_id, period_start) in (select (aco_id, period_start) from {{ ref('determinations') }})
order by aco_id, performance_year, period_start
