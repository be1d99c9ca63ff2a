version: 2

sources:
  - name: raw
    description: >-
      Views over the readers' Parquet files, and small tables, made afresh for the ACOs and years of one
      build.
    tables:
      - name: part_a_claims
        description: One row per record of CCLF1, or per Part A row of a plain table.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: claim_id, description: "{{ doc('claim_id') }}"}
          - {name: claim_text, description: "{{ doc('claim_text') }}"}
          - {name: line_number, description: "{{ doc('line_number') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: claim_type, description: "{{ doc('claim_type') }}"}
          - {name: through_date, description: "{{ doc('through_date') }}"}
          - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
          - {name: adjustment_type, description: "{{ doc('adjustment_type') }}"}
          - {name: effective_date, description: "{{ doc('effective_date') }}"}
          - {name: load_date, description: "{{ doc('load_date') }}"}
          - {name: from_date, description: "{{ doc('from_date') }}"}
          - {name: provider_ccn, description: "{{ doc('provider_ccn') }}"}
          - {name: facility_type, description: The first digit of the type of bill.}
          - {name: non_payment_reason, description: Why a Part A claim was not paid. Null if it was.}
          - {name: principal_diagnosis, description: "{{ doc('principal_diagnosis') }}"}
          - {name: operating_ime, description: Operating indirect medical education.}
          - {name: capital_ime, description: Capital indirect medical education.}
          - {name: operating_dsh, description: Operating disproportionate share.}
          - {name: capital_dsh, description: Capital disproportionate share.}
          - {name: uncompensated_care, description: Uncompensated care.}

      - name: part_b_lines
        description: One row per record of CCLF5 and CCLF6, or per such row of a plain table.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: claim_id, description: "{{ doc('claim_id') }}"}
          - {name: claim_text, description: "{{ doc('claim_text') }}"}
          - {name: line_number, description: "{{ doc('line_number') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: claim_type, description: "{{ doc('claim_type') }}"}
          - {name: through_date, description: "{{ doc('through_date') }}"}
          - {name: paid_amount, description: "{{ doc('paid_amount') }}"}
          - {name: adjustment_type, description: "{{ doc('adjustment_type') }}"}
          - {name: effective_date, description: "{{ doc('effective_date') }}"}
          - {name: load_date, description: "{{ doc('load_date') }}"}
          - {name: hcpcs_code, description: The line's HCPCS or CPT code.}
          - {name: denial_code, description: The carrier's payment denial code.}
          - name: processing_indicator
            description: >-
              Whether the line was allowed. Null, in Part A or a plain table, is allowed.

      - name: diagnoses
        description: One row per record of CCLF4, in the years of COVID-19 episodes only.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: claim_id, description: "{{ doc('claim_id') }}"}
          - {name: claim_text, description: "{{ doc('claim_text') }}"}
          - {name: diagnosis_code, description: One ICD code of the claim.}
          - {name: through_date, description: "{{ doc('through_date') }}"}

      - name: reductions
        description: One row per record of CCLFA and CCLFB that withheld money, redeliveries included.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: claim_id, description: "{{ doc('claim_id') }}"}
          - {name: claim_text, description: "{{ doc('claim_text') }}"}
          - {name: line_number, description: "{{ doc('line_number') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: claim_type, description: "{{ doc('claim_type') }}"}
          - {name: reduction_amount, description: What a population-based payment withheld.}

      - name: exclusions
        description: One row per person and reason in CMS's exclusion files (BNEX).
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: reason, description: CMS's code for the exclusion.}

      - name: crosswalk
        description: One row per record of CCLF9.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: previous_id, description: An identifier that was retired.}
          - {name: current_id, description: The one that replaced it.}
          - {name: effective_date, description: The day that the previous identifier came into use.}
          - {name: obsolete_date, description: The day that the previous identifier was retired.}

      - name: other_payments
        description: One row per demonstration payment, from CMS's NCBP file or a plain table.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: payment_date, description: A day in the month that the payment counts for.}
          - {name: amount, description: Dollars.}
          - {name: is_final, description: False for an interim payment.}
          - {name: program, description: The demonstration and the kind of payment.}

      - name: files
        description: One row per stored file. Each holds one kind of record for one ACO and calendar year.
        config: {meta: {dagster: {asset_key: [raw_claims]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: unit_id, description: "{{ doc('unit_id') }}"}
          - name: kind
            description: >-
              part_a, physician, dme, diagnoses, reductions, exclusions, crosswalk, other_payments or assignments.
          - {name: aco_id, description: "{{ doc('aco_id') }}"}
          - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
          - name: delivered
            description: >-
              The delivery's date and time stamps, as text that sorts. Null where nothing says.
          - {name: delivered_on, description: The day of delivery. Null where nothing says.}
          - {name: is_cclf, description: "Whether it came from a CCLF file, in any form."}
          - {name: records, description: How many records.}
          - {name: dollars, description: "The payments as the reader summed them, cancellations negated."}

      - name: assignments
        description: One row per row of an assignment list and month.
        config: {meta: {dagster: {asset_key: [assignment_lists]}}}
        columns:
          - {name: file_id, description: "{{ doc('file_id') }}"}
          - {name: row_in_file, description: "{{ doc('row_in_file') }}"}
          - {name: beneficiary_id, description: "{{ doc('beneficiary_id') }}"}
          - {name: month, description: "The calendar month, 1 to 12."}
          - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
          - {name: hcc_score, description: "{{ doc('hcc_score') }}"}
          - {name: demographic_score, description: "{{ doc('demographic_score') }}"}
          - {name: newly_assigned, description: "{{ doc('newly_assigned') }}"}
          - {name: assignable, description: "{{ doc('assignable') }}"}
          - {name: county, description: "{{ doc('county') }}"}

      - name: lists
        description: One row per stored file of each assignment list in use.
        config: {meta: {dagster: {asset_key: [assignment_lists]}}}
        columns:
          - {name: list_id, description: "{{ doc('list_id') }}"}
          - {name: file_id, description: "{{ doc('file_id') }}"}

      - name: periods
        description: One row per ACO, performance year and period that has an assignment list.
        config: {meta: {dagster: {asset_key: [benchmark_periods]}}}
        columns:
          - {name: period_id, description: "{{ doc('period_id') }}"}
          - {name: unit_id, description: "{{ doc('unit_id') }}"}
          - {name: aco_id, description: "{{ doc('aco_id') }}"}
          - {name: performance_year, description: The performance year.}
          - {name: period_start, description: "{{ doc('period_start') }}"}
          - {name: period, description: "BY1, BY2, BY3 or PY."}
          - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
          - {name: list_id, description: "{{ doc('list_id') }}"}
          - name: list_standing
            description: >-
              `proper`, or how the list falls short: `unrestated`, `restated` for another year, or
              `quarterly`.
          - {name: list_serves, description: "{{ doc('list_serves') }}"}
          - name: data_through
            description: >-
              The ACO's latest delivery or load date, held at the day after the run-out closes.
          - {name: delivered_through, description: "{{ doc('delivered_through') }}"}
          - {name: undated_records, description: The ACO's claim records that have no through date.}
          - {name: undated_dollars, description: Their payments.}
          - name: stray_records
            description: >-
              Claim records of listed people under an ACO that no other table has.
          - {name: stray_dollars, description: Their payments.}

      - name: thresholds
        description: One row per period and enrollment type, with the national figures that were supplied.
        config: {meta: {dagster: {asset_key: [benchmark_periods]}}}
        columns:
          - {name: period_id, description: "{{ doc('period_id') }}"}
          - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
          - {name: truncation_threshold, description: "{{ doc('truncation_threshold') }}"}
          - {name: completion_factor, description: "Completes three months of run-out: 425.606(a)(5)."}

      - name: earlier_national_expenditures
        description: Rows of national_expenditures that an earlier build or another shard computed.
        config: {meta: {dagster: {asset_key: [benchmark_periods]}}}
        columns:
          - {name: performance_year, description: The performance year that the figures are for.}
          - {name: calendar_year, description: "{{ doc('calendar_year') }}"}
          - {name: enrollment_type, description: "{{ doc('enrollment_type') }}"}
          - {name: population, description: "{{ doc('population') }}"}
          - {name: beneficiaries, description: People with a month of this type.}
          - {name: person_years, description: Eligible months / 12.}
          - {name: truncation_threshold, description: "{{ doc('truncation_threshold') }}"}
          - {name: per_capita_expenditure, description: "Completed spending per person-year, not truncated."}
          - {name: truncated_per_capita_expenditure, description: "The same, truncated."}
