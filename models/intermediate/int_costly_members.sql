{#- Below the ladder of truncation_by_load, with room for sequestration and for payments outside claims. #}
{%- set annual_payments = 50000 %}

-- Nothing is netted or left out, so this is quick, and errs only by taking in too many.
with payments as (
    select
        unit_id,
        beneficiary_id,
        sum(abs(paid_amount)) as paid_amount
    from {{ ref('stg_claims__records') }}
    group by all
),

lists as (
    select distinct
        list_id,
        unit_id,
        aco_id
    from {{ ref('stg_claims__periods') }}
    where not is_national
),

people as (
    select
        lists.list_id,
        {{ newest('payments.beneficiary_id') }} as beneficiary_id,
        sum(payments.paid_amount) as paid_amount
    from payments
    inner join lists using (unit_id)
    left join {{ ref('int_newest_identifiers') }} as identifiers
        on lists.aco_id = identifiers.aco_id and payments.beneficiary_id = identifiers.previous_id
    group by all
)

select distinct
    list_id,
    beneficiary_id
from people
inner join {{ ref('int_list_members') }} as members using (list_id, beneficiary_id)
where people.paid_amount * 12 > {{ annual_payments }} * bit_count(members.listed_months)
