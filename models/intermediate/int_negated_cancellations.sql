-- CMS writes a cancellation with its original's sign, and advises users to flip it. A payment is seldom
-- negative, so a negative cancellation with no negative original has been flipped already.
select
    records.record_id,
    records.unit_id,
    records.paid_amount
from {{ ref('stg_claims__records') }} as records
left join {{ ref('int_newest_identifiers') }} as identifiers
    on records.aco_id = identifiers.aco_id and records.beneficiary_id = identifiers.previous_id
where records.paid_amount < 0
qualify bool_and(records.adjustment_type = 1) over (
    partition by records.unit_id, {{ newest('records.beneficiary_id') }}, records.through_date, records.paid_amount
)
