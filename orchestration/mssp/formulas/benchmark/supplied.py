"""CMS's intermediate results, laid beside the ACO-years that they serve."""

import polars as pl

from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.agreements import with_agreement
from mssp.formulas.years.years import with_period_start
from mssp.schemas.benchmarks import BENCHMARK_YEAR_TOTALS, HISTORICAL_STEPS, UPDATE_STEPS
from mssp.schemas.common import BENCHMARK_YEARS, KEY

c = pl.col
_AGREEMENT = ("aco_id", "agreement_start")
_HISTORICAL = [column.name for column in HISTORICAL_STEPS]
_UPDATE = [column.name for column in UPDATE_STEPS]
_TOTALS = [column.name for column in BENCHMARK_YEAR_TOTALS]


def with_supplied(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add `supplied_<step>`, `steps_stated_on`, and each benchmark year's `by<n>_stated_<total>`."""
    agreements = tables["agreements"].select("aco_id", agreement_start="start_date")

    def dated(rows: pl.DataFrame) -> pl.DataFrame:
        return with_agreement(with_period_start(rows, agreements), agreements, "period_start")

    steps = dated(tables["benchmark_steps"])
    frame = _left(frame, steps.select(*KEY, "enrollment_type", c(_UPDATE).name.prefix("supplied_")))
    years = frame.select(*KEY, "agreement_start").unique()

    # A result of the benchmark years is out of date once any figure of theirs is restated.
    stated = steps.filter(pl.any_horizontal(c(_HISTORICAL).is_not_null()))
    restated = tables["populations"].filter(c("period") != "PY").join(stated, on="aco_id", how="semi")
    latest = _latest(years, stated, dated(restated.select(KEY).unique()))
    historical = latest.join(
        stated.select(*_AGREEMENT, "enrollment_type", *_HISTORICAL, stated_on="period_start"),
        on=[*_AGREEMENT, "stated_on"],
    )
    frame = _left(
        frame,
        historical.select(
            *KEY, "enrollment_type", c(_HISTORICAL).name.prefix("supplied_"), steps_stated_on="stated_on"
        ),
    )

    totals = dated(tables["benchmark_years"])
    in_force = (
        years.join(totals.rename({"period_start": "stated_on"}), on=_AGREEMENT)
        .filter(c("stated_on") <= c("period_start"))
        .sort("stated_on")
        .group_by(KEY)
        .agg(
            c(total).filter(period=year).drop_nulls().last().alias(f"{year.lower()}_stated_{total}")
            for year in BENCHMARK_YEARS
            for total in _TOTALS
        )
    )
    return frame.join(in_force, on=KEY, how="left", maintain_order="left")


def _left(frame: pl.DataFrame, by_type: pl.DataFrame) -> pl.DataFrame:
    """One row may leave period_start blank where another spells it out. They join, cell by cell."""
    on = [*KEY, "enrollment_type"]
    merged = by_type.group_by(on).agg(pl.all().drop_nulls().last())
    return frame.join(merged, on=on, how="left", maintain_order="left")


def _latest(years: pl.DataFrame, *statements: pl.DataFrame) -> pl.DataFrame:
    """Each ACO-year with `stated_on`, the start of the latest period in its agreement that has a statement."""
    dates = pl.concat(rows.select(*_AGREEMENT, stated_on="period_start") for rows in statements).unique()
    return (
        years.join(dates, on=_AGREEMENT)
        .filter(c("stated_on") <= c("period_start"))
        .group_by(*KEY, "agreement_start")
        .agg(c("stated_on").max())
    )
