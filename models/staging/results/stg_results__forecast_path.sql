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
    {{ dollars('expected_amount') }} as expected_amount,
    {{ rate('chance_of_savings') }} as chance_of_savings,
    {{ rate('chance_of_losses') }} as chance_of_losses
from {{ source('results', 'forecast_path') }}
