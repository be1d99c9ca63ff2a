select * from {{ ref('stg_results__renewals') }}
order by aco_id, agreement_start
