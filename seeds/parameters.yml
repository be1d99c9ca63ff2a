version: 2

seeds:
  - name: parameters
    description: >-
      Single rule values for benchmarks and determinations. Dates are those of the performance year's
      start, unless the description says agreement start.
    config:
      meta:
        key:
          - name
          - effective_from
          - first_performance_year
          - last_performance_year
          - first_agreement_year
          - last_agreement_year
          - only_track
          - rule_set
    columns:
      - {name: name, data_type: varchar, description: The value's name on the worksheet.}
      - {name: value, data_type: double, description: The value., config: {meta: {required: true}}}
      - {name: effective_from, data_type: date, description: First day in force.}
      - {name: effective_to, data_type: date, description: Last day in force. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted, unconfirmed or proposed."}
      - {name: description, data_type: varchar, description: What the value does.}
      - name: first_performance_year
        data_type: integer
        description: Narrows the row to this performance year and later ones.
        config: {meta: {required: false}}
      - name: last_performance_year
        data_type: integer
        description: Narrows the row to this performance year and earlier ones.
        config: {meta: {required: false}}
      - name: first_agreement_year
        data_type: integer
        description: Narrows the row to agreements that began in this year or later.
        config: {meta: {required: false}}
      - name: last_agreement_year
        data_type: integer
        description: Narrows the row to agreements that began in this year or earlier.
        config: {meta: {required: false}}
      - name: only_track
        data_type: varchar
        description: Narrows the row to one track.
        config: {meta: {required: false, kind: choice, choices: ["1", "1+", "2", "3", A, B, C, D, E, ENHANCED]}}
      - name: rule_set
        data_type: varchar
        description: The named set that the row belongs to. Blank for a rule in force.
        config: {meta: {required: false, kind: choice, choices: [proposed-2027]}}
