version: 2

seeds:
  - name: tracks
    description: >-
      The terms of each track, by the start of the performance year.
    config:
      meta:
        key: [track, effective_from, first_agreement_year, rule_set]
    columns:
      - name: track
        data_type: varchar
        description: The track or BASIC level.
        config: {meta: {kind: choice, choices: ["1", "1+", "2", "3", A, B, C, D, E, ENHANCED]}}
      - name: max_sharing_rate
        data_type: double
        description: The most that the ACO keeps of its savings.
        config: {meta: {kind: share, required: true}}
      - name: payment_cap_rate
        data_type: double
        description: "The payment's cap, as a share of the benchmark."
        config: {meta: {kind: share, required: true}}
      - name: min_loss_rate
        data_type: double
        description: The least loss rate. Blank for a one-sided track.
        config: {meta: {kind: share}}
      - name: max_loss_rate
        data_type: double
        description: The highest loss rate. Blank for a one-sided track.
        config: {meta: {kind: share}}
      - name: benchmark_limit_rate
        data_type: double
        description: The limit on losses as a share of the benchmark. Track 2's are in parameters.
        config: {meta: {kind: share}}
      - name: revenue_limit_rate
        data_type: double
        description: The limit on losses as a share of participants' revenue.
        config: {meta: {kind: share}}
      - {name: effective_from, data_type: date, description: First day in force.}
      - {name: effective_to, data_type: date, description: Last day in force. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted, unconfirmed or proposed."}
      - name: first_agreement_year
        data_type: integer
        description: Narrows the row to agreements that began in this year or later.
        config: {meta: {required: false}}
      - name: rule_set
        data_type: varchar
        description: The named set that the row belongs to. Blank for a rule in force.
        config: {meta: {required: false, kind: choice, choices: [proposed-2027]}}
