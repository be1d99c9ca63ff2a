{{ config(materialized='view') }}

with periods as (
    select * from {{ ref('stg_claims__periods') }}
),

-- 425.672(d): a code leaves the year that it was named for, and that performance year's benchmark years.
suspect_codes as (
    select
        periods.period_id,
        codes.hcpcs_code as suspect_code,
        bool_or(codes.claim_type is null) as is_any_claim_type,
        list(codes.claim_type) as claim_types
    from periods
    inner join {{ ref('suspect_billing_codes') }} as codes
        on
            periods.calendar_year = codes.year
            or (periods.suspect_codes_leave_benchmark and periods.performance_year = codes.year)
    group by all
)

select
    periods.period_id,
    spending.is_by_month,
    spending.beneficiary_id,
    spending.enrollment_type,
    spending.service_month,
    spending.load_month,
    spending.payment_kind,
    -- A reduction belongs to a record that is already counted, and was never paid.
    if(spending.payment_kind = 'reduction', 0, spending.records) as records,
    if(spending.payment_kind = 'reduction', 0, spending.amount) as paid_amount,
    spending.amount - paid_amount as payment_reductions_added,
    -- In whole millionths of a dollar, which add up to the same total in any order.
    (spending.amount::double * (spending.sequestration_rate / (1 - spending.sequestration_rate)))::decimal(18, 6)
        as sequestration_added,
    spending.ime_dsh_removed,
    spending.amount + sequestration_added - spending.ime_dsh_removed as expenditure,
    case
        when spending.claim_file = 'other_payments' then 'other_payments'
        else {{ ordinarily('claim_types.service_category', "'other'", 'only the label is unknown') }}
    end as service_category,
    case
        when spending.left_out_reason is not null then spending.left_out_reason
        when spending.payment_kind = 'interim' and not periods.counts_interim_payments then 'interim_payment'
        when suspect_codes.is_any_claim_type or list_contains(suspect_codes.claim_types, spending.suspect_claim_type)
            then 'suspect_billing'
        else 'counted'
    end as disposition
from {{ ref('int_list_spending') }} as spending
inner join periods using (list_id)
left join suspect_codes using (period_id, suspect_code)
left join {{ ref('claim_types') }} as claim_types using (claim_type)
