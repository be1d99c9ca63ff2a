{{ computed_from('stg_results__prior_savings', 'stg_results__forecasts') }}

select
    aco_id,
    agreement_start,
    {{ dollars('average_per_capita_savings') }} as average_per_capita_savings,
    {{ rate('proration_factor') }} as proration_factor,
    {{ dollars('cap') }} as cap,
    {{ dollars('adjustment') }} as adjustment,
    years_forecast,
    {{ dollars('regional_adjustment') }} as regional_adjustment,
    saved_in,
    {{ dollars('adjustment_per_100') }} as adjustment_per_100,
    {{ dollars('benchmark_per_100') }} as benchmark_per_100,
    {{ dollars('payment_per_100') }} as payment_per_100,
    why_nothing,
    caveats
from {{ source('results', 'renewals') }}
