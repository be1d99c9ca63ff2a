with reductions as (
    select
        files.aco_id,
        reductions.claim_id,
        reductions.claim_text,
        reductions.line_number,
        reductions.reduction_amount
    from {{ source('raw', 'reductions') }} as reductions
    inner join {{ source('raw', 'files') }} as files using (file_id)
    qualify row_number() over (
        partition by files.aco_id, reductions.claim_id, reductions.claim_text, reductions.line_number
        order by
            files.delivered desc nulls first, abs(reductions.reduction_amount) desc, reductions.reduction_amount asc
    ) = 1
)

-- A reduction has no date of its own. It takes its record's, with that record's sign and fate.
select
    claims.record_id,
    claims.unit_id,
    claims.beneficiary_id,
    claims.calendar_year,
    claims.month,
    claims.claim_file,
    claims.claim_type,
    claims.hcpcs_code,
    claims.loaded_on,
    if(claims.sign = 1, reductions.reduction_amount, -abs(reductions.reduction_amount)) as reduction_amount
from {{ ref('net_claims') }} as claims
inner join reductions
    on
        claims.aco_id = reductions.aco_id
        and claims.claim_id = reductions.claim_id
        and claims.claim_text = reductions.claim_text
        and if(claims.is_part_a, null, claims.line_number) is not distinct from reductions.line_number
where claims.left_out_reason is null
-- Part A's reduction is the whole claim's, however many rows the claim has.
qualify row_number() over (
    partition by
        claims.unit_id, claims.claim_id, claims.claim_text, reductions.line_number, claims.adjustment_type,
        claims.effective_date
    order by claims.line_number
) = 1
