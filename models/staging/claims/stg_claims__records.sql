{%- set add_ons = ['operating_ime', 'capital_ime', 'operating_dsh', 'capital_dsh', 'uncompensated_care'] -%}

with denied_facilities as (
    select
        claim_type,
        code as facility_type
    from {{ ref('claim_codes') }}
    where rule = 'denied_facility'
),

-- Part A's own rules are applied here, where the far more numerous lines of Part B never meet them.
records as (
    select
        *,
        true as is_part_a,
        (
            non_payment_reason is not null
            or (claim_type, facility_type) in (select * from denied_facilities)
        ) is true as is_denied_claim,
        case
            -- Table 2 of CMS's specifications takes these out of inpatient claims alone, and not in Maryland.
            when claim_type not in {{ claim_codes('inpatient_stay') }} then 0
            when left(provider_ccn, 2) in {{ claim_codes('no_ime_dsh_state') }} then 0
            else
                {%- for name in add_ons %}
                    {{ '+ ' if not loop.first }}{{ ordinarily(name, 0, 'most hospitals earn none') }}
                {%- endfor %}
        end::decimal(18, 2) as ime_dsh_amount
    from {{ source('raw', 'part_a_claims') }}
    union all by name
    select
        *,
        false as is_part_a,
        false as is_denied_claim,
        0::decimal(18, 2) as ime_dsh_amount
    from {{ source('raw', 'part_b_lines') }}
)

select
    (records.file_id::bigint << 32) | records.row_in_file as record_id,
    records.row_in_file,
    files.unit_id,
    files.aco_id,
    records.is_part_a,
    files.kind as claim_file,
    files.delivered,
    files.delivered_on,
    records.claim_id,
    records.claim_text,
    records.line_number,
    records.beneficiary_id,
    records.claim_type,
    records.from_date,
    records.through_date,
    records.adjustment_type,
    records.effective_date,
    records.load_date,
    records.paid_amount,
    records.provider_ccn,
    records.is_denied_claim,
    records.principal_diagnosis,
    records.hcpcs_code,
    records.denial_code,
    records.processing_indicator,
    records.ime_dsh_amount
from records
inner join {{ source('raw', 'files') }} as files using (file_id)
