version: 2

seeds:
  - name: forecast_means
    description: >-
      The mean savings rate of each year, in about three quarters of the ACOs of CMS's results files. A forecast
      shrinks toward the latest earlier one, unless the input has enough ACOs of its own.
    config:
      meta:
        key: [year]
    columns:
      - {name: year, data_type: integer, description: The performance year.}
      - name: savings_rate
        data_type: double
        description: The unweighted mean.
        config: {meta: {required: true, minimum: -0.5, maximum: 0.5}}
      - {name: basis, data_type: varchar, description: "published, secondary, fitted or unconfirmed."}
