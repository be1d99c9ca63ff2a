with periods as (
    select
        periods.*,
        supplied.enrollment_type,
        supplied.completion_factor,
        {{ supplied_or('supplied.truncation_threshold', 'national.truncation_threshold') }} as own_threshold,
        {{ assumed('own_threshold', 'shipped.truncation_threshold', 'shipped_threshold') }} as truncation_threshold
    from {{ ref('stg_claims__periods') }} as periods
    inner join {{ source('raw', 'thresholds') }} as supplied using (period_id)
    left join {{ ref('national_expenditures') }} as national
        using (performance_year, calendar_year, enrollment_type, population)
    left join {{ ref('national_figures') }} as shipped
        on periods.calendar_year = shipped.year and supplied.enrollment_type = shipped.enrollment_type
    where not periods.is_national
),

-- Each month weighs the same, so these means are by person-years. A blank score is left out, never zero.
enrollment as (
    select
        list_id,
        enrollment_type,
        count(*) / 12 as person_years,
        sum(hcc_score) / nullif(count(hcc_score), 0) as hcc_score,
        sum(demographic_score) / nullif(count(demographic_score), 0) as demographic_score,
        case when count(newly_assigned) = count(*) then count_if(newly_assigned) / 12 end as new_person_years,
        sum(hcc_score) filter (where newly_assigned)
        / count(hcc_score) filter (where newly_assigned) as new_hcc_score,
        sum(hcc_score) filter (where not newly_assigned)
        / count(hcc_score) filter (where not newly_assigned) as continuing_hcc_score,
        sum(demographic_score) filter (where not newly_assigned)
        / count(demographic_score) filter (where not newly_assigned) as continuing_demographic_score
    from {{ ref('beneficiary_months') }}
    group by list_id, enrollment_type
),

-- With no claims at all, spending is unknown rather than zero.
spending as (
    select
        periods.period_id,
        periods.enrollment_type,
        sum(beneficiaries.paid_amount) as paid_amount,
        sum(beneficiaries.sequestration_added) as sequestration_added,
        sum(beneficiaries.ime_dsh_removed) as ime_dsh_removed,
        sum(beneficiaries.payment_reductions_added) as payment_reductions_added,
        sum(beneficiaries.other_payments) as other_payments,
        sum(beneficiaries.excluded_months) / 12 as excluded_person_years,
        sum(beneficiaries.unclaimed_months) / 12 as unclaimed_person_years,
        sum(beneficiaries.expenditure) as untruncated_expenditure,
        sum({{ truncated_amount('beneficiaries', 'periods.truncation_threshold') }}) as truncated_amount,
        sum((abs(beneficiaries.annualized_expenditure) > periods.truncation_threshold)::integer)
            as truncated_beneficiaries
    from {{ ref('beneficiary_spending') }} as beneficiaries
    inner join periods using (period_id, enrollment_type)
    inner join {{ ref('int_list_coverage') }} as coverage using (list_id)
    where coverage.beneficiaries_with_claims > 0
    group by all
)

select
    periods.aco_id,
    periods.performance_year,
    periods.period_start,
    periods.period,
    periods.enrollment_type,
    periods.calendar_year,
    coverage.assigned_beneficiaries,
    {{ or_none('enrollment.person_years') }} as person_years,
    (spending.untruncated_expenditure - spending.truncated_amount)
    * periods.completion_factor / enrollment.person_years as per_capita_expenditure,
    enrollment.hcc_score,
    enrollment.demographic_score,
    if(enrollment.person_years is null, 0, enrollment.new_person_years) as new_person_years,
    enrollment.new_hcc_score,
    enrollment.continuing_hcc_score,
    enrollment.continuing_demographic_score,
    periods.truncation_threshold,
    periods.own_threshold is null and periods.truncation_threshold is not null as is_threshold_shipped,
    periods.completion_factor,
    spending.paid_amount,
    spending.sequestration_added,
    spending.ime_dsh_removed,
    spending.payment_reductions_added,
    spending.other_payments,
    spending.untruncated_expenditure,
    spending.truncated_amount,
    spending.truncated_beneficiaries,
    spending.excluded_person_years,
    spending.unclaimed_person_years,
    periods.from_cclf,
    periods.list_serves,
    periods.data_through,
    coverage.last_load,
    periods.run_out_end
from periods
inner join {{ ref('int_list_coverage') }} as coverage using (list_id)
left join enrollment using (list_id, enrollment_type)
left join spending using (period_id, enrollment_type)
