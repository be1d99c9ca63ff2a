version: 2

seeds:
  - name: mips_measures
    description: >-
      The measures of the APP and APP Plus sets, from 2021. An ACO reports either the web_interface group or
      the cqm group. The claims and cahps groups count with both.
    config:
      meta:
        key: [measure, measure_group, effective_from, rule_set]
    columns:
      - name: measure
        data_type: varchar
        description: As in quality_rates.
        config: {meta: {kind: code}}
      - name: measure_group
        data_type: varchar
        description: How it is collected. `cqm` is any kind of eCQM or CQM.
        config: {meta: {kind: choice, choices: [web_interface, cqm, claims, cahps]}}
      - {name: effective_from, data_type: date, description: First day in force.}
      - {name: effective_to, data_type: date, description: Last day in force. Blank while it stands.}
      - name: required
        data_type: boolean
        description: False takes the measure out of the set.
        config: {meta: {required: true}}
      - name: benchmarked
        data_type: boolean
        description: False for a measure that is collected but never scored.
        config: {meta: {required: true}}
      - name: outcome
        data_type: boolean
        description: Whether it is an outcome measure under 425.512(a).
        config: {meta: {required: true}}
      - name: lower_is_better
        data_type: boolean
        description: True where a lower rate earns more.
        config: {meta: {required: true}}
      - name: unit
        data_type: varchar
        description: "A percent runs to 100 and a fraction to 1. per_100 is events per 100 person-years."
        config: {meta: {required: true, kind: choice, choices: [percent, fraction, per_100]}}
      - {name: name, data_type: varchar, description: What it measures.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - name: basis
        data_type: varchar
        description: "published, secondary, checked, fitted, unconfirmed or proposed."
      - name: rule_set
        data_type: varchar
        description: The named set that the row belongs to. Blank for a rule in force.
        config: {meta: {required: false, kind: choice, choices: [proposed-2027]}}
