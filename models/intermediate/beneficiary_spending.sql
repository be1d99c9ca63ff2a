with spending as (
    select
        period_id,
        beneficiary_id,
        enrollment_type,
        sum(paid_amount) filter (where payment_kind = 'claim') as paid_amount,
        sum(paid_amount) filter (where payment_kind in ('final', 'interim')) as other_payments,
        sum(payment_reductions_added) as payment_reductions_added,
        sum(sequestration_added) as sequestration_added,
        sum(ime_dsh_removed) as ime_dsh_removed,
        sum(expenditure) as expenditure
    from {{ ref('int_period_spending') }}
    where not is_by_month and disposition = 'counted'
    group by all
)

-- A beneficiary with no claims is at zero here. The formulas declare the excluded and the unclaimed months.
select
    periods.period_id,
    people.beneficiary_id,
    people.enrollment_type,
    people.listed_months,
    bit_count(people.listed_months)::integer as months,
    bit_count(people.excluded_months)::integer as excluded_months,
    if(people.has_claims or people.excluded_months > 0, 0, months) as unclaimed_months,
    people.assignable,
    {{ or_none('spending.paid_amount') }}::decimal(18, 2) as paid_amount,
    {{ or_none('spending.other_payments') }}::decimal(18, 2) as other_payments,
    {{ or_none('spending.payment_reductions_added') }}::decimal(18, 2) as payment_reductions_added,
    {{ or_none('spending.sequestration_added') }}::decimal(18, 6) as sequestration_added,
    {{ or_none('spending.ime_dsh_removed') }}::decimal(18, 2) as ime_dsh_removed,
    {{ or_none('spending.expenditure') }}::decimal(18, 6) as expenditure,
    {{ or_none('spending.expenditure') }}::double * 12 / months as annualized_expenditure
from {{ ref('int_list_beneficiaries') }} as people
inner join {{ ref('stg_claims__periods') }} as periods using (list_id)
left join spending using (period_id, beneficiary_id, enrollment_type)
where people.enrollment_type is not null
