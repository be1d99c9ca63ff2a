{{ config(materialized='ephemeral') }}

{#- Suspect billing touches few people, so only a list this long is likely to have any. #}
{%- set telling_beneficiaries = 300 %}

with periods as (
    select * from {{ ref('stg_claims__periods') }}
),

stays as (
    select
        stays.*,
        periods.period_id
    from {{ ref('int_emergency_stays') }} as stays
    inner join periods using (unit_id)
    semi join {{ ref('int_list_members') }} using (list_id, beneficiary_id)
),

-- 425.672(d)
suspect_periods as (
    select periods.* from periods
    inner join {{ ref('int_list_coverage') }} as coverage using (list_id)
    semi join {{ ref('suspect_billing_codes') }} as codes
        on
            periods.calendar_year = codes.year
            or (periods.suspect_codes_leave_benchmark and periods.performance_year = codes.year)
    where coverage.assigned_beneficiaries >= {{ telling_beneficiaries }}
),

-- Each kind of record that is in doubt. `at_stake` is how spending would move if the doubt were borne out.
doubted as (
    select
        periods.period_id,
        'orphan_cancellations' as check_name,
        orphans.records,
        orphans.amount,
        orphans.amount as at_stake
    from {{ ref('int_orphan_cancellations') }} as orphans
    inner join periods using (unit_id)
    inner join {{ ref('int_list_members') }} as members using (list_id, beneficiary_id)
    where members.enrollment_type is not null and members.listed_months & {{ month_bit('orphans.month') }} > 0
    union all
    select
        periods.period_id,
        if(copies.is_conflicting, 'conflicting_records', 'repeated_part_a_payments') as check_name,
        1 as records,
        copies.paid_amount as amount,
        copies.paid_amount as at_stake
    from {{ ref('int_redelivered_records') }} as copies
    inner join periods using (unit_id)
    where copies.is_conflicting or copies.left_out_reason = 'repeated_on_lines'
    union all
    select
        periods.period_id,
        'negated_cancellations' as check_name,
        1 as records,
        -negated.paid_amount as amount,
        -2 * negated.paid_amount as at_stake
    from {{ ref('int_negated_cancellations') }} as negated
    inner join periods using (unit_id)
    union all
    select
        suspect_periods.period_id,
        'lines_without_codes' as check_name,
        1 as records,
        claims.paid_amount as amount,
        null as at_stake
    from {{ ref('net_claims') }} as claims
    inner join suspect_periods using (unit_id)
    where claims.hcpcs_code is null and claims.claim_type in ('72', '82') and claims.left_out_reason is null
    union all
    select
        period_id,
        if(is_covid, 'incomplete_covid_stays', 'no_diagnoses') as check_name,
        1 as records,
        paid_amount as amount,
        null as at_stake
    from stays
    where if(is_covid, not is_complete, not has_diagnoses)
    union all
    select
        periods.period_id,
        if(spending.is_listed, 'other_claim_types', 'unlisted_claims') as check_name,
        spending.records,
        spending.amount,
        null as at_stake
    from {{ ref('int_list_spending') }} as spending
    inner join periods using (list_id)
    where
        spending.is_by_month
        and spending.payment_kind != 'reduction'
        and spending.left_out_reason = if(spending.is_listed, 'other_claim_type', 'not_on_list')
    union all
    select
        period_id,
        'undated_claims' as check_name,
        undated_records as records,
        undated_dollars as amount,
        undated_dollars as at_stake
    from periods
    where undated_records > 0
    union all
    select
        period_id,
        'claims_of_unknown_aco' as check_name,
        stray_records as records,
        stray_dollars as amount,
        stray_dollars as at_stake
    from periods
    where stray_records > 0
),

wordings (check_name, severity, wording) as (
    values
    (
        'orphan_cancellations', 'warning',
        'cancellations with no original ({}) were subtracted, so spending may be understated.'
    ),
    (
        'conflicting_records', 'provisional',
        'records ({}) are left out as copies, but they differ from another of the same delivery, claim, line '
        || 'and version, or they have no line number.'
    ),
    (
        'repeated_part_a_payments', 'warning',
        'rows that repeat a Part A claim''s amounts on its other lines ({}) are left out, so each claim counts once.'
    ),
    (
        'negated_cancellations', 'warning',
        'cancellations that are already negative ({}) are taken as written, since no original is negative.'
    ),
    (
        'lines_without_codes', 'warning',
        'equipment lines with no HCPCS code ({}) are counted, though some may be suspect billing.'
    ),
    (
        'incomplete_covid_stays', 'warning',
        'COVID-19 stays with no CCN or no day of admission ({}) start an episode all the same.'
    ),
    (
        'no_diagnoses', 'warning',
        'inpatient stays in the emergency have no list of diagnoses ({}), so COVID-19 episodes may be missed.'
    ),
    (
        'claims_of_unknown_aco', 'warning',
        'records of this ACO''s beneficiaries ({}) are left out, since their aco_id is in no other table.'
    ),
    ('undated_claims', 'warning', 'records with no through date ({}) are left out of every year.'),
    ('other_claim_types', 'info', 'records of a claim type that CMS does not count ({}) are left out.'),
    ('unlisted_claims', 'info', 'records of people who are not on the assignment list ({}) are left out.')
),

doubted_records as (
    select
        doubted.period_id,
        doubted.check_name,
        if(doubted.check_name = 'undated_claims' and sum(doubted.amount) = 0, 'info', wordings.severity) as severity,
        sum(doubted.records) as records,
        sum(doubted.amount) as amount,
        sum(doubted.at_stake) as at_stake,
        replace(
            wordings.wording,
            '{}',
            format('{:,}, for ${:,.2f}', sum(doubted.records)::bigint, sum(doubted.amount)::double)
        ) as message
    from doubted
    inner join wordings using (check_name)
    group by doubted.period_id, doubted.check_name, wordings.severity, wordings.wording
),

no_suspect_codes as (
    select
        period_id,
        'no_suspect_codes' as check_name,
        'info' as severity,
        'no suspect billing is left out. Give any codes that CMS named in suspect_billing_codes.' as message
    from periods
    anti join {{ ref('suspect_billing_codes') }} as codes on periods.performance_year = codes.year
    where period = 'PY' and suspect_codes_leave_benchmark and records_read > 0
),

supplied_rules as (
    {%- for seed in ['claim_codes', 'claim_parameters', 'covid_diagnoses'] %}
        select '{{ seed }}' as seed from {{ ref(seed) }}
        where origin = 'supplied'
        {{ 'union all' if not loop.last }}
    {%- endfor %}
),

overridden_rules as (
    select
        periods.period_id,
        'overridden_rules' as check_name,
        'warning' as severity,
        count(*) as records,
        'spending follows rules that were supplied in '
        || string_agg(distinct supplied_rules.seed, ', ' order by supplied_rules.seed) || '.' as message
    from periods
    cross join supplied_rules
    where periods.period = 'PY'
    group by periods.period_id
)

select * from doubted_records
union all by name
select * from no_suspect_codes
union all by name
select * from overridden_rules
