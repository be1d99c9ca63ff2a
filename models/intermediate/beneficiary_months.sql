with listed as not materialized (
    select
        assignments.* exclude (file_id, row_in_file, beneficiary_id),
        {{ newest('assignments.beneficiary_id') }} as beneficiary_id,
        identifiers.newest_id is null as is_under_newest_id
    from {{ ref('stg_claims__assignments') }} as assignments
    left join {{ ref('int_newest_identifiers') }} as identifiers
        on assignments.aco_id = identifiers.aco_id and assignments.beneficiary_id = identifiers.previous_id
),

repeated_beneficiaries as (
    select
        list_id,
        beneficiary_id
    from listed
    group by all
    having count(*) > bit_count(bit_or(1 << month))
),

-- Each month counts once: an eligible row first, then the newest identifier's, then by CMS's hierarchy.
chosen_rows as (
    select
        listed.*,
        count(*) over same_month > 1 as is_repeated,
        (
            count(distinct enrollment_type) over same_month > 1
            or count(distinct hcc_score) filter (where enrollment_type is not null) over same_month > 1
        ) as is_conflicting
    from listed
    semi join repeated_beneficiaries using (list_id, beneficiary_id)
    window same_month as (partition by list_id, beneficiary_id, month)
    qualify row_number() over (
        same_month
        order by
            enrollment_type is null,
            not is_under_newest_id,
            list_position(['esrd', 'disabled', 'aged_dual', 'aged_non_dual'], enrollment_type),
            hcc_score, demographic_score, newly_assigned, county, assignable
    ) = 1
),

months as (
    select * from chosen_rows
    union all
    select
        listed.*,
        false as is_repeated,
        false as is_conflicting
    from listed
    anti join repeated_beneficiaries using (list_id, beneficiary_id)
)

select
    months.list_id,
    months.beneficiary_id,
    months.month,
    months.hcc_score,
    months.demographic_score,
    months.newly_assigned,
    months.assignable,
    months.county,
    months.is_repeated,
    months.is_conflicting,
    if(covid.month is null, months.enrollment_type, null) as enrollment_type,
    covid.month is not null and months.enrollment_type is not null as is_covid_month
from months
left join {{ ref('int_covid_months') }} as covid using (aco_id, calendar_year, beneficiary_id, month)
