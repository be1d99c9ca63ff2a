-- A blank county is kept, so that the regional figures can say how many people they leave out.
select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    months.enrollment_type,
    months.county,
    count(*) / 12 as person_years
from {{ ref('beneficiary_months') }} as months
inner join {{ ref('stg_claims__periods') }} as periods using (list_id)
where months.enrollment_type is not null and not periods.is_national
group by all
