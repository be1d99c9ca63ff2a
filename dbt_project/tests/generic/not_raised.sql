{# Fails with the rows of data_quality that one check raised. #}
{% test not_raised(model, check_name) %}
select * from {{ model }}
where check_name = '{{ check_name }}'
{% endtest %}
