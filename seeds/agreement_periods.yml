version: 2

seeds:
  - name: agreement_periods
    description: How long an agreement runs, by its start.
    config:
      meta:
        key: [effective_from]
    columns:
      - {name: last_day, data_type: date, description: "The agreement's last day, where it is one date for all."}
      - {name: years, data_type: integer, description: "Otherwise, its performance years."}
      - name: extension_years
        data_type: integer
        description: Further years that an ACO could elect.
        config: {meta: {required: true, minimum: 0}}
      - {name: effective_from, data_type: date, description: The earliest start of an agreement.}
      - {name: effective_to, data_type: date, description: The latest. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
