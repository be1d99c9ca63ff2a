{#- An open year has no threshold yet. A forecast interpolates on this ladder, which spans every type's. #}
{%- set lowest_rung = 60000 %}
{%- set rung_ratio = 1.25 %}
{%- set rungs = 13 %}

with periods as (
    select
        periods.*,
        length(bin(coverage.eligible_months))::integer as last_listed_month
    from {{ ref('stg_claims__periods') }} as periods
    inner join {{ ref('int_list_coverage') }} as coverage using (list_id)
    where not periods.is_national
),

costly as (
    select
        period_id,
        beneficiary_id,
        enrollment_type,
        listed_months
    from {{ ref('beneficiary_spending') }}
    where annualized_expenditure > {{ lowest_rung }}
),

loads as (
    select
        costly.*,
        spending.load_month,
        spending.expenditure
    from {{ ref('int_period_spending') }} as spending
    inner join costly using (period_id, beneficiary_id, enrollment_type)
    where not spending.is_by_month and spending.disposition = 'counted'
),

cutoffs as (
    select
        period_id,
        run_out_month,
        unnest(range(1, run_out_month + 1))::integer as cutoff,
        last_listed_month
    from periods
),

-- Whoever is still eligible at the cutoff is foreseen to stay so until December.
loaded as (
    select
        loads.period_id,
        loads.beneficiary_id,
        loads.enrollment_type,
        cutoffs.cutoff,
        least(cutoffs.cutoff, cutoffs.last_listed_month) as known_month,
        bit_count(loads.listed_months & {{ months_through('known_month') }})
        + if(loads.listed_months & {{ month_bit('known_month') }} > 0, 12 - known_month, 0) as foreseen_months,
        sum(loads.expenditure) as expenditure
    from loads
    inner join cutoffs using (period_id)
    -- What has no date is known only once the run-out closes.
    where loads.load_month <= cutoffs.cutoff or cutoffs.cutoff = cutoffs.run_out_month
    group by all
),

ladder as (
    select {{ lowest_rung }} * {{ rung_ratio }} ** rungs.rung as truncation_threshold
    from range({{ rungs }}) as rungs (rung)
)

select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.calendar_year,
    loaded.enrollment_type,
    loaded.cutoff as load_month,
    ladder.truncation_threshold,
    sum((loaded.expenditure::double - ladder.truncation_threshold * loaded.foreseen_months / 12)::decimal(18, 4))
        as excess
from loaded
inner join ladder on loaded.expenditure::double * 12 > ladder.truncation_threshold * loaded.foreseen_months
inner join periods using (period_id)
group by all
