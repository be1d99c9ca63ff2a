"""What the formulas read of the dbt claims models. None of it describes a beneficiary."""

from collections.abc import Mapping

import polars as pl

_TEXT, _NUMBER, _WHOLE = pl.String(), pl.Float64(), pl.Int64()
_PERIOD = {"aco_id": _TEXT, "performance_year": _WHOLE, "period_start": pl.Date(), "period": _TEXT}
_TYPE = {"enrollment_type": _TEXT}
_TRUNCATED = (
    "assigned_beneficiaries",
    "person_years",
    "per_capita_expenditure",
    "hcc_score",
    "demographic_score",
    "new_person_years",
    "new_hcc_score",
    "continuing_hcc_score",
    "continuing_demographic_score",
    "truncation_threshold",
    "completion_factor",
    "paid_amount",
    "sequestration_added",
    "ime_dsh_removed",
    "other_payments",
    "untruncated_expenditure",
    "truncated_amount",
    "excluded_person_years",
)
_YEAR_AND_TYPE = _PERIOD | {"calendar_year": _WHOLE} | _TYPE
_SCHEMAS: dict[str, dict[str, pl.DataType]] = {
    "truncated_expenditures": _PERIOD
    | _TYPE
    | dict.fromkeys(_TRUNCATED, _NUMBER)
    | {"data_through": pl.Date()},
    "county_person_years": _PERIOD | _TYPE | {"county": _TEXT, "person_years": _NUMBER},
    "national_expenditures": _TYPE
    | {"performance_year": _WHOLE, "calendar_year": _WHOLE, "population": _TEXT}
    | dict.fromkeys(("per_capita_expenditure", "truncated_per_capita_expenditure"), _NUMBER),
    "data_quality": _PERIOD | {"check_name": _TEXT, "severity": _TEXT, "message": _TEXT},
    # Months count from January of the calendar year, so a load_month of 13 is the next January.
    "claim_lags": _YEAR_AND_TYPE
    | {"claim_kind": _TEXT, "service_month": _WHOLE, "load_month": _WHOLE, "expenditure": _NUMBER},
    "monthly_person_years": _YEAR_AND_TYPE
    | {"month": _WHOLE, "person_years": _NUMBER, "excluded_person_years": _NUMBER},
    "truncation_by_load": _YEAR_AND_TYPE
    | {"load_month": _WHOLE}
    | dict.fromkeys(("truncation_threshold", "excess", "paced_excess"), _NUMBER),
}


def with_claim_totals(totals: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Each table in the types that the formulas use. What an older snapshot lacks is empty or null."""
    return {name: _conformed(totals.get(name), pl.Schema(schema)) for name, schema in _SCHEMAS.items()}


def _conformed(frame: pl.DataFrame | None, schema: pl.Schema) -> pl.DataFrame:
    if frame is None:
        return schema.to_frame()
    absent = (pl.lit(None).alias(name) for name in schema if name not in frame)
    return frame.with_columns(absent).select(*schema).cast(schema)
