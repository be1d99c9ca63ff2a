-- Few records are ever repeated. Sorting bare hashes finds them, so that only they are compared in full.
with records as not materialized (
    select
        *,
        hash(claim_id, if(is_part_a, null, line_number), adjustment_type, effective_date) as record_hash
    from {{ ref('stg_claims__records') }}
),

repeated_hashes as (
    select record_hash from records
    -- One sort of everything would have to fit in memory.
    qualify record_hash = lag(record_hash) over (partition by (record_hash >> 60)::utinyint order by record_hash)
),

copies as materialized (
    select
        records.*,
        row_number() over copies > 1 as is_copy,
        rank() over arrivals = 1
        and (
            paid_amount != first_value(paid_amount) over copies
            or through_date != first_value(through_date) over copies
            or (not is_part_a and line_number is null)
        ) as is_conflicting
    from records
    semi join repeated_hashes using (record_hash)
    window
        record as (
            partition by unit_id, claim_file, claim_id, claim_text, line_number, adjustment_type, effective_date
        ),
        arrivals as (record order by delivered desc nulls first, load_date desc nulls last),
        copies as (
            record
            order by
                delivered desc nulls first,
                load_date desc nulls last,
                -- Within one delivery the content decides, so that the order of rows never does.
                paid_amount desc, through_date desc, beneficiary_id asc, claim_type asc, is_denied_claim asc,
                denial_code asc, processing_indicator asc, hcpcs_code asc, ime_dsh_amount asc, provider_ccn asc,
                from_date asc, principal_diagnosis asc
        )
),

-- A warehouse that joins a Part A claim to its revenue lines repeats the claim's amounts on each of them.
repeated_on_lines as (
    select * from copies
    where is_part_a and not is_copy
    window claim as (partition by unit_id, claim_id, claim_text, adjustment_type, effective_date)
    qualify
        row_number() over (claim order by abs(paid_amount) desc, line_number asc) > 1
        and (paid_amount != 0 or ime_dsh_amount != 0)
        and (
            min(paid_amount) over claim = max(paid_amount) over claim
            or (paid_amount = 0 and min(ime_dsh_amount) over claim = max(ime_dsh_amount) over claim)
        )
)

select
    record_id,
    unit_id,
    if(adjustment_type = 1, -paid_amount, paid_amount) as paid_amount,
    {{ reason('redelivered') }} as left_out_reason,
    is_conflicting
from copies
where is_copy
union all
select
    record_id,
    unit_id,
    if(adjustment_type = 1, -paid_amount, paid_amount) as paid_amount,
    {{ reason('repeated_on_lines') }} as left_out_reason,
    false as is_conflicting
from repeated_on_lines
