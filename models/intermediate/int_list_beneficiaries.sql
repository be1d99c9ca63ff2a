with lists as (
    select distinct
        list_id,
        aco_id,
        calendar_year
    from {{ ref('stg_claims__periods') }}
),

claimants as (
    select
        list_id,
        beneficiary_id,
        max(last_service_month) as last_service_month
    from {{ ref('int_list_spending') }}
    where not is_by_month and payment_kind = 'claim'
    group by all
),

excluded as (
    select
        lists.list_id,
        {{ newest('exclusions.beneficiary_id') }} as beneficiary_id,
        bool_or(files.calendar_year is null or files.calendar_year = lists.calendar_year) as is_named_this_year
    from {{ source('raw', 'exclusions') }} as exclusions
    inner join {{ source('raw', 'files') }} as files using (file_id)
    inner join lists on files.aco_id = lists.aco_id
    left join {{ ref('int_newest_identifiers') }} as identifiers
        on files.aco_id = identifiers.aco_id and exclusions.beneficiary_id = identifiers.previous_id
    group by all
)

select
    members.*,
    claimants.last_service_month is not null as has_claims,
    case
        when excluded.list_id is null then 0
        when not has_claims then members.listed_months
        -- The claims of someone who opts out during the year stop there.
        when excluded.is_named_this_year
            then members.listed_months & ~{{ months_through('claimants.last_service_month') }}
        else 0
    end as excluded_months
from {{ ref('int_list_members') }} as members
left join claimants using (list_id, beneficiary_id)
left join excluded using (list_id, beneficiary_id)
