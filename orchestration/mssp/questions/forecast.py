"""One forecast of a published output, with all that was published about it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import InputError, MsspError
from mssp.output.tables import read_table

c = pl.col


@dataclass(frozen=True)
class Forecast:
    # Its row of `forecasts`.
    row: dict[str, Any]
    assumptions: pl.DataFrame
    path: pl.DataFrame
    replays: pl.DataFrame
    # The ACO's other years that have a forecast.
    other_years: list[int]


def published_forecast(aco_id: str, year: int | None, out: Path) -> Forecast:
    """With no year, that of the latest open year, or else of the coming one."""
    aco_id = aco_id.strip().upper()
    forecasts = read_table("forecasts", out).filter(aco_id=aco_id)
    rows = forecasts.filter(performance_year=year) if year else forecasts
    if rows.is_empty():
        raise _absent(aco_id, year, forecasts["performance_year"].to_list(), out)
    row = rows.sort("is_open", "period_start").row(-1, named=True)
    key = {"aco_id": aco_id, "period_start": row["period_start"]}
    return Forecast(
        row,
        read_table("assumptions", out).filter(**key),
        read_table("forecast_path", out).filter(**key),
        read_table("forecast_replays", out).filter(aco_id=aco_id),
        sorted(set(forecasts["performance_year"]) - {row["performance_year"]}),
    )


def _absent(aco_id: str, year: int | None, years: list[int], out: Path) -> MsspError:
    failed = read_table("undetermined", out).filter(aco_id=aco_id)
    failed = failed.filter(performance_year=year) if year else failed
    if failed.height:
        causes = failed.select("performance_year", "cause").rows()
        return InputError(f"{aco_id} {when} was not determined: {cause}" for when, cause in causes)
    determined = read_table("determinations", out).filter(aco_id=aco_id)["performance_year"].to_list()
    if not determined and not years:
        return MsspError(f"No forecast for {aco_id}: {out} has no such ACO.")
    if year in determined:
        return MsspError(
            f"{aco_id}'s {year} is closed, so it has no forecast. See `mssp explain {aco_id} {year}`."
        )
    if years:
        return MsspError(f"No forecast for {aco_id} in {year}. It has {', '.join(map(str, years))}.")
    return MsspError(
        f"No forecast for {aco_id}. It has no open year, and its last year, {max(determined)}, is not the "
        "input's latest or was its last in the program."
    )
