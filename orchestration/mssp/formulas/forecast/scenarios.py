"""A published forecast as input for a what-if."""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.forecast.coming import as_input, with_terms
from mssp.formulas.forecast.outlook import Outlook
from mssp.formulas.forecast.terms import HELD, HELD_COLUMNS
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.forecast import FORECAST_ASSUMPTIONS

c = pl.col
_ACO_YEAR = ["aco_id", "performance_year"]


def holding(tables: Tables, forecasts: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The tables, with what these published forecasts of open years took from history and from other ACOs.

    History is held as spending, so a change to the benchmark moves the savings in full. The year stays open even
    if its spending is then set.
    """
    return {**tables, HELD: forecasts.filter("is_open").select(*_ACO_YEAR, *HELD_COLUMNS)}


def with_settings(
    tables: Tables, aco_id: str, year: int, values: Mapping[str, float]
) -> dict[str, pl.DataFrame]:
    """The tables, with these columns of forecast_assumptions set for one ACO-year."""
    row = FORECAST_ASSUMPTIONS.frame([{"aco_id": aco_id, "performance_year": year, **values}])
    rows = pl.concat([tables[FORECAST_ASSUMPTIONS.name], row])
    merged = rows.group_by(_ACO_YEAR, maintain_order=True).agg(pl.all().drop_nulls().last())
    return {**tables, FORECAST_ASSUMPTIONS.name: merged}


def coming_year(outlook: Outlook, forecast: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Input in which one published forecast of a coming year is an ordinary year with supplied totals."""
    totals = forecast.select(*_ACO_YEAR, "total_benchmark", "total_expenditure")
    row = outlook.ahead.drop(totals.columns[2:]).join(totals, on=_ACO_YEAR)
    return as_input(with_terms(row, outlook.settled, outlook.tables), outlook.tables)
