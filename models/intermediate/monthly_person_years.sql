with patterns as (
    select
        list_id,
        enrollment_type,
        listed_months,
        excluded_months,
        count(*) as people
    from {{ ref('int_list_beneficiaries') }}
    where enrollment_type is not null
    group by all
)

select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.calendar_year,
    patterns.enrollment_type,
    months.month,
    sum(patterns.people) / 12 as person_years,
    sum(if(patterns.excluded_months & {{ month_bit('months.month') }} > 0, patterns.people, 0)) / 12
        as excluded_person_years
from patterns
inner join range(1, 13) as months (month) on patterns.listed_months & {{ month_bit('months.month') }} > 0
inner join {{ ref('stg_claims__periods') }} as periods using (list_id)
where not periods.is_national
group by all
