version: 2

models:
  - name: int_service_days
    description: >-
      One row per day of each year with claims, with the rules that go by the day of service. Serves
      425.606(a)(5).
    data_tests:
      - unique_key:
          name: int_service_days_key
          arguments: {columns: [service_date]}
    columns:
      - {name: service_date, description: A day of service.}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: month, description: "The calendar month, 1 to 12."}
      - {name: sequestration_rate, description: "{{ doc('sequestration_rate') }}"}
      - {name: run_out_end, description: The last day on which a claim of the year may be loaded.}
