{{ computed_from('stg_results__forecasts') }}

select
    aco_id,
    performance_year,
    period_start,
    month,
    as_of,
    basis,
    {{ rate('savings_rate') }} as savings_rate,
    {{ rate('savings_rate_low') }} as savings_rate_low,
    {{ rate('savings_rate_high') }} as savings_rate_high,
    {{ rate('actual_savings_rate') }} as actual_savings_rate,
    {{ rate('error') }} as error,
    in_range
from {{ source('results', 'forecast_replays') }}
