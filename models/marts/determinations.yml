version: 2

models:
  - name: determinations
    description: >-
      One row per ACO-year. What CMS pays or the ACO owes: 425.604, 425.605, 425.606 and 425.610. Totals
      cover the whole calendar year, even for a half of 2019.
    data_tests:
      - unique_key:
          name: determinations_key
          arguments: {columns: [aco_id, performance_year, period_start]}
    columns: &columns
      - {name: aco_id, data_type: varchar, description: CMS's identifier of the ACO.}
      - {name: performance_year, data_type: integer, description: The performance year.}
      - name: period_start
        data_type: date
        description: >-
          The first day of the period, which tells the two halves of 2019 apart.
      - {name: aco_name, data_type: varchar, description: The ACO's name.}
      - {name: track, data_type: varchar, description: The track or BASIC level.}
      - {name: months, data_type: integer, description: The length of the performance year.}
      - {name: agreement_start, data_type: date, description: When the agreement began.}
      - {name: assigned_beneficiaries, data_type: integer, description: Beneficiaries assigned for the year.}
      - {name: person_years, data_type: "decimal(18, 6)", description: Their person-years.}
      - {name: total_benchmark, data_type: "decimal(18, 2)", description: The updated benchmark x person-years.}
      - {name: total_expenditure, data_type: "decimal(18, 2)", description: Per capita spending x person-years.}
      - {name: savings, data_type: "decimal(18, 2)", description: Benchmark less expenditure; negative for losses.}
      - {name: savings_rate, data_type: "decimal(18, 10)", description: Savings / total benchmark.}
      - {name: minimum_savings_rate, data_type: "decimal(18, 10)", description: The MSR. The MLR is its negative.}
      - name: savings_begin_at
        data_type: decimal(18, 2)
        description: >-
          The spending at or below which savings can be shared.
      - name: losses_begin_at
        data_type: decimal(18, 2)
        description: >-
          The spending at or above which losses are shared. Blank for a one-sided track.
      - {name: quality_score, data_type: "decimal(18, 10)", description: The final quality score.}
      - {name: quality_standard, data_type: varchar, description: "met, alternative or failed."}
      - {name: sharing_rate, data_type: "decimal(18, 10)", description: The final sharing rate.}
      - {name: loss_rate, data_type: "decimal(18, 10)", description: The shared loss rate. Blank for a one-sided track.}
      - {name: outcome, data_type: varchar, description: "shared_savings, shared_losses or none."}
      - {name: reason, data_type: varchar, description: "Why, in one sentence."}
      - name: amount
        data_type: decimal(18, 2)
        description: >-
          Positive when CMS pays, negative when the ACO owes, else 0.
      - name: due_date
        data_type: date
        description: >-
          The last day to repay losses, where notification_date is given.
      - name: status
        data_type: varchar
        description: >-
          final where `assumptions` has no row for it; otherwise estimate, or provisional where the data are
          unfinished.
      - {name: caveats, data_type: varchar, description: What a reader should know before relying on the amount.}
      - name: advance_recouped
        data_type: decimal(18, 2)
        description: >-
          Advance investment payments kept back from the amount. Blank where there are none.
      - name: advance_carried_forward
        data_type: decimal(18, 2)
        description: >-
          What is still owed of them.
      - name: prepaid_recouped
        data_type: decimal(18, 2)
        description: >-
          Prepaid shared savings kept back from the amount. Blank where there are none.
      - name: prepaid_carried_forward
        data_type: decimal(18, 2)
        description: >-
          What is still owed of them.
      - name: net_amount
        data_type: decimal(18, 2)
        description: >-
          The amount after both recoupments. Blank where a balance is unknown.
      - name: balance_due
        data_type: decimal(18, 2)
        description: >-
          The part of those balances that must be repaid now, since the agreement has ended.
      - name: proposed_rules_effect
        data_type: decimal(18, 2)
        description: >-
          How far the proposed rules of 2027 would move the amount. Blank where they would not.

  - name: stg_results__determinations
    description: What the polars asset determinations gives for determinations, at the same grain, rounded for output.
    config: {meta: {polars_asset: determinations}}
    columns: *columns

sources:
  - name: results
    tables:
      - name: determinations
        description: Written by the polars asset determinations, unrounded.
        config: {meta: {dagster: {asset_key: [determinations]}}}
        columns: *columns
