version: 2

seeds:
  - name: quality_parameters
    description: >-
      Single rule values for quality. Dates are those of the performance year's start.
    config:
      meta:
        key: [name, effective_from, rule_set]
    columns:
      - {name: name, data_type: varchar, description: The value's name on the worksheet.}
      - name: value
        data_type: double
        description: The value.
        config:
          meta: {required: true}
      - {name: effective_from, data_type: date, description: First day in force.}
      - {name: effective_to, data_type: date, description: Last day in force. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - name: basis
        data_type: varchar
        description: "published, secondary, checked, fitted, unconfirmed or proposed."
      - {name: description, data_type: varchar, description: What the value does.}
      - name: rule_set
        data_type: varchar
        description: The named set that the row belongs to. Blank for a rule in force.
        config: {meta: {required: false, kind: choice, choices: [proposed-2027]}}
