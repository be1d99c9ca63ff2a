with years as (
    select distinct calendar_year from {{ source('raw', 'files') }}
    where calendar_year is not null
),

days as (
    select
        make_date(calendar_year, 1, 1) as year_start,
        unnest(range(year_start, year_start + interval 1 year, interval 1 day))::date as service_date
    from years
)

select
    service_date,
    year(service_date)::integer as calendar_year,
    month(service_date)::integer as month,
    {{ claim_parameter('claim_sequestration', 'days.service_date') }} as sequestration_rate,
    last_day(year_start + to_months(11 + {{ claim_parameter('run_out_months', 'days.year_start') }}::integer))
        as run_out_end
from days
