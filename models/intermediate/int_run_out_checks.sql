{{ config(materialized='ephemeral') }}

{#- A small population can go a month with no load by chance. This many person-months cannot. #}
{%- set telling_months = 300 %}
{#- February to the next January: the months in which a year's claims are sure to be loaded. #}
{%- set loading_months = 2 ** 13 - 2 %}

with periods as (
    select
        *,
        -- Claims that were loaded in bulk have no monthly rhythm to break.
        bit_count(load_months & {{ loading_months }}) > 6 as is_loaded_monthly,
        {{ months_through('run_out_month') }} & ~{{ months_through(12) }} as run_out_months,
        assigned_beneficiaries >= {{ telling_months }} as is_large,
        (data_through >= run_out_end) is true as is_reached,
        part_a_amount + physician_amount + dme_amount as claims_amount
    from {{ ref('stg_claims__periods') }}
    inner join {{ ref('int_list_coverage') }} using (list_id)
    where records_read > 0
),

not_reached as (
    select
        period_id,
        'run_out_incomplete' as check_name,
        'provisional' as severity,
        format('run-out closes on {}, but ', run_out_end) || if(
            data_through is null,
            'nothing says how far the claims reach. Give load_date, or delivered in file_details.',
            'the claims reach only to ' || data_through || '.'
        ) as message
    from periods
    where not is_reached
),

-- A later year's claims do not show that this year's run-out came. Its own loads do, or a dated delivery of it.
unloaded as (
    select
        *,
        case
            when is_loaded_monthly then run_out_months & ~load_months
            when load_months between 1 and {{ months_through('(run_out_month - 1)') }}
                then run_out_months & ~load_months
        end as gap
    from periods
    where is_reached and (delivered_through >= run_out_end) is not true
),

not_loaded as (
    select
        period_id,
        'run_out_incomplete' as check_name,
        'provisional' as severity,
        bit_count(gap) as records,
        format(
            'run-out closes on {}, but no claim of the year was loaded in {}. If none is missing, give the '
            || 'day of delivery in file_details.',
            run_out_end,
            {{ month_names('gap', 'calendar_year') }}
        ) as message
    from unloaded
    where gap != 0
),

-- Loads thin out through the run-out, so a month of it is missed only in a large ACO, and if a later one has some.
skipped as (
    select
        *,
        list_aggregate(
            [
                {{ months_through('place') }}
                for place in range(13, run_out_month + 1)
                if place = 13 or (is_large and load_months & {{ month_bit('place') }} > 0)
            ],
            'max'
        ) & ~1 & ~load_months as gap
    from periods
    anti join not_loaded using (period_id)
    where is_reached and is_loaded_monthly
),

months_without_loads as (
    select
        period_id,
        'months_without_loads' as check_name,
        if(bit_count(gap) * assigned_beneficiaries >= {{ telling_months }}, 'provisional', 'warning') as severity,
        bit_count(gap) as records,
        claims_amount * bit_count(gap & {{ loading_months }}) / bit_count(load_months & {{ loading_months }})
            as at_stake,
        format(
            'few or none of the year''s claims were loaded in {}, so a delivery may be missing.',
            {{ month_names('gap', 'calendar_year') }}
        ) as message
    from skipped
    where gap != 0
),

-- The day of processing shows that a claim was in time, except in a table that dates its other loads.
undated as (
    select
        list_id,
        sum(records) filter (where in_time_by in ('processing', 'nothing')) as records,
        sum(amount) filter (where in_time_by in ('processing', 'nothing')) as amount
    from {{ ref('int_list_spending') }}
    where is_by_month and left_out_reason is null
    group by all
    having bool_or(in_time_by = 'nothing') or (bool_or(in_time_by = 'processing') and bool_or(in_time_by = 'load_date'))
),

completion as (
    select
        period_id,
        max(completion_factor) - 1 as late_share
    from {{ source('raw', 'thresholds') }}
    group by all
),

undated_loads as (
    select
        periods.period_id,
        'undated_loads' as check_name,
        'warning' as severity,
        undated.records,
        undated.amount,
        -- The completion factor says how much is usually late.
        -least(undated.amount, periods.claims_amount * completion.late_share) as at_stake,
        format(
            'records with no load date ({:,}, for ${:,.2f}) are taken to have been loaded within the run-out.',
            undated.records::bigint,
            undated.amount::double
        ) as message
    from undated
    inner join periods using (list_id)
    inner join completion using (period_id)
    where periods.is_reached and undated.amount != 0
)

select * from not_reached
union all by name
select * from not_loaded
union all by name
select * from months_without_loads
union all by name
select * from undated_loads
