version: 2

seeds:
  - name: claim_types
    description: >-
      The claim types that count, with the service category of each. Any other type is left out.
    config:
      meta:
        key: [claim_type]
    columns:
      - name: claim_type
        data_type: varchar
        description: CMS's claim type code.
        config: {meta: {kind: code}}
      - name: service_category
        data_type: varchar
        description: The category that spending is shown under.
        config: {meta: {required: true}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
