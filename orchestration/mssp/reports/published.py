"""The published tables, split once by ACO and by ACO-year, so that a page only looks its rows up."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from mssp.output.tables import read_table
from mssp.reports.worksheet import Worksheet, Worksheets
from mssp.schemas.common import KEY

c = pl.col
Row = dict[str, Any]
# The order of an ACO's rows, which never depends on the order that a table came in.
_ORDER: dict[str, tuple[str | pl.Expr, ...]] = {
    "assumptions": (-c("effect"), "assumption", "message"),
    "cms_comparison": ("line_number", "figure", "period", "enrollment_type"),
    "forecasts": ("performance_year",),
    "forecast_path": ("performance_year", "month"),
    "forecast_replays": ("performance_year",),
    "quality_domains": ("domain",),
    "quality_opportunities": (-c("points_lost"), "measure"),
    "renewals": ("agreement_start",),
    "undetermined": ("period_start", "cause"),
}


class Published:
    def __init__(self, tables: Mapping[str, pl.DataFrame]) -> None:
        self.tables = tables
        self._split: dict[tuple[str, tuple[str, ...]], dict[Any, list[Row]]] = {}

    @classmethod
    def read(cls, out: Path, *names: str, aco_id: str | None = None) -> "Published":
        """A table that an earlier release did not write is empty."""
        tables = {name: read_table(name, out, missing_ok=True) for name in names}
        return cls({name: rows.filter(aco_id=aco_id) if aco_id else rows for name, rows in tables.items()})

    def all(self, name: str) -> list[Row]:
        return self._ordered(name).to_dicts()

    def of_aco(self, name: str, aco_id: str) -> list[Row]:
        return self._by(name, KEY[:1]).get(aco_id, [])

    def of_year(self, name: str, year: Mapping[str, Any]) -> list[Row]:
        return self._by(name, KEY).get(key_of(year), [])

    def worksheet(self, year: Mapping[str, Any]) -> Worksheet:
        return self._worksheets.of(key_of(year))

    @cached_property
    def _worksheets(self) -> Worksheets:
        return Worksheets(self.tables["worksheet"])

    def _by(self, name: str, key: tuple[str, ...]) -> dict[Any, list[Row]]:
        if (name, key) not in self._split:
            self._split[name, key] = self._ordered(name).rows_by_key(key, named=True, include_key=True)
        return self._split[name, key]

    def _ordered(self, name: str) -> pl.DataFrame:
        table = self.tables[name]
        return table.sort(
            *_ORDER.get(name, ()), *(key for key in KEY if key in table.columns), nulls_last=True
        )


def key_of(year: Mapping[str, Any]) -> tuple[Any, ...]:
    return year["aco_id"], year["performance_year"], year["period_start"]
