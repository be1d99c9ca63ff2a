"""The small tables that the dbt claims models give. None of them describes a beneficiary."""

from collections.abc import Mapping

import polars as pl

_TEXT, _NUMBER, _WHOLE, _DAY, _FLAG = pl.String(), pl.Float64(), pl.Int64(), pl.Date(), pl.Boolean()
_PERIOD = {"aco_id": _TEXT, "performance_year": _WHOLE, "period_start": _DAY, "period": _TEXT}
_TYPE = _PERIOD | {"enrollment_type": _TEXT}
_YEAR_AND_TYPE = _PERIOD | {"calendar_year": _WHOLE, "enrollment_type": _TEXT}


def _numbers(*names: str) -> dict[str, pl.DataType]:
    return dict.fromkeys(names, _NUMBER)


_SCHEMAS: dict[str, Mapping[str, pl.DataType]] = {
    "truncated_expenditures": _TYPE
    | {"calendar_year": _WHOLE, "assigned_beneficiaries": _WHOLE}
    | _numbers("person_years", "per_capita_expenditure", "hcc_score", "demographic_score")
    | _numbers("new_person_years", "new_hcc_score", "continuing_hcc_score", "continuing_demographic_score")
    | _numbers("truncation_threshold", "completion_factor", "paid_amount", "sequestration_added")
    | _numbers("ime_dsh_removed", "payment_reductions_added", "other_payments", "untruncated_expenditure")
    | _numbers("truncated_amount", "excluded_person_years", "unclaimed_person_years")
    | {
        "truncated_beneficiaries": _WHOLE,
        "is_threshold_shipped": _FLAG,
        "from_cclf": _FLAG,
        "list_serves": _WHOLE,
    }
    | dict.fromkeys(("data_through", "last_load", "run_out_end"), _DAY),
    "category_expenditures": _TYPE | {"service_category": _TEXT, "amount": _NUMBER},
    "county_person_years": _TYPE | {"county": _TEXT, "person_years": _NUMBER},
    "claim_ledger": _PERIOD
    | {"calendar_year": _WHOLE, "disposition": _TEXT, "records": _WHOLE, "amount": _NUMBER},
    "national_expenditures": {"performance_year": _WHOLE, "calendar_year": _WHOLE, "enrollment_type": _TEXT}
    | {"population": _TEXT, "beneficiaries": _WHOLE}
    | _numbers("person_years", "truncation_threshold")
    | _numbers("per_capita_expenditure", "truncated_per_capita_expenditure"),
    "data_quality": _PERIOD
    | {"check_name": _TEXT, "severity": _TEXT, "records": _WHOLE, "amount": _NUMBER, "message": _TEXT}
    # Only a reader's check fills the last two. The formulas declare them for the checks of the models.
    | {"at_stake": _NUMBER, "supply": _TEXT, "is_about_list": _FLAG},
    # Months count from January of the calendar year, so a load_month of 13 is the next January.
    "claim_lags": _YEAR_AND_TYPE
    | {"claim_kind": _TEXT, "service_month": _WHOLE, "load_month": _WHOLE, "expenditure": _NUMBER},
    "monthly_person_years": _YEAR_AND_TYPE
    | {"month": _WHOLE}
    | _numbers("person_years", "excluded_person_years"),
    "truncation_by_load": _YEAR_AND_TYPE
    | {"load_month": _WHOLE}
    | _numbers("truncation_threshold", "excess"),
}
# By dbt model. Each table's key is its leading columns.
OUTPUTS = {name: pl.Schema(schema) for name, schema in _SCHEMAS.items()}
_ONLY_PUBLISHED = ("category_expenditures", "claim_ledger")


def with_claim_totals(totals: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Those that the formulas read. What an older snapshot lacks is empty or null."""
    return {
        name: conformed(name, totals[name]) if name in totals else schema.to_frame()
        for name, schema in OUTPUTS.items()
        if name not in _ONLY_PUBLISHED
    }


def conformed(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    schema = OUTPUTS[name]
    absent = (pl.lit(None).alias(column) for column in schema if column not in frame)
    return frame.with_columns(absent).select(*schema).cast(schema)
