"""The `assumptions` table: each stand-in behind an amount, with the dollars at stake."""

import polars as pl

from mssp.formulas.determination.redetermine import redetermine
from mssp.formulas.quality.scenarios import at_score
from mssp.formulas.sheets.arithmetic import ordinarily
from mssp.formulas.sheets.notes import IS_ASSUMPTION, SIZES
from mssp.schemas.common import KEY

c = pl.col
_CHANGES = [name for name in SIZES if name != "effect"]
_ROW = (*KEY, "assumption")


def _joined(column: str, separator: str) -> pl.Expr:
    return c(column).drop_nulls().unique().sort().str.join(separator).replace("", None)


def list_assumptions(settled: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """Largest effect first within an ACO-year. `notes` are those that bear on its amount."""
    determined = settled.drop_nulls("amount")
    rows = (
        notes.filter(IS_ASSUMPTION)
        .drop("topic")
        .unique(maintain_order=True)
        .join(determined.select(KEY), on=KEY, how="semi", maintain_order="left")
        .group_by(_ROW, maintain_order=True)
        .agg(
            *(pl.when(c(size).count() > 0).then(c(size).sort().sum()).alias(size) for size in SIZES),
            value=_joined("value", "; "),
            supply=_joined("supply", "; "),
            message=c("message").str.replace(r"([^.])$", "${1}.").unique().sort().str.join(" "),
            # `provisional` sorts after `estimate`, and outranks it.
            status=c("kind").max(),
        )
        .with_columns(pl.when(c(size).is_finite()).then(size) for size in SIZES)
    )
    rows = rows.join(_effects(rows, determined), on=_ROW, how="left")
    return (
        rows.with_columns(effect=pl.coalesce("effect", "moved").abs())
        .sort(*KEY, -c("effect"), "assumption", nulls_last=True)
        .select(*_ROW, "value", "supply", "effect", "status", "message")
    )


def _effects(rows: pl.DataFrame, determined: pl.DataFrame) -> pl.DataFrame:
    """Each stated change goes through the real determination, since the minimum savings rate is a cliff."""
    sized = rows.filter(c("effect").is_null(), pl.any_horizontal(c(_CHANGES).is_not_null()))
    if sized.is_empty():
        return sized.select(*_ROW, moved=pl.lit(None, pl.Float64))
    spending, benchmark, quality = (
        ordinarily(c(name), 0.0, "that figure is not in doubt") for name in _CHANGES
    )
    before = determined.select(*KEY, "amount", "total_expenditure", "quality_score", "quality_standard")
    changes = sized.join(before, on=KEY).select(
        *_ROW,
        "quality_standard",
        baseline="amount",
        total_expenditure=c("total_expenditure") * (1 + spending),
        benchmark_factor=1 + benchmark,
        quality_score=c("quality_score") + quality,
        rescored=quality != 0,
    )
    # Another score can bring another standard.
    rescored = at_score(changes.filter("rescored").drop("quality_standard"), determined)
    changes = pl.concat([changes.filter(~c("rescored")), rescored], how="diagonal_relaxed")
    return redetermine(determined, changes).select(*_ROW, moved=c("amount") - c("baseline"))
