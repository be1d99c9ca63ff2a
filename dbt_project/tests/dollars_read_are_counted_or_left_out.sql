-- The readers' own totals equal what the ledger counts plus what it leaves out, and what it counts
-- is what the expenditures were built from.
with ledger as (
    select
        aco_id,
        performance_year,
        period_start,
        period,
        sum(records) as records,
        sum(amount) as amount,
        sum(amount) filter (where disposition = 'counted') as counted
    from {{ ref('claim_ledger') }}
    group by all
),

expenditures as (
    select
        aco_id,
        performance_year,
        period_start,
        period,
        sum(paid_amount + other_payments) as counted
    from {{ ref('truncated_expenditures') }}
    group by all
),

-- The readers negate every cancellation, even one that was negative already.
negated as (
    select
        unit_id,
        2 * sum(paid_amount) as amount
    from {{ ref('int_negated_cancellations') }}
    group by all
)

select
    periods.aco_id,
    periods.performance_year,
    periods.period,
    periods.dollars_read,
    ledger.amount as dollars_in_ledger,
    ledger.counted as dollars_counted,
    expenditures.counted as dollars_in_expenditures
from {{ ref('stg_claims__periods') }} as periods
inner join expenditures using (aco_id, performance_year, period_start, period)
left join ledger using (aco_id, performance_year, period_start, period)
left join negated using (unit_id)
where
    periods.records_read != coalesce(ledger.records, 0)
    or periods.dollars_read + coalesce(negated.amount, 0) != coalesce(ledger.amount, 0)
    or expenditures.counted != coalesce(ledger.counted, 0)
