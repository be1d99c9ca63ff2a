-- The one pass that sums every claim. What depends on the performance year is decided later, on its result.
{%- set types = ['aged_non_dual', 'aged_dual', 'disabled', 'esrd'] %}

with list_ends as (
    select
        list_id,
        length(bin(bit_or(listed_months)))::integer as last_listed_month
    from {{ ref('int_list_members') }}
    group by all
),

lists as (
    select distinct
        periods.list_id,
        periods.unit_id,
        list_ends.last_listed_month
    from {{ ref('stg_claims__periods') }} as periods
    left join list_ends using (list_id)
),

members as (
    select
        list_id,
        beneficiary_id,
        {%- for type in types %}
            bit_or(if(enrollment_type = '{{ type }}', listed_months, 0)) as {{ type }}_months,
        {%- endfor %}
        bit_or(covid_months) as covid_months,
        bool_or(costly.list_id is not null) as is_costly
    from {{ ref('int_list_members') }}
    left join {{ ref('int_costly_members') }} as costly using (list_id, beneficiary_id)
    group by all
),

counted_types as (
    select claim_type from {{ ref('claim_types') }}
),

suspect as (
    select distinct hcpcs_code from {{ ref('suspect_billing_codes') }}
),

records as (
    select
        unit_id,
        beneficiary_id,
        calendar_year,
        month,
        claim_file,
        claim_type,
        hcpcs_code,
        loaded_on,
        in_time_by,
        left_out_reason,
        sequestration_rate,
        paid_amount,
        ime_dsh_amount,
        {{ payment_kind('claim') }} as payment_kind
    from {{ ref('net_claims') }}
    union all by name
    select
        * exclude (record_id, reduction_amount),
        reduction_amount as paid_amount,
        0::decimal(18, 2) as ime_dsh_amount,
        0::double as sequestration_rate,
        {{ payment_kind('reduction') }} as payment_kind
    from {{ ref('int_payment_reductions') }}
    union all by name
    select
        unit_id,
        beneficiary_id,
        month,
        'other_payments' as claim_file,
        left_out_reason,
        amount as paid_amount,
        0::decimal(18, 2) as ime_dsh_amount,
        0::double as sequestration_rate,
        if(is_final, {{ payment_kind('final') }}, {{ payment_kind('interim') }}) as payment_kind
    from {{ ref('net_other_payments') }}
),

placed as (
    select
        records.* exclude (beneficiary_id, left_out_reason),
        lists.list_id,
        members.beneficiary_id,
        members.beneficiary_id is not null as is_listed,
        (12 * (year(records.loaded_on) - records.calendar_year) + month(records.loaded_on))::integer as loaded_in,
        if(members.is_costly, loaded_in, null) as costly_loaded_in,
        -- Claims run ahead of a quarterly list. They do not count, but a forecast wants them under the last type.
        {{ month_bit('least(records.month, lists.last_listed_month)') }} as listed_bit,
        case
            {%- for type in types %}
                when members.{{ type }}_months & listed_bit > 0 then {{ enrollment_type(type) }}
            {%- endfor %}
        end as enrollment_type,
        suspect.hcpcs_code || ' ' || records.claim_type as suspect_line,
        case
            when records.left_out_reason is not null then records.left_out_reason
            when records.claim_type != '' and records.claim_type not in (select * from counted_types)
                then {{ reason('other_claim_type') }}
            when not is_listed then {{ reason('not_on_list') }}
            when members.covid_months & {{ month_bit('records.month') }} > 0 then {{ reason('covid_episode') }}
            when enrollment_type is null or records.month > lists.last_listed_month
                then {{ reason('ineligible_month') }}
        end as left_out_reason
    from records
    inner join lists using (unit_id)
    left join members using (list_id, beneficiary_id)
    left join suspect using (hcpcs_code)
)

select
    list_id,
    grouping(beneficiary_id) = 1 as is_by_month,
    beneficiary_id,
    is_listed,
    enrollment_type,
    month as service_month,
    if(grouping(beneficiary_id) = 1, loaded_in, costly_loaded_in) as load_month,
    claim_file,
    claim_type,
    in_time_by,
    payment_kind,
    split_part(suspect_line, ' ', 1) as suspect_code,
    split_part(suspect_line, ' ', 2) as suspect_claim_type,
    sequestration_rate,
    left_out_reason,
    count(*) as records,
    sum(paid_amount)::decimal(18, 2) as amount,
    sum(ime_dsh_amount)::decimal(18, 2) as ime_dsh_removed,
    max(month) as last_service_month,
    max(loaded_on) as last_load
from placed
-- Every record is summed twice: for its person, and for its month and kind of claim.
group by
    list_id, enrollment_type, payment_kind, suspect_line, sequestration_rate, left_out_reason,
    grouping sets (
        (beneficiary_id, costly_loaded_in), (is_listed, month, loaded_in, claim_file, claim_type, in_time_by)
    )
