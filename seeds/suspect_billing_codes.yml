version: 2

seeds:
  - name: suspect_billing_codes
    description: >-
      Codes whose physician and DME lines are left out as significant, anomalous and highly suspect billing
      (425.670, 425.672). Add the codes that CMS names for 2025 and later in an input table of this name.
    config:
      meta:
        key: [year, hcpcs_code, claim_type]
        replaces: [year, hcpcs_code]
    columns:
      - name: year
        data_type: integer
        description: The calendar year for which CMS named the code.
        config: {meta: {minimum: 2009, maximum: 2099}}
      - name: hcpcs_code
        data_type: varchar
        description: The HCPCS or CPT code.
        config: {meta: {kind: code}}
      - name: claim_type
        data_type: varchar
        description: The claim type that CMS specified, such as 82. Blank for all.
        config: {meta: {kind: code, required: false}}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}
