with episodes as (
    select
        stays.aco_id,
        stays.beneficiary_id,
        date_trunc('month', stays.admission_date) as first_month,
        date_trunc('month', stays.discharge_date)
        + to_months({{ claim_parameter('covid_months_after_discharge', 'stays.discharge_date') }}::integer)
            as last_month
    from {{ ref('int_emergency_stays') }} as stays
    where stays.is_covid
),

months as (
    select
        aco_id,
        beneficiary_id,
        unnest(generate_series(first_month, last_month, interval 1 month)) as month_start
    from episodes
)

select distinct
    aco_id,
    beneficiary_id,
    year(month_start) as calendar_year,
    month(month_start) as month
from months
