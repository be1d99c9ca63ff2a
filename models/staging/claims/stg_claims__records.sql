{%- set add_ons = ['operating_ime', 'capital_ime', 'operating_dsh', 'capital_dsh', 'uncompensated_care'] -%}

with records as (
    select
        *,
        true as is_part_a,
        (
            {%- for name in add_ons %}
                {{ ordinarily(name, 0, 'most hospitals earn none') }}{{ ' +' if not loop.last }}
            {%- endfor %}
        )::decimal(18, 2) as ime_dsh_amount
    from {{ source('raw', 'part_a_claims') }}
    union all by name
    select
        *,
        false as is_part_a,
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
    records.facility_type,
    records.non_payment_reason,
    records.principal_diagnosis,
    records.hcpcs_code,
    records.denial_code,
    records.processing_indicator,
    records.ime_dsh_amount
from records
inner join {{ source('raw', 'files') }} as files using (file_id)
