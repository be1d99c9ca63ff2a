{# Labels that every claim is grouped by. As enums they take one byte each, where text takes sixteen. #}

{% macro label(name, choices) -%}
'{{ name }}'::enum ('{{ choices | join("', '") }}')
{%- endmacro %}

{% macro reason(name) -%}
{{ label(name, [
    'redelivered', 'repeated_on_lines', 'denied', 'after_run_out', 'other_claim_type', 'not_on_list',
    'covid_episode', 'ineligible_month'
]) }}
{%- endmacro %}

{% macro enrollment_type(name) -%}
{{ label(name, ['esrd', 'disabled', 'aged_dual', 'aged_non_dual']) }}
{%- endmacro %}

{% macro payment_kind(name) -%}
{{ label(name, ['claim', 'reduction', 'final', 'interim']) }}
{%- endmacro %}

{% macro in_time_by(name) -%}
{{ label(name, ['load_date', 'delivery', 'processing', 'nothing']) }}
{%- endmacro %}
