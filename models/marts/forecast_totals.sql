select * from {{ ref('stg_results__forecast_totals') }}
order by performance_year
