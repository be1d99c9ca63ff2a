{#- Past this many records in a usual month, one with under a fifth of them lacks its delivery. #}
{%- set telling_records = 500 %}
{%- set thin_share = 0.2 %}

with eligible as (
    select
        list_id,
        bit_or(listed_months) as eligible_months,
        sum(bit_count(listed_months))::bigint as months,
        sum(hcc_months)::bigint as hcc_months,
        sum(demographic_months)::bigint as demographic_months
    from {{ ref('int_list_beneficiaries') }}
    where enrollment_type is not null
    group by all
),

people as (
    select
        list_id,
        count(distinct beneficiary_id) as assigned_beneficiaries,
        count(distinct beneficiary_id) filter (where has_claims) as beneficiaries_with_claims,
        count(distinct beneficiary_id) filter (where excluded_months > 0 and not has_claims) as excluded_beneficiaries,
        count(distinct beneficiary_id) filter (where is_repeated) as repeated_beneficiaries,
        count(distinct beneficiary_id) filter (where is_conflicting) as conflicting_beneficiaries,
        sum(bit_count(covid_months))::bigint as covid_months
    from {{ ref('int_list_beneficiaries') }}
    group by all
),

claims as (
    select * from {{ ref('int_list_spending') }}
    where is_by_month and payment_kind = 'claim'
),

services as (
    select
        list_id,
        {%- for kind in ['part_a', 'physician', 'dme'] %}
            bit_or(if(is_listed and claim_file = '{{ kind }}', {{ month_bit('service_month') }}, 0))
                as {{ kind }}_months,
            sum(if(left_out_reason is null and claim_file = '{{ kind }}', amount, 0)) as {{ kind }}_amount,
        {%- endfor %}
        max(last_load) as last_load
    from claims
    group by all
),

monthly_loads as (
    select
        list_id,
        least(load_month, 24) as load_month,
        sum(records) as records
    from claims
    where in_time_by = 'load_date' and load_month >= 1
    group by all
),

usual_loads as (
    select
        *,
        median(records) filter (where load_month <= 12) over (partition by list_id) as usual_records
    from monthly_loads
),

-- New beneficiaries bring their history, so a month whose delivery is missing can still have a few records.
loads as (
    select
        list_id,
        bit_or({{ month_bit('load_month') }}) as load_months
    from usual_loads
    where (
        load_month between 3 and 13
        and usual_records >= {{ telling_records }}
        and records < {{ thin_share }} * usual_records
    ) is not true
    group by all
)

select
    people.*,
    {%- for name in ['eligible_months', 'months', 'hcc_months', 'demographic_months'] %}
        {{ or_none('eligible.' ~ name) }} as {{ name }},
    {%- endfor %}
    {%- for kind in ['part_a', 'physician', 'dme'] %}
        {{ or_none('services.' ~ kind ~ '_months') }} as {{ kind }}_months,
        {{ or_none('services.' ~ kind ~ '_amount') }} as {{ kind }}_amount,
    {%- endfor %}
    {{ or_none('loads.load_months') }} as load_months,
    services.last_load
from people
left join eligible using (list_id)
left join services using (list_id)
left join loads using (list_id)
