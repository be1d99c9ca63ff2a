select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.calendar_year,
    spending.enrollment_type,
    spending.service_category as claim_kind,
    spending.service_month,
    spending.load_month,
    sum(spending.expenditure) as expenditure
from {{ ref('int_period_spending') }} as spending
inner join {{ ref('stg_claims__periods') }} as periods using (period_id)
where
    spending.is_by_month
    and not periods.is_national
    -- An ineligible month has a type only if it lies past the end of the list.
    and (
        spending.disposition = 'counted'
        or (spending.disposition = 'ineligible_month' and spending.enrollment_type is not null)
    )
group by all
