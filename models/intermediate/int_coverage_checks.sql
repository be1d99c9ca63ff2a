{{ config(materialized='ephemeral') }}

{#- A small population can lack a kind of claim by chance. This many person-months cannot. #}
{%- set telling_months = 300 %}
{%- set telling_dme_months = 1000 %}
{#- Assignment rests on a primary care claim, so nearly everyone on a list has one. #}
{%- set usual_share_with_claims = 0.8 %}

with periods as (
    select
        *,
        part_a_months | physician_months | dme_months as service_months
    from {{ ref('stg_claims__periods') }}
    inner join {{ ref('int_list_coverage') }} using (list_id)
),

gaps as (
    select
        period_id,
        'months_without_claims' as check_name,
        'claims of assigned beneficiaries' as lacking,
        eligible_months & ~service_months as gap,
        (part_a_amount + physician_amount + dme_amount) / nullif(bit_count(service_months), 0) as usual_amount
    from periods
    {%- for kind, name in [('part_a', 'Part A'), ('physician', 'physician'), ('dme', 'DME')] %}
        union all
        select
            period_id,
            'months_without_{{ kind }}' as check_name,
            '{{ name }} claims' as lacking,
            eligible_months & service_months & ~{{ kind }}_months as gap,
            {{ kind }}_amount / nullif(bit_count({{ kind }}_months), 0) as usual_amount
        from periods
    {%- endfor %}
),

missing_months as (
    select
        gaps.period_id,
        gaps.check_name,
        bit_count(gaps.gap) as records,
        bit_count(gaps.gap) * gaps.usual_amount as at_stake,
        case
            when gaps.check_name = 'months_without_claims' then 'provisional'
            when bit_count(gaps.gap) * periods.assigned_beneficiaries >= {{ telling_months }} then 'provisional'
            else 'warning'
        end as severity,
        format('there are no {} for {}.', gaps.lacking, {{ month_names('gaps.gap', 'periods.calendar_year') }})
            as message
    from gaps
    inner join periods using (period_id)
    where
        gaps.gap != 0
        and (
            gaps.check_name != 'months_without_dme'
            or periods.dme_months = 0
            or bit_count(gaps.gap) * periods.assigned_beneficiaries >= {{ telling_dme_months }}
        )
),

beneficiaries_without_claims as (
    select
        period_id,
        'beneficiaries_without_claims' as check_name,
        assigned_beneficiaries - beneficiaries_with_claims - excluded_beneficiaries as records,
        if(assigned_beneficiaries - records < {{ usual_share_with_claims }} * assigned_beneficiaries, 'warning', 'info')
            as severity,
        format(
            'there are no claims for {:,} of {:,} assigned beneficiaries, who count at zero.',
            records,
            assigned_beneficiaries
        ) as message
    from periods
    where beneficiaries_with_claims > 0 and records > 0
),

scores as (
    select
        period_id,
        months,
        unnest(['HCC', 'demographic']) as score,
        unnest([hcc_months, demographic_months]) as scored_months
    from periods
    where not is_national
),

blank_scores as (
    select
        period_id,
        'blank_' || lower(score) || '_scores' as check_name,
        months - scored_months as records,
        -- With no scores at all there is no mean, and a step that needs one says so.
        if(scored_months = 0, 'info', 'warning') as severity,
        format(
            '{:,} of {:,} eligible months have no {} score, and are left out of its mean.',
            months - scored_months,
            months,
            score
        ) as message
    from scores
    where scored_months < months
),

repeated_beneficiaries as (
    select
        period_id,
        'repeated_beneficiaries' as check_name,
        repeated_beneficiaries as records,
        'info' as severity,
        format('beneficiaries listed more than once ({:,}) count once a month.', repeated_beneficiaries) as message
    from periods
    where repeated_beneficiaries > 0
),

conflicting_months as (
    select
        period_id,
        'conflicting_months' as check_name,
        conflicting_beneficiaries as records,
        'warning' as severity,
        format(
            'beneficiaries ({:,}) are listed twice for a month, with different enrollment types or scores.',
            conflicting_beneficiaries
        ) as message
    from periods
    where conflicting_beneficiaries > 0
),

covid_episodes as (
    select
        period_id,
        'covid_episodes' as check_name,
        covid_months as records,
        'info' as severity,
        format('months in COVID-19 episodes ({:,}) are left out with their spending.', covid_months) as message
    from periods
    where covid_months > 0
),

stand_in_lists as (
    select
        period_id,
        'stand_in_list' as check_name,
        if(period = 'PY' or list_standing = 'quarterly', 'provisional', 'warning') as severity,
        case list_standing
            when 'quarterly' then 'there is no final assignment list, so the latest quarterly one stands in.'
            when 'unrestated' then 'there is no list restated for this agreement, so that year''s final list stands in.'
            else 'a list restated for another performance year stands in for the right one.'
        end as message
    from periods
    where list_standing != 'proper'
)

select * from missing_months
union all by name
select * from beneficiaries_without_claims
union all by name
select * from blank_scores
union all by name
select * from repeated_beneficiaries
union all by name
select * from conflicting_months
union all by name
select * from covid_episodes
union all by name
select * from stand_in_lists
