version: 2

models:
  - name: stg_claims__periods
    description: >-
      One row per ACO, performance year and period, with its list and the rules in force for it. Serves
      425.602(a).
    data_tests:
      - unique_key:
          name: stg_claims__periods_key
          arguments: {columns: [aco_id, performance_year, period_start, period]}
    columns:
      - {name: period_id, description: "{{ doc('period_id') }}"}
      - {name: unit_id, description: "{{ doc('unit_id') }}"}
      - {name: aco_id, description: "{{ doc('aco_id') }}"}
      - {name: performance_year, description: The performance year.}
      - {name: period_start, description: "{{ doc('period_start') }}"}
      - {name: period, description: "BY1, BY2, BY3 or PY."}
      - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
      - {name: is_national, description: True for the national population.}
      - {name: list_id, description: "{{ doc('list_id') }}"}
      - name: list_standing
        description: >-
          `proper`, or how the list falls short: `unrestated`, `restated` for another year, or `quarterly`.
      - {name: list_serves, description: "{{ doc('list_serves') }}"}
      - name: data_through
        description: >-
          The ACO's latest delivery or load date, held at the day after the run-out closes.
      - {name: delivered_through, description: "{{ doc('delivered_through') }}"}
      - {name: undated_records, description: The ACO's claim records that have no through date.}
      - {name: undated_dollars, description: Their payments.}
      - {name: stray_records, description: Claim records of listed people under an ACO that no other table has.}
      - {name: stray_dollars, description: Their payments.}
      - {name: records_read, description: Claim records and payments read for the calendar year.}
      - {name: dollars_read, description: "Their payments, cancellations negated."}
      - {name: from_cclf, description: Whether any claim of the year came from CCLF files.}
      - {name: run_out_month, description: "The run-out's last month, counted from January of the year."}
      - {name: run_out_end, description: The last day on which a claim of the year may be loaded.}
      - name: counts_interim_payments
        description: >-
          Whether interim demonstration payments count: 425.606(a)(6)(ii).
      - name: suspect_codes_leave_benchmark
        description: >-
          Whether the performance year's suspect codes leave its benchmark years: 425.672(d)(2).
      - name: truncation_percentile
        description: >-
          The percentile at which national spending sets the threshold.
      - {name: population, description: "{{ doc('population') }}"}

unit_tests:
  - name: rules_change_with_the_performance_year
    description: >-
      425.606(a)(4) changes the population in 2017, and (a)(6)(ii) drops interim payments in 2018.
    model: stg_claims__periods
    given:
      - input: source('raw', 'periods')
        format: csv
        rows: |
          period_start,calendar_year
          2016-01-01,2015
          2017-01-01,2015
          2018-01-01,2015
      - input: source('raw', 'files')
        rows: []
      - {input: ref('claim_parameters'), format: sql, rows: select * from main.claim_parameters}
    expect:
      format: csv
      rows: |
        period_start,population,counts_interim_payments,run_out_end
        2016-01-01,all,true,2016-03-31
        2017-01-01,assignable,true,2016-03-31
        2018-01-01,assignable,false,2016-03-31
