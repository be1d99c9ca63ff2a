{{ computed_from('stg_results__determinations', 'stg_results__quality_points') }}

select
    aco_id,
    performance_year,
    period_start,
    measure,
    name,
    collection_type,
    {{ six_places('rate') }} as rate,
    lower_is_better,
    {{ six_places('points_lost') }} as points_lost,
    {{ dollars('points_lost_worth') }} as points_lost_worth,
    {{ six_places('rate_needed') }} as rate_needed,
    {{ rate('score_at_next_step') }} as score_at_next_step,
    {{ dollars('next_step_worth') }} as next_step_worth,
    {{ six_places('rate_for_standard') }} as rate_for_standard,
    {{ dollars('standard_worth') }} as standard_worth
from {{ source('results', 'quality_opportunities') }}
