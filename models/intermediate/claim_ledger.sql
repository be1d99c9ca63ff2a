select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.calendar_year,
    spending.disposition,
    sum(spending.records) as records,
    sum(spending.paid_amount) as amount
from {{ ref('int_period_spending') }} as spending
inner join {{ ref('stg_claims__periods') }} as periods using (period_id)
where spending.is_by_month and not periods.is_national
group by all
