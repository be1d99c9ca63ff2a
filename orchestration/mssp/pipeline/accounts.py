"""What a step says of its work: plain data, which Dagster shows now or is given later.

A figure is a number or text. A list of rows is a preview, `{"path": ...}` a file, and `{"page": ...}` a page of the
report. Nothing here may describe a beneficiary.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import polars as pl

from mssp.pipeline.results.declaration import Check

c = pl.col
Figures = dict[str, Any]
_YEAR = "performance_year"
_PREVIEW_ROWS = 10
# A preview is wider than the screen, so these lead.
_LEADING = ("amount", "expected_amount", "effect", "adjustment", "aco_id", "outcome", "status")
# In a narrow cell they would make each row of a preview a page tall.
_SENTENCES = ("reason", "caveats", "message", "formula")


@dataclass
class Built:
    """One asset, with the figures of each year that it was built for."""

    asset: str
    years: dict[str, Figures]
    figures: Figures = field(default_factory=dict)


@dataclass
class Checked:
    """A check that ran. One that had nothing to check is not reported."""

    name: str
    passed: bool
    figures: Figures = field(default_factory=dict)
    # Otherwise its failure stops the run.
    only_warns: bool = True


@dataclass
class Account:
    built: list[Built] = field(default_factory=list)
    checked: list[Checked] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    # In seconds since 1970.
    began: float = 0.0
    ended: float = 0.0

    @classmethod
    def load(cls, saved: Mapping[str, Any]) -> Self:
        built, checked = (
            [Built(**each) for each in saved["built"]],
            [Checked(**each) for each in saved["checked"]],
        )
        return cls(**{**saved, "built": built, "checked": checked})


def for_years(asset: str, years: Collection[int], figures: Figures) -> Built:
    """An asset that is the same for each of these years."""
    return Built(asset, {str(year): {} for year in sorted(years)}, figures)


def by_year(
    asset: str, frame: pl.DataFrame, years: Collection[int], totals: Mapping[str, pl.Expr] | None = None
) -> Built:
    """Each year's row count, totals and preview: for these years, and for any other that has rows."""
    totals = {name: total.round(2) for name, total in (totals or {}).items()}
    if _YEAR not in frame.columns:
        whole = {**frame.select(**totals).row(0, named=True)} if totals else {}
        return for_years(
            asset, years, _known({"dagster/row_count": frame.height, **whole, "preview": preview(frame)})
        )
    built = {str(year): {"dagster/partition_row_count": 0} for year in years}
    if frame.height:
        sums = frame.group_by(_YEAR).agg(pl.len().alias("dagster/partition_row_count"), **totals)
        first = _cells(frame.filter(pl.int_range(pl.len()).over(_YEAR) < _PREVIEW_ROWS))
        rows = first.rows_by_key(_YEAR, named=True)
        for figures in sums.drop_nulls(_YEAR).iter_rows(named=True):
            year = figures.pop(_YEAR)
            built[str(year)] = _known(figures) | {"preview": rows[year]}
    return Built(asset, dict(sorted(built.items())), {"dagster/row_count": frame.height})


def evaluate(check: Check, frame: pl.DataFrame) -> list[Checked]:
    passes = frame.with_columns(passes=check.passes)["passes"]
    if not passes.count():
        return []
    failing = frame.filter(~passes)
    figures = {"rows_checked": passes.count(), "failing_rows": failing.height, "rows": preview(failing)}
    return [Checked(check.name, failing.is_empty(), _known(figures))]


def preview(frame: pl.DataFrame) -> list[dict[str, Any]]:
    return _cells(frame.head(_PREVIEW_ROWS)).to_dicts()


def _cells(frame: pl.DataFrame) -> pl.DataFrame:
    leading = [name for name in _LEADING if name in frame.columns]
    rest = [name for name in frame.columns if name not in (*leading, *_SENTENCES)]
    cents = (c(name).round(2) if frame.schema[name].is_float() else c(name) for name in leading)
    return frame.select(*cents, *rest).with_columns(
        c(pl.Float64).round(4).fill_nan(None), c(pl.Date, pl.Decimal).cast(pl.String)
    )


def _known(figures: Figures) -> Figures:
    """Dagster cannot plot a figure that is blank in one year, though it can one that is absent."""
    return {
        name: value
        for name, value in figures.items()
        if value is not None and value != [] and not (isinstance(value, float) and not math.isfinite(value))
    }
