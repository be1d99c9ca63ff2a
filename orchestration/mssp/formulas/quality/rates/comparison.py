"""Our scores from rates beside CMS's, from 2021."""

import polars as pl

from mssp.formulas.quality.mips_score import FLOOR_APPLIES
from mssp.formulas.quality.rates.rules import HIGHEST_RATE, LAST_DIGIT, MIPS_MEASURE, SIGN
from mssp.formulas.quality.score import Quality, score_quality
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY

c = pl.col
# Half the last digit of a published score.
HALF_DIGIT = 0.00005
# About as far as the rounding of its rates moves a score.
_USUAL_ROUNDING = 0.0003
_ours, _published = c("computed_quality_score"), c("supplied_quality_score")


def _rounded_the_other_way(tables: Tables, direction: int) -> Tables:
    """Every rate moved by half its last digit. Alternate years move opposite ways, since each is the next's prior."""
    measures = tables["mips_measures"].select(MIPS_MEASURE, "lower_is_better", "unit").unique("measure")
    rates = tables["quality_rates"].with_columns(MIPS_MEASURE).join(measures, on="measure", how="left")
    way = direction * (1 - 2 * (c("performance_year") % 2))
    moved = (c("rate") + way * SIGN * LAST_DIGIT / 2).clip(0, HIGHEST_RATE)
    return {**tables, "quality_rates": rates.with_columns(rate=moved).drop("lower_is_better", "unit")}


def _could_be(low: pl.Expr | float, high: pl.Expr | float) -> pl.Expr:
    """Whether CMS's score is ours with from `low` to `high` added, within rounding."""
    own, least = c("uncapped"), pl.when(FLOOR_APPLIES).then("floor_score").otherwise(0.0)
    lowest, highest = ((own + change).clip(least, 1.0) for change in (low, high))
    return holds(_published.is_between(lowest - c("slack"), highest + c("slack")))


def _cause() -> pl.Expr:
    improvement, room = c("improvement_points") / 100, c("improvement_room")
    point = 1 / c("available_points")
    fewer = ((c("uncapped") - _published) / point).round().clip(1, c("sent_end_to_end"))
    equity = c("max_equity_points") / 100
    causes = {
        "The file lacks the rates of a reported measure.": c("counted_set").is_null(),
        "CMS's score is ours less some whole points of 2021's electronic bonus, which is unpublished.": (
            (c("sent_end_to_end") > 0) & _could_be(-fewer * point, -fewer * point)
        ),
        "The gap is within what the health equity bonus could add, and that is unpublished.": (
            c("equity_eligible") & ~c("prior_is_unknown") & ~c("prior_is_unsure") & _could_be(0.0, equity)
        ),
        "The gap is within what the health equity bonus and improvement could add. Neither is published.": (
            c("equity_eligible")
            & (c("prior_is_unknown") | c("prior_is_unsure"))
            & _could_be(-improvement, equity + room)
        ),
        "The gap is within what improvement could add, and the files have no rates for the year before.": (
            c("prior_is_unknown") & _could_be(0.0, room)
        ),
        "The gap is within what improvement could be. The year before lacks a measure, "
        "so CMS probably used another prior score.": c("prior_is_unsure") & _could_be(-improvement, room),
        "CMS's score is ours without the improvement points.": _could_be(-improvement, -improvement),
    }
    unexplained = pl.lit("Unexplained: the rates as read do not give CMS's score.")
    return pl.coalesce(*(pl.when(fits).then(pl.lit(text)) for text, fits in causes.items()), unexplained)


def compare_rated_scores(years: pl.DataFrame, quality: Quality, tables: Tables) -> pl.DataFrame | None:
    """The final score, for each row of a results file that has rates. It matches if their rounding covers the gap."""
    if not (quality.rated and quality.reported):
        return None
    rows = quality.reported.table.filter("from_results", _published.is_not_null())
    rows = rows.filter(c("counted_set").is_not_null().any().over("performance_year"))
    if rows.is_empty():
        return None
    compared = years.join(rows, on=KEY, how="semi")
    for name, direction in (("one_way", 1), ("other_way", -1)):
        scores = score_quality(compared, _rounded_the_other_way(tables, direction)).scores.table
        rows = rows.join(scores.select(*KEY, _ours.alias(name)), on=KEY, how="left")
    sets = quality.rated.sets.select(
        *KEY,
        "available_points",
        "sent_end_to_end",
        uncapped=c("score_with_bonuses") + c("improvement_points") / 100,
    )
    low, high = (end(_ours, "one_way", "other_way") for end in (pl.min_horizontal, pl.max_horizontal))
    tolerance = HALF_DIGIT + choose(_published >= _ours, high - _ours, _ours - low)
    return (
        rows.join(sets, on=KEY, how="left")
        .with_columns(
            tolerance=tolerance,
            matches=holds((_ours - _published).abs() <= tolerance + 1e-9),
            # At a limit the score does not move with the rates, so it shows nothing of their rounding.
            slack=choose(high > low, tolerance, _USUAL_ROUNDING),
        )
        .with_columns(
            figure=pl.lit("quality_score"),
            ours=_ours.round(8),
            published=_published.round(8),
            cause=pl.when(~c("matches")).then(_cause()),
        )
    )
