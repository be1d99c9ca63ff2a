"""Our figures beside CMS's: those of its public results files, and the audit of an ACO's own report."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from mssp.reports.figures import ENROLLMENT_LABELS, counted, money, percent, step_label, step_value
from mssp.reports.worksheet import unzipped
from mssp.schemas.common import KEY

c = pl.col
Row = Mapping[str, Any]
IN_RESULTS_FILE = c("line_number").is_null()
# To this year CMS does not publish the improvement bonus, so a score can only be shown to be within its reach.
_LAST_BONUS_YEAR = 2020
_SUBJECTS = {
    "amount": "Payment or loss matches CMS's",
    "score_before_bonus": "An allowed bonus joins our quality score to CMS's",
    "quality_score": "Quality score from measure rates matches CMS's",
    "quality_standard": "Quality standard matches CMS's",
    "prior_savings_adjustment": "Prior savings estimate is within $1 of CMS's",
    "applied_adjustment": "Choice of benchmark adjustment matches CMS's",
    "historical_benchmark": "Historical benchmark matches CMS's",
}
_LABELS = {"amount": "Payment or loss", "score_before_bonus": "Quality score (ours is before any bonus)"}


class Compared(NamedTuple):
    figure: str
    label: str
    ours: str
    published: str
    matches: bool
    remark: str | None
    # For a line of a report: what its miss comes to, and the cell that holds it.
    dollars: float | None = None
    cell: str = ""


class Audit(NamedTuple):
    lines: list[Compared]
    misses: list[Compared]
    files: str
    # How many figures agree, and the first that does not.
    summary: str


def match_rates(comparison: pl.DataFrame) -> list[str]:
    before_bonus = (c("figure") == "quality_score") & (c("performance_year") <= _LAST_BONUS_YEAR)
    counts = (
        comparison.filter(IN_RESULTS_FILE)
        .group_by(figure=pl.when(before_bonus).then(pl.lit("score_before_bonus")).otherwise("figure"))
        .agg(c("matches").sum(), pl.len())
        .rows_by_key("figure", unique=True)
    )
    subjects = _SUBJECTS | {
        name: f"{step_label(name)} matches CMS's" for name in sorted(counts.keys() - _SUBJECTS)
    }
    return [
        f"{subject} for {counts[name][0]:,} of {counts[name][1]:,} ACO-years ({counts[name][0] / counts[name][1]:.2%})."
        for name, subject in subjects.items()
        if name in counts
    ]


def in_results_files(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """The determinations that CMS's results files have an amount for, with whether ours `matches`."""
    compared = tables["cms_comparison"].filter(IN_RESULTS_FILE, figure="amount").select(*KEY, "matches")
    return tables["determinations"].join(compared, on=KEY).sort(KEY)


def beside_results(rows: Sequence[Row]) -> list[Compared]:
    return [_result(row) for row in rows if row["line_number"] is None]


def audit(rows: Sequence[Row]) -> Audit | None:
    """`rows` are one ACO-year's, in the order of computation."""
    audited = [row for row in rows if row["line_number"] is not None]
    if not audited:
        return None
    lines = [_line(row) for row in audited]
    misses = [line for line in lines if not line.matches]
    files = ", ".join(dict.fromkeys(unzipped(row["source_file"]) for row in audited if row["source_file"]))
    compared = f"{counted(len(lines), 'figure')} recomputed from CMS's report"
    if not misses:
        return Audit(lines, misses, files, f"All {compared} agree with it.")
    first = next(
        (line for line, row in zip(lines, audited, strict=True) if row["first_difference"]), misses[0]
    )
    side = "higher" if (first.dollars or 0) > 0 else "lower"
    summary = (
        f"{len(lines) - len(misses):,} of {compared} agree with it. The first that differs is {first.label}, "
        f"at {first.cell}: CMS has {first.published}, and we compute {first.ours}."
        + (f" In dollars for the year, ours is {money(abs(first.dollars))} {side}." if first.dollars else "")
    )
    return Audit(lines, misses, files, summary)


def audits(comparison: pl.DataFrame) -> pl.DataFrame:
    """One row per audited ACO-year: how many figures agree, and the first that does not."""
    lines = comparison.filter(~IN_RESULTS_FILE)
    counts = lines.group_by(KEY).agg(figures_compared=pl.len(), figures_agreeing=c("matches").sum())
    about_first = (
        "line",
        "period",
        "enrollment_type",
        "ours",
        "published",
        "dollars",
        "cause",
        "^source_.*$",
    )
    first = lines.filter("first_difference").select(*KEY, *about_first, "figure", "unit")
    return counts.join(first, on=KEY, how="left").sort(KEY)


def _result(row: Row) -> Compared:
    figure = row["figure"]
    if figure == "quality_score" and row["performance_year"] <= _LAST_BONUS_YEAR:
        figure = "score_before_bonus"

    def shown(value: str | None) -> str:
        if value is None:
            return "unknown"
        if figure in ("quality_standard", "applied_adjustment"):
            return step_label(value)
        return (percent if row["figure"] == "quality_score" else money)(float(value))

    ours, published = shown(row["ours"]), shown(row["published"])
    agreement = "Agrees" if ours == published else "Agrees, within published rounding"
    if figure == "score_before_bonus":
        agreement = "An allowed bonus joins the two"
    label = _LABELS.get(figure) or step_label(figure)
    return Compared(
        figure, label, ours, published, row["matches"], agreement if row["matches"] else row["cause"]
    )


def _line(row: Row) -> Compared:
    def shown(value: str | None) -> str:
        return "unknown" if value is None else step_value(value, row["unit"])

    which = ", ".join(filter(None, (row["period"], ENROLLMENT_LABELS.get(row["enrollment_type"]))))
    label = (row["line"] or step_label(row["figure"])) + (f" ({which})" if which else "")
    cell = f"sheet {row['source_sheet']}, cell {row['source_cell']}"
    ours, published = shown(row["ours"]), shown(row["published"])
    return Compared(row["figure"], label, ours, published, row["matches"], row["cause"], row["dollars"], cell)
