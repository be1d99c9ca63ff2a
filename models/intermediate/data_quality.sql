with checks as (
    select * from {{ ref('int_claim_checks') }}
    union all by name
    select * from {{ ref('int_run_out_checks') }}
    union all by name
    select * from {{ ref('int_coverage_checks') }}
)

select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    checks.check_name,
    checks.severity,
    checks.records::bigint as records,
    checks.amount::decimal(18, 2) as amount,
    checks.at_stake::decimal(18, 2) as at_stake,
    case
        when periods.is_national then format('National population of {}: ', periods.calendar_year)
        else format('{} ({}): ', periods.period, periods.calendar_year)
    end || checks.message as message
from checks
inner join {{ ref('stg_claims__periods') }} as periods using (period_id)
