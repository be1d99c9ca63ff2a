select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    spending.enrollment_type,
    spending.service_category,
    sum(spending.expenditure) as amount
from {{ ref('int_period_spending') }} as spending
inner join {{ ref('stg_claims__periods') }} as periods using (period_id)
where spending.is_by_month and spending.disposition = 'counted' and not periods.is_national
group by all
