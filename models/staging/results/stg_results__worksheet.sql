{{ computed_from('stg_results__benchmarks', 'stg_results__quality_scores') }}

select
    aco_id,
    performance_year,
    period_start,
    line,
    section,
    step,
    enrollment_type,
    coalesce(
        text,
        case
            when unit in ('dollars', 'per_capita') then cast({{ dollars('number') }} as varchar)
            when unit in ('rate', 'factor') then cast({{ rate('number') }} as varchar)
            when unit = 'count' and number = round(number) then cast(cast(number as bigint) as varchar)
            else cast({{ six_places('number') }} as varchar)
        end
    ) as value,
    unit,
    formula,
    citation,
    origin,
    source
from {{ source('results', 'worksheet') }}
