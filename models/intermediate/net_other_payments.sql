with payments as (
    select
        payments.* exclude (beneficiary_id),
        files.unit_id,
        {{ newest('payments.beneficiary_id') }} as beneficiary_id
    from {{ source('raw', 'other_payments') }} as payments
    inner join {{ source('raw', 'files') }} as files using (file_id)
    left join {{ ref('int_newest_identifiers') }} as identifiers
        on files.aco_id = identifiers.aco_id and payments.beneficiary_id = identifiers.previous_id
),

-- A payment has no identifier. Equal rows of one file are separate payments, and another file repeats them.
numbered as (
    select
        *,
        row_number() over (
            partition by file_id, beneficiary_id, payment_date, amount, is_final, program
        ) as occurrence
    from payments
)

select
    file_id,
    row_in_file,
    unit_id,
    beneficiary_id,
    amount,
    is_final,
    month(payment_date)::integer as month,
    case
        when
            row_number() over (
                partition by unit_id, beneficiary_id, payment_date, amount, is_final, program, occurrence
            ) > 1
            then {{ reason('redelivered') }}
    end as left_out_reason
from numbered
