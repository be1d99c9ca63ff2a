version: 2

seeds:
  - name: forecast_lags
    description: >-
      How fast claims are loaded, where the input's own load dates do not show it. After a kind's last row
      all of its claims are in.
    config:
      meta:
        key: [claim_kind, months_after]
    columns:
      - name: claim_kind
        data_type: varchar
        description: The service category. A kind with no rows takes those of `other`.
      - name: months_after
        data_type: integer
        description: Whole months after the month of service.
        config: {meta: {minimum: 0, maximum: 13}}
      - name: share_loaded
        data_type: double
        description: The share of the month's dollars loaded by then.
        config: {meta: {kind: share, required: true, minimum: 0.001}}
      - {name: basis, data_type: varchar, description: "published, secondary, fitted or unconfirmed."}
