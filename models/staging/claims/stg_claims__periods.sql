{{ config(materialized='table') }}

with periods as (
    select
        periods.*,
        12 + {{ claim_parameter('run_out_months', 'make_date(periods.calendar_year, 1, 1)') }}::integer
            as run_out_month
    from {{ source('raw', 'periods') }} as periods
),

totals_read as (
    select
        unit_id,
        sum(records) as records_read,
        sum(dollars) as dollars_read,
        bool_or(is_cclf) as from_cclf
    from {{ source('raw', 'files') }}
    where kind in ('part_a', 'physician', 'dme', 'other_payments')
    group by all
)

select
    periods.period_id,
    periods.unit_id,
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.calendar_year,
    periods.aco_id = 'national' as is_national,
    periods.list_id,
    periods.list_standing,
    periods.list_serves,
    periods.data_through,
    periods.delivered_through,
    periods.undated_records,
    periods.undated_dollars,
    periods.stray_records,
    periods.stray_dollars,
    {{ or_none('totals_read.records_read') }} as records_read,
    {{ or_none('totals_read.dollars_read') }} as dollars_read,
    totals_read.from_cclf is true as from_cclf,
    periods.run_out_month,
    last_day(make_date(periods.calendar_year, 1, 1) + to_months(periods.run_out_month - 1)) as run_out_end,
    {{ claim_parameter('counts_interim_payments', 'periods.period_start') }} = 1 as counts_interim_payments,
    {{ claim_parameter('suspect_codes_leave_benchmark', 'periods.period_start') }} = 1
        as suspect_codes_leave_benchmark,
    {{ claim_parameter('truncation_percentile', 'periods.period_start') }}::decimal(9, 8)
        as truncation_percentile,
    if({{ claim_parameter('assignable_only', 'periods.period_start') }} = 1, 'assignable', 'all')
        as population
from periods
left join totals_read using (unit_id)
