version: 2

seeds:
  - name: forecast_defaults
    description: >-
      What a forecast assumes where the input teaches it nothing, and the sizes of its errors. None is a rule
      of the program.
    config:
      meta:
        key: [name]
    columns:
      - name: name
        data_type: varchar
        description: The value's name.
        config:
          meta:
            kind: choice
            choices:
              - spending_growth
              - acpt_growth
              - monthly_survival
              - quality_score
              - threshold_year
              - threshold_esrd
              - threshold_disabled
              - threshold_aged_dual
              - threshold_aged_non_dual
              - truncation_pace
              - persistence
              - common_sd
              - size_sd
              - renewal_persistence
              - renewal_common_sd
              - renewal_size_sd
              - newcomer_sd
              - least_to_fit
              - least_beneficiaries
              - history_discount
              - surprise_limit
              - season_credibility
              - own_lag_credibility
              - own_season_credibility
              - sampling_sd
              - season_sd
              - trend_sd
              - lag_sd
              - gap_sd
              - unmeasured_gap_sd
              - report_sd
              - growth_sd
              - risk_sd
              - benchmark_sd
      - {name: value, data_type: double, description: The value., config: {meta: {required: true, minimum: 0}}}
      - {name: basis, data_type: varchar, description: "published, secondary, fitted or unconfirmed."}
      - {name: description, data_type: varchar, description: What the value does.}
