-- Sets of months are kept as bits, so that every claim can be joined to one row for its person.
select
    list_id,
    beneficiary_id,
    enrollment_type,
    bit_or({{ month_bit('month') }}) as listed_months,
    bit_or(if(is_covid_month, {{ month_bit('month') }}, 0)) as covid_months,
    count(hcc_score) as hcc_months,
    count(demographic_score) as demographic_months,
    bool_or(assignable) as assignable,
    bool_or(is_repeated) as is_repeated,
    bool_or(is_conflicting) as is_conflicting
from {{ ref('beneficiary_months') }}
group by all
