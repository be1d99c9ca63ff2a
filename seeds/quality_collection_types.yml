version: 2

seeds:
  - name: quality_collection_types
    description: >-
      What each way of reporting counts for under 425.512.
    config:
      meta:
        key: [collection_type, effective_from, rule_set]
    columns:
      - name: collection_type
        data_type: varchar
        description: As in quality_reporting.
        config:
          meta: {kind: choice, choices: [web_interface, ecqm, mips_cqm, medicare_cqm, medicare_ecqm, none]}
      - name: type_accepted
        data_type: boolean
        description: Whether it counts as reporting.
        config:
          meta: {required: true}
      - name: type_earns_incentive
        data_type: boolean
        description: "Whether it can earn the eCQM incentive, in a year that has one."
        config:
          meta: {required: true}
      - name: type_earns_equity_bonus
        data_type: boolean
        description: "Whether it can earn the health equity bonus, in a year that has one."
        config:
          meta: {required: true}
      - {name: effective_from, data_type: date, description: First day in force.}
      - {name: effective_to, data_type: date, description: Last day in force. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - name: basis
        data_type: varchar
        description: "published, secondary, checked, fitted, unconfirmed or proposed."
      - name: rule_set
        data_type: varchar
        description: The named set that the row belongs to. Blank for a rule in force.
        config: {meta: {required: false, kind: choice, choices: [proposed-2027]}}
