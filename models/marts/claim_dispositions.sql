select
    aco_id,
    performance_year,
    period_start,
    period,
    disposition,
    records,
    {{ dollars('amount') }} as amount,
    calendar_year
from {{ ref('claim_ledger') }}
order by aco_id, performance_year, period_start, period, calendar_year, disposition
