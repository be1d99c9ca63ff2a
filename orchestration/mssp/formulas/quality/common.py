"""What the quality sheets share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from mssp.formulas.sheets.notes import AnyNote, Assumption
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import ALWAYS, Cite, Sheet, Step
from mssp.schemas.common import KEY, PERFORMANCE_YEAR

TOPIC = "quality"
PERCENTILES = range(30, 100, 10)
CUT_POINTS = [f"p{percentile}" for percentile in PERCENTILES]

# `13`, `ACO-13` and `ACO13` are one measure, and so are `DM` and `DM_Comp`.
MEASURE = (
    pl.col("measure")
    .str.to_uppercase()
    .str.replace(r"^(?:ACO)?[\s_#\p{Pd}]*0*(\d+)(?:\.0)?$", "${1}")
    .str.replace(r"^(?:ACO[\s_-]*)?DM(?:[\s_-]*COMP(?:OSITE)?)?$", "DM")
)


def sheet(
    order: int,
    steps: Sequence[Step],
    notes: Sequence[AnyNote],
    *,
    takes: Mapping[str, str],
    item: str | None = None,
    shown: pl.Expr = ALWAYS,
) -> Sheet:
    return Sheet("Quality", order, TOPIC, steps, notes, item, shown, takes=takes)


def by_year(paragraphs: Mapping[int, str]) -> Cite:
    """Each paragraph governs from its year until the next one's."""
    years = range(min(paragraphs), int(PERFORMANCE_YEAR.maximum or 0) + 1)
    return Cite(
        "performance_year",
        {str(year): paragraphs[max(first for first in paragraphs if first <= year)] for year in years},
    )


def floor_alone(when: pl.Expr, supply: str) -> Assumption:
    floor = pl.col("floor_score")
    return Assumption(
        "quality_floor_alone",
        when,
        "No quality score or rates are given, so the disaster's floor is the score. The ACO's own could be higher.",
        value=floor,
        supply=f"performance_years.quality_score, or {supply}",
        quality_score_change=1 - floor,
    )


def net_of_floor(change: pl.Expr, floor_applies: pl.Expr) -> pl.Expr:
    """How far the final score moves if own_score does."""
    own, least = pl.col("own_score"), pl.when(floor_applies).then("floor_score").otherwise(0.0)
    return (own + change).clip(least, 1.0) - own.clip(least, 1.0)


def place(table: str) -> pl.Expr:
    """Where a row was read, to begin a message with."""
    where = pl.format(" ({}, row {})", "source_file", "source_row")
    return pl.lit(table) + pl.coalesce(where, pl.lit(""))


def with_quality_parameters(frame: pl.DataFrame, tables: Tables, *names: str) -> pl.DataFrame:
    return with_parameters(frame, tables["quality_parameters"], "period_start", *names)


def rows_of(years: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """Each ACO-year's rows. Those with no period_start serve every period that has none of its own."""
    periods = years.select(KEY)
    own = table.join(periods, on=KEY, how="semi")
    shared = (
        table.filter(pl.col("period_start").is_null())
        .drop("period_start")
        .join(periods.join(own, on=KEY, how="anti"), on=["aco_id", "performance_year"])
    )
    return pl.concat([own, shared], how="diagonal")


def _whole(name: str) -> pl.Expr:
    return pl.col(name).list.drop_nulls().list.len() == pl.col(name).list.len()


def sum_of(name: str) -> pl.Expr:
    """The sum of a list column, or null if an item is missing."""
    return pl.when(_whole(name)).then(pl.col(name).list.sum())


def any_of(name: str) -> pl.Expr:
    """Whether any item holds, or null if that turns on a missing one."""
    return pl.when(pl.col(name).list.contains(True)).then(True).when(_whole(name)).then(False)


def all_of(name: str) -> pl.Expr:
    """Whether every item holds, or null if that turns on a missing one."""
    return pl.when(pl.col(name).list.contains(False)).then(False).when(_whole(name)).then(True)


def carried(supplied: pl.Expr, before: pl.Expr, after: pl.Expr) -> pl.Expr:
    """A score, supplied or not, moved as far as ours moves from `before` to `after`."""
    return (supplied + (after - before)).clip(0.0, 1.0)


def rerun(frame: pl.DataFrame, source: pl.DataFrame, whole: Sheet, first: str) -> pl.DataFrame:
    """A sheet again from one step on. `frame` has the changed columns, and the ACO-year's others come from `source`."""
    start = [step.name for step in whole.steps].index(first)
    rest = replace(whole, steps=whole.steps[start:], notes=())
    unchanged = source.select(*KEY, *sorted(rest.reads - set(frame.columns)))
    return rest.run(frame.join(unchanged, on=KEY, maintain_order="left")).table
