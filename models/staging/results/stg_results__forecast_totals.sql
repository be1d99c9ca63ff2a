{{ computed_from('stg_results__determinations', 'claim_lags', 'monthly_person_years', 'truncation_by_load') }}

select
    performance_year,
    acos,
    {{ dollars('expected_amount') }} as expected_amount,
    {{ dollars('amount_low') }} as amount_low,
    {{ dollars('amount_high') }} as amount_high,
    {{ rate('chance_of_losses') }} as chance_of_losses
from {{ source('results', 'forecast_totals') }}
