{{ computed_from('stg_results__determinations') }}

select
    aco_id,
    performance_year,
    period_start,
    assumption,
    value,
    supply,
    {{ dollars('effect') }} as effect,
    status,
    message
from {{ source('results', 'assumptions') }}
