{# The value in force on a date. A user's row wins, then the latest to begin. None is an error, never zero. #}
{% macro claim_parameter(name, day) -%}
(
    select
        case
            when count(*) = 0 then error('claim_parameters leaves a gap in the dates of {{ name }}.')
            else arg_max(parameter.value, (parameter.origin = 'supplied', parameter.effective_from))
        end
    from {{ ref('claim_parameters') }} as parameter
    where
        parameter.name = '{{ name }}'
        and {{ day }} >= parameter.effective_from
        and ({{ day }} > parameter.effective_to) is not true
)
{%- endmacro %}

{# The codes that one rule of the claim_codes seed names. #}
{% macro claim_codes(rule) -%}
(select listed.code from {{ ref('claim_codes') }} as listed where listed.rule = '{{ rule }}')
{%- endmacro %}

{# A set of months, kept as bits with January lowest, as text such as "Jan 2024, Feb 2024". #}
{% macro month_names(months, year) -%}
array_to_string(
    [
        strftime(make_date({{ year }}, 1, 1) + to_months(place::integer), '%b %Y')
        for place in range(24) if ({{ months }} >> place) & 1 = 1
    ],
    ', '
)
{%- endmacro %}

{# One month as such a set. 1 is January, and 13 the next January. #}
{% macro month_bit(month) -%}
(1 << ({{ month }} - 1))
{%- endmacro %}

{# Every month up to and including this one. #}
{% macro months_through(month) -%}
((1 << {{ month }}) - 1)
{%- endmacro %}

{# Whether CMS's rules deny a record: table 2 of its specifications. #}
{% macro is_denied(records) -%}
(
    {{ records }}.is_denied_claim
    or {{ records }}.denial_code in {{ claim_codes('denied_payment') }}
    or {{ records }}.processing_indicator not in {{ claim_codes('allowed_processing') }}
) is true
{%- endmacro %}
