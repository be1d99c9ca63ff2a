with periods as (
    select periods.* from {{ ref('stg_claims__periods') }} as periods
    inner join {{ ref('int_list_coverage') }} as coverage using (list_id)
    where periods.is_national and coverage.beneficiaries_with_claims > 0
),

beneficiaries as (
    select
        spending.period_id,
        spending.enrollment_type,
        spending.months,
        spending.expenditure,
        spending.annualized_expenditure,
        periods.truncation_percentile,
        unnest(if(spending.assignable, ['all', 'assignable'], ['all'])) as population
    from {{ ref('beneficiary_spending') }} as spending
    inner join periods using (period_id)
),

ranked as (
    select
        *,
        row_number() over (peers order by annualized_expenditure) as place,
        count(*) over peers * truncation_percentile as percentile_place
    from beneficiaries
    window peers as (partition by period_id, enrollment_type, population)
),

-- The unweighted empirical percentile. Where it falls exactly between two people, their mean.
percentiles as (
    select
        period_id,
        enrollment_type,
        population,
        avg(annualized_expenditure) as truncation_threshold
    from ranked
    where place in (ceil(percentile_place), floor(percentile_place) + 1)
    group by all
),

thresholds as (
    select
        percentiles.* exclude (truncation_threshold),
        supplied.completion_factor,
        {{ supplied_or('supplied.truncation_threshold', 'percentiles.truncation_threshold') }}
            as truncation_threshold
    from percentiles
    inner join {{ source('raw', 'thresholds') }} as supplied using (period_id, enrollment_type)
),

totals as (
    select
        thresholds.*,
        count(*) as beneficiaries,
        sum(beneficiaries.months) / 12 as person_years,
        sum(beneficiaries.expenditure) as expenditure,
        sum({{ truncated_amount('beneficiaries', 'thresholds.truncation_threshold') }}) as truncated_amount
    from beneficiaries
    inner join thresholds using (period_id, enrollment_type, population)
    group by all
)

select
    periods.performance_year,
    periods.calendar_year,
    totals.enrollment_type,
    totals.population,
    totals.beneficiaries,
    totals.person_years,
    totals.truncation_threshold,
    totals.expenditure * totals.completion_factor / totals.person_years as per_capita_expenditure,
    (totals.expenditure - totals.truncated_amount) * totals.completion_factor / totals.person_years
        as truncated_per_capita_expenditure
from totals
inner join periods using (period_id)
union all by name
select * from {{ source('raw', 'earlier_national_expenditures') }}
