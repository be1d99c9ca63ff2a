{{ config(materialized='view') }}

{#- CMS loads a claim within days of processing it. #}
{%- set days_to_load = 31 %}

select
    records.record_id,
    records.row_in_file,
    records.unit_id,
    records.aco_id,
    records.is_part_a,
    records.claim_file,
    records.claim_id,
    records.claim_text,
    records.line_number,
    records.claim_type,
    records.provider_ccn,
    records.principal_diagnosis,
    records.hcpcs_code,
    records.from_date,
    records.through_date,
    records.effective_date,
    records.adjustment_type,
    if(records.adjustment_type = 1, -1, 1)::tinyint as sign,
    days.calendar_year,
    days.month,
    days.sequestration_rate,
    {{ newest('records.beneficiary_id') }} as beneficiary_id,
    if(records.adjustment_type = 1 and negated.record_id is null, -records.paid_amount, records.paid_amount)
        as paid_amount,
    case
        when negated.record_id is not null then -abs(records.ime_dsh_amount)
        else if(records.adjustment_type = 1, -records.ime_dsh_amount, records.ime_dsh_amount)
    end::decimal(18, 2) as ime_dsh_amount,
    {{ assumed('records.load_date', 'records.effective_date, records.delivered_on', 'undated_loads') }} as loaded_on,
    case
        when records.load_date is not null then {{ in_time_by('load_date') }}
        when records.delivered_on <= days.run_out_end then {{ in_time_by('delivery') }}
        when records.effective_date <= days.run_out_end - {{ days_to_load }} then {{ in_time_by('processing') }}
        else {{ in_time_by('nothing') }}
    end as in_time_by,
    case
        when redelivered.record_id is not null then redelivered.left_out_reason
        when {{ is_denied('records') }} then {{ reason('denied') }}
        -- A claim cannot be loaded before it is processed.
        when {{ assumed('records.load_date', 'records.effective_date', 'undated_loads') }} > days.run_out_end
            then {{ reason('after_run_out') }}
    end as left_out_reason
from {{ ref('stg_claims__records') }} as records
inner join {{ ref('int_service_days') }} as days on records.through_date = days.service_date
left join {{ ref('int_redelivered_records') }} as redelivered using (record_id)
left join {{ ref('int_negated_cancellations') }} as negated using (record_id)
left join {{ ref('int_newest_identifiers') }} as identifiers
    on records.aco_id = identifiers.aco_id and records.beneficiary_id = identifiers.previous_id
