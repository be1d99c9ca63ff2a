with covid_codes as (
    select
        replace(diagnosis_code, '.', '') as diagnosis_code,
        effective_from,
        effective_to
    from {{ ref('covid_diagnoses') }}
),

inpatient_claims as (
    select claims.* from {{ ref('net_claims') }} as claims
    semi join covid_codes on claims.through_date between covid_codes.effective_from and covid_codes.effective_to
    where
        claims.is_part_a
        and claims.claim_type in {{ claim_codes('inpatient_stay') }}
        and claims.left_out_reason is null
),

-- Each cancellation undoes the oldest record of its stay and amount. Every record that is left counts.
stays as (
    select * from inpatient_claims
    window versions as (partition by aco_id, beneficiary_id, provider_ccn, from_date, through_date, sign * paid_amount)
    qualify sum(sign) over versions >= row_number() over (
        versions order by sign desc, effective_date desc nulls last, adjustment_type desc, claim_id desc
    )
),

facilities as (
    select
        ccns.provider_ccn,
        bool_or(
            (codes.rule = 'covid_unit' and substring(ccns.provider_ccn, 3, 1) = codes.code)
            or (
                codes.rule = 'covid_facility'
                and regexp_matches(ccns.provider_ccn, '\d{4}$')
                and right(ccns.provider_ccn, 4) between left(codes.code, 4) and right(codes.code, 4)
            )
        ) as is_acute
    from (select distinct provider_ccn from stays) as ccns
    cross join {{ ref('claim_codes') }} as codes
    group by all
),

listed_diagnoses as (
    select
        files.aco_id,
        diagnoses.claim_id,
        diagnoses.claim_text,
        list(replace(diagnoses.diagnosis_code, '.', '')) as codes
    from {{ source('raw', 'diagnoses') }} as diagnoses
    inner join {{ source('raw', 'files') }} as files using (file_id)
    semi join stays using (aco_id, claim_id)
    group by all
)

select
    stays.record_id,
    stays.unit_id,
    stays.aco_id,
    stays.beneficiary_id,
    stays.paid_amount,
    {{ assumed('stays.from_date', 'stays.through_date', 'incomplete_covid_stays') }} as admission_date,
    stays.through_date as discharge_date,
    listed_diagnoses.codes is not null as has_diagnoses,
    stays.from_date is not null and stays.provider_ccn is not null as is_complete,
    exists(
        select 1 from covid_codes
        where
            stays.through_date between covid_codes.effective_from and covid_codes.effective_to
            and (
                covid_codes.diagnosis_code = replace(stays.principal_diagnosis, '.', '')
                or list_contains(listed_diagnoses.codes, covid_codes.diagnosis_code)
            )
    ) as is_covid
from stays
left join facilities using (provider_ccn)
left join listed_diagnoses using (aco_id, claim_id, claim_text)
where {{ assumed('facilities.is_acute', 'true', 'incomplete_covid_stays') }}
