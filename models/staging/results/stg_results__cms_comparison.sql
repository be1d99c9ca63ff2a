{{ computed_from('stg_results__determinations', 'stg_results__quality_scores') }}

select
    aco_id,
    performance_year,
    period_start,
    figure,
    ours,
    published,
    {{ six_places('tolerance') }} as tolerance,
    matches,
    cause,
    period,
    enrollment_type,
    line,
    line_number,
    unit,
    {{ dollars('dollars') }} as dollars,
    first_difference,
    source_file,
    source_sheet,
    source_cell
from {{ source('results', 'cms_comparison') }}
