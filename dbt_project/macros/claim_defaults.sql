{# The claims models fill a null only through these macros, and a test holds them to it. #}

{# A default that is the ordinary state of affairs, or that cannot move an amount. #}
{% macro ordinarily(value, default, why) -%}
coalesce({{ value }}, {{ default }})
{%- endmacro %}

{# A stand-in. The check that it names must report each use, and becomes an assumption of the result. #}
{% macro assumed(value, stand_in, check_name) -%}
coalesce({{ value }}, {{ stand_in }})
{%- endmacro %}

{# A sum or a count over no rows. #}
{% macro or_none(total) -%}
coalesce({{ total }}, 0)
{%- endmacro %}

{# A supplied figure wins over the computed one. #}
{% macro supplied_or(supplied, computed) -%}
coalesce({{ supplied }}, {{ computed }})
{%- endmacro %}

{# The person's newest identifier, once int_newest_identifiers is joined on as `identifiers`. #}
{% macro newest(beneficiary_id) -%}
coalesce(identifiers.newest_id, {{ beneficiary_id }})
{%- endmacro %}
