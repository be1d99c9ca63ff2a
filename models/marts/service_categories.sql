select
    aco_id,
    performance_year,
    period_start,
    period,
    enrollment_type,
    service_category,
    {{ dollars('amount') }} as amount
from {{ ref('category_expenditures') }}
order by aco_id, performance_year, period_start, period, {{ type_order() }}, service_category
