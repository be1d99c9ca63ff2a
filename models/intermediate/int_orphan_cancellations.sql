-- A cancellation repeats the beneficiary, through date and amount of the record that it cancels.
with cancellations as materialized (
    select
        unit_id,
        aco_id,
        beneficiary_id,
        claim_file,
        through_date,
        -paid_amount as amount,
        count(*) as records,
        max(effective_date) as last_processed
    from {{ ref('net_claims') }}
    where adjustment_type = 1 and left_out_reason is null and paid_amount != 0
    group by all
),

-- The person may have had any of their identifiers on the original.
wanted as (
    select
        *,
        beneficiary_id as written_id
    from cancellations
    union
    select
        cancellations.*,
        identifiers.previous_id as written_id
    from cancellations
    inner join {{ ref('int_newest_identifiers') }} as identifiers
        on cancellations.aco_id = identifiers.aco_id and cancellations.beneficiary_id = identifiers.newest_id
),

-- The staged records are matched before anything else is asked of them, since few of them match.
matches as materialized (
    select
        records.* exclude (unit_id, aco_id, beneficiary_id, claim_file, through_date),
        wanted.*
    from {{ ref('stg_claims__records') }} as records
    inner join wanted
        on
            records.beneficiary_id = wanted.written_id
            and records.through_date = wanted.through_date
            and records.paid_amount = wanted.amount
    where
        records.adjustment_type != 1
        -- Written so, the text stays out of the join's key.
        and (records.unit_id = wanted.unit_id and records.claim_file = wanted.claim_file) is true
),

-- An original is processed no later than its cancellation. An adjustment of the same day is the replacement.
cancelled as (
    select
        unit_id,
        beneficiary_id,
        claim_file,
        through_date,
        amount,
        count(*) as originals
    from matches
    anti join {{ ref('int_redelivered_records') }} using (record_id)
    where
        not ({{ is_denied('matches') }})
        and if(adjustment_type = 2, effective_date >= last_processed, effective_date > last_processed) is not true
    group by all
),

unmatched as (
    select
        cancellations.* exclude (records),
        cancellations.records - {{ or_none('cancelled.originals') }} as records
    from cancellations
    left join cancelled using (unit_id, beneficiary_id, claim_file, through_date, amount)
)

select
    unit_id,
    beneficiary_id,
    month(through_date)::integer as month,
    sum(records)::bigint as records,
    sum(records * amount) as amount
from unmatched
where records > 0
group by all
