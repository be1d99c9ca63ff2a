"""The rows of the input tables that a folder's downloads already give, for `mssp init` to write."""

import polars as pl

from mssp.readers.cms import names
from mssp.readers.files.discovery import Discovery
from mssp.readers.folder import Inputs
from mssp.schemas.claims import FILE_DETAILS
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS

c = pl.col
_TABLES = ("agreements", "performance_years", "populations", "national", "acpt")
# A report gives these only where it lacks the figures behind them. A typed copy would win over a better report.
_RESULTS = ("total_benchmark", "total_expenditure", "prior_savings_adjustment", "guardrail")


def prefilled(found: Discovery, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """Nothing for a table that the user has begun, in whatever file."""
    rows = {name: inputs.reported[name] for name in _TABLES if name in inputs.reported}
    if "national" in rows:
        rows["national"] = rows["national"].drop_nulls("performance_year")
    listed = _listed_years(found, inputs)
    years = pl.concat([rows.get(PERFORMANCE_YEARS.name, PERFORMANCE_YEARS.frame()), listed])
    rows[PERFORMANCE_YEARS.name] = years.drop(_RESULTS)
    # An ACO whose agreement no download shows gets a row to complete.
    known = inputs.tables.get(AGREEMENTS.name, AGREEMENTS.frame())
    blank = AGREEMENTS.conform(
        years.select("aco_id").unique(maintain_order=True).join(known, on="aco_id", how="anti")
    )
    rows[AGREEMENTS.name] = pl.concat([rows.get(AGREEMENTS.name, AGREEMENTS.frame()), blank])
    return {name: frame for name, frame in rows.items() if frame.height and name not in inputs.typed}


def _listed_years(found: Discovery, inputs: Inputs) -> pl.DataFrame:
    """The years that assignment lists serve, for an ACO of which nothing else is known."""
    overrides = inputs.tables.get(FILE_DETAILS.name, FILE_DETAILS.frame())
    known = set(inputs.tables.get(PERFORMANCE_YEARS.name, PERFORMANCE_YEARS.frame())["aco_id"])
    lists = (
        names.details_of(source.name, overrides)
        for source in found.sources
        if names.list_table(source.file_name)
    )
    served = {(each.aco_id, each.performance_year or each.year) for each in lists if each.aco_id not in known}
    return PERFORMANCE_YEARS.frame(
        {"aco_id": aco_id, "performance_year": year} for aco_id, year in sorted(filter(all, served))
    )
