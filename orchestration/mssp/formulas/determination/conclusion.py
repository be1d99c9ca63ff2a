"""Which notes bear on an amount, and the problems, caveats and status that follow from them."""

import polars as pl

from mssp.formulas.benchmark.terms import unsupplied
from mssp.formulas.determination.losses import LIABLE, SCORE_SETS_LOSS_RATE, WAIVED
from mssp.formulas.determination.payment import IN_THE_MONEY, SCORE_SCALES_SHARING
from mssp.formulas.prior_savings.prior_years import HAS_HISTORY
from mssp.formulas.sheets.arithmetic import holds, ordinarily
from mssp.formulas.sheets.notes import IS_ASSUMPTION, IS_PROBLEM, NOTES_SCHEMA
from mssp.schemas.common import KEY

c = pl.col
_NO_TEXT = pl.lit([], pl.List(pl.String))


# Only what a result needs is required: a supplied figure silences the notes on the way to computing it.
_NEEDED = {
    "expenditure": unsupplied("total_expenditure"),
    "benchmark": unsupplied("total_benchmark"),
    "regional": unsupplied("total_benchmark") & unsupplied("regional_adjustment"),
    "prior_savings": unsupplied("total_benchmark") & unsupplied("prior_savings_adjustment"),
    "msr": unsupplied("minimum_savings_rate"),
}
# Between the worst and the best quality that the input leaves possible.
_ONE_STANDARD = holds(c("worst_standard") == c("best_standard"))
_ONE_SCORE = holds(c("worst_score") == c("best_score"))
_LEAST_LOSS_RATE = holds(1 - c("max_sharing_rate") * c("worst_score") <= c("min_loss_rate"))
_QUALITY_COUNTS = holds(
    IN_THE_MONEY & ~(_ONE_STANDARD & (_ONE_SCORE | holds(~SCORE_SCALES_SHARING)))
) | holds(LIABLE & SCORE_SETS_LOSS_RATE & ~WAIVED & ~(_ONE_STANDARD & (_ONE_SCORE | _LEAST_LOSS_RATE)))


def needed(notes: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    needs = years.select(*KEY, **{f"needs_{topic}": wanted for topic, wanted in _NEEDED.items()})
    silenced = pl.any_horizontal((c("topic") == topic) & ~c(f"needs_{topic}") for topic in _NEEDED)
    moot = IS_ASSUMPTION & holds(c("effect") == 0)
    return (
        notes.join(needs, on=KEY, maintain_order="left").filter(~silenced, ~moot).select(list(NOTES_SCHEMA))
    )


def _bearing(notes: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    # A row that is itself wrong makes everything else that is said of it noise.
    malformed = (IS_PROBLEM & (c("topic") == "year")).any().over(KEY)
    # Quality that moves nothing now still could, if another stand-in is wrong too.
    of_quality = IS_ASSUMPTION & (c("topic") == "quality")
    idle = of_quality & ~c("quality_counts") & ~(IS_ASSUMPTION & ~of_quality).any().over(KEY)
    return (
        needed(notes, table)
        .join(table.select(*KEY, quality_counts=_QUALITY_COUNTS), on=KEY, maintain_order="left")
        .filter(~malformed | (c("topic") == "year"), ~idle)
        .drop("quality_counts")
    )


def conclude(
    years: pl.DataFrame, determined: pl.DataFrame, notes: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The table with problems and status, and no amount where there is a problem; and the notes that bear on it."""
    # An ACO-year with no agreement never reached the formulas, but must still be reported.
    stranded = years.filter("reconciled").join(determined, on=KEY, how="anti")
    table = pl.concat([determined, stranded], how="diagonal_relaxed").sort(KEY)
    bearing = _bearing(notes, table)
    summary = bearing.group_by(KEY).agg(
        problems=c("message").filter(IS_PROBLEM).unique(maintain_order=True),
        # `provisional` sorts after `estimate`, and outranks it.
        status=c("kind").filter(IS_ASSUMPTION).max(),
    )
    table = table.join(summary, on=KEY, how="left", maintain_order="left").with_columns(
        c("problems").fill_null(_NO_TEXT),
        ordinarily(c("status"), "final", "nothing was assumed"),
    )
    unexplained = pl.concat_list(pl.format("{}: the figures given do not lead to an amount", "year_place"))
    no_result = c("amount").is_null() | c("savings_rate").is_null() | c("minimum_savings_rate").is_null()
    is_clear = c("problems").list.len() == 0
    table = table.with_columns(problems=pl.when(is_clear & no_result).then(unexplained).otherwise("problems"))
    table = table.with_columns(
        pl.when(is_clear).then(c("amount", "outcome", "reason")), history_only=_history_only(table)
    )
    return table, bearing


def with_caveats(table: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """An assumption's sentence is a caveat too."""
    caveats = notes.filter(~IS_PROBLEM).group_by(KEY).agg(caveats=c("message").unique().sort())
    return table.join(caveats, on=KEY, how="left", maintain_order="left").with_columns(
        c("caveats").fill_null(_NO_TEXT), proposed_rules_effect=pl.lit(None, pl.Float64)
    )


def _history_only(table: pl.DataFrame) -> pl.Expr:
    """Bare totals that stand behind a later adjustment were never meant to be determined themselves."""
    start = c("agreement_start").dt.year()
    used = table.filter(HAS_HISTORY).select(
        aco_id="prior_savings_from", performance_year=pl.int_ranges(start - 3, start, dtype=pl.Int64)
    )
    is_used = pl.struct("aco_id", "performance_year").is_in(
        used.explode("performance_year").to_struct().implode()
    )
    has_totals = ~unsupplied("total_benchmark") & ~unsupplied("total_expenditure")
    bare = c("agreement_start").is_null() | ~holds(c("quality_given"))
    return is_used & has_totals & bare & ~c("repeated") & (c("problems").list.len() > 0)
