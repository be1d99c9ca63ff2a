"""Prior savings, updated benchmarks and determinations, settled together with years ascending.

An agreement's prior savings come from earlier determinations. Every run settles every year afresh, so a
revised year reaches each later one that used it (425.658(e)).
"""

from dataclasses import dataclass

import polars as pl

from mssp.formulas.benchmark.updated_benchmark import updated_benchmarks
from mssp.formulas.determination.determination import determine
from mssp.formulas.determination.payment import COMPLIANT
from mssp.formulas.determination.savings import measure_savings
from mssp.formulas.prior_savings.prior_savings import prior_savings
from mssp.formulas.prior_savings.prior_years import HAS_HISTORY, HISTORY_SCHEMA, prior_years
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import NOTES_SCHEMA, Result, combine
from mssp.formulas.years.years import ENDS_THIS_YEAR
from mssp.schemas.common import KEY

c = pl.col


def _unsupplied(*figures: str) -> pl.Expr:
    return pl.all_horizontal(c(f"supplied_{figure}").is_null() for figure in figures)


# Only what a result needs is required: a supplied figure silences the notes on the way to computing it.
_NEEDED = {
    "expenditure": _unsupplied("total_expenditure"),
    "benchmark": _unsupplied("total_benchmark"),
    "regional": _unsupplied("total_benchmark", "regional_adjustment"),
    "prior_savings": _unsupplied("total_benchmark", "prior_savings_adjustment"),
    "msr": _unsupplied("minimum_savings_rate"),
}
_HAS_TOTALS = ~_unsupplied("total_benchmark") & ~_unsupplied("total_expenditure")
_IS_PROBLEM = c("kind") == "problem"


@dataclass(frozen=True)
class Settlement:
    # One row per reconciled ACO-year, with every step as a column. `problems` says why `amount` is null.
    table: pl.DataFrame
    worksheet: pl.LazyFrame


def settle(
    years: pl.DataFrame,
    agreements: pl.DataFrame,
    historical: pl.DataFrame,
    quality: pl.DataFrame,
    notes: pl.DataFrame,
    tables: Tables,
) -> Settlement:
    """`notes` are those of the earlier stages."""
    frame = historical.join(
        quality.select(*KEY, "quality_score", "quality_standard"), on=KEY, how="left", maintain_order="left"
    )
    frame = frame.with_columns(wave=pl.when(HAS_HISTORY).then(c("agreement_start").dt.year()).otherwise(0))
    history = _history_without_agreement(years)
    results = []
    for wave in sorted({0, *frame["wave"].unique()}):
        rows = frame.filter(c("wave") == wave)
        prior = prior_savings(rows, prior_years(rows, history, years, agreements, tables), tables)
        updated = updated_benchmarks(prior.table, tables)
        savings = measure_savings(updated.table, tables)
        result = combine(savings.table, prior, updated, savings)
        notes = pl.concat([notes, result.notes])
        history = pl.concat([history, _history(savings.table, _needed(notes, savings.table))])
        results.append(result)
    determined = determine(
        pl.concat([result.table for result in results], how="vertical_relaxed").sort(KEY), tables
    )
    table = _conclude(years, determined, notes)
    return Settlement(table, combine(table, *results, determined).worksheet)


def _needed(notes: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    needs = years.select(*KEY, **{f"needs_{topic}": needed for topic, needed in _NEEDED.items()})
    silenced = pl.any_horizontal((c("topic") == topic) & ~c(f"needs_{topic}") for topic in _NEEDED)
    return notes.join(needs, on=KEY, maintain_order="left").filter(~silenced).select(list(NOTES_SCHEMA))


def _history(settled: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """An earlier year as the adjustment sees it. A fault that only its own payment needs does not hide it."""
    blocking = _IS_PROBLEM & ~c("topic").is_in(["msr", "year"])
    flags = notes.group_by(KEY).agg(
        provisional=(c("kind") == "provisional").any(), first_problem=c("message").filter(blocking).first()
    )
    return settled.join(flags, on=KEY, how="left").select(
        *KEY,
        savings=pl.when(c("first_problem").is_null()).then("savings"),
        person_years="person_years",
        compliant=COMPLIANT,
        terminated=ENDS_THIS_YEAR,
        provisional="provisional",
        revised=c("savings") != c("published_savings"),
        first_problem="first_problem",
    )


def _history_without_agreement(years: pl.DataFrame) -> pl.DataFrame:
    """Totals can stand behind prior savings even where the input lacks their agreement."""
    rows = years.filter(c("agreement_start").is_null()).with_columns(
        quality_standard="supplied_quality_standard"
    )
    return rows.select(
        *KEY,
        savings=c("supplied_total_benchmark") - c("supplied_total_expenditure"),
        person_years="supplied_person_years",
        compliant=COMPLIANT,
        terminated=False,
        provisional=False,
        revised=False,
        first_problem=pl.when(~_HAS_TOTALS).then(pl.lit("it has neither supplied totals nor an agreement")),
    ).cast(pl.Schema(HISTORY_SCHEMA))


def _conclude(years: pl.DataFrame, determined: Result, notes: pl.DataFrame) -> pl.DataFrame:
    """Attach problems, caveats and status, and withhold the amount wherever there is a problem."""
    # An ACO-year with no agreement never reached the formulas, but must still be reported.
    stranded = years.filter("reconciled").join(determined.table, on=KEY, how="anti")
    table = pl.concat([determined.table, stranded], how="diagonal_relaxed").sort(KEY)
    notes = pl.concat([notes, determined.notes])
    # A row that is itself wrong makes every later complaint about it noise.
    malformed = (_IS_PROBLEM & (c("topic") == "year")).any().over(KEY)
    summary = (
        _needed(notes, table)
        .filter(~malformed | (c("topic") == "year"))
        .group_by(KEY)
        .agg(
            problems=c("message").filter(_IS_PROBLEM).unique(maintain_order=True),
            caveats=c("message").filter(~_IS_PROBLEM).unique().sort(),
            kinds=c("kind").unique(),
        )
    )
    about_prior = (
        notes.filter(c("topic") == "prior_savings")
        .group_by(KEY)
        .agg(
            prior_savings_caveats=c("message").unique().sort(),
            prior_savings_is_estimate=(c("kind") == "estimate").any(),
        )
    )
    no_text = pl.lit([], pl.List(pl.String))
    unexplained = pl.concat_list(pl.format("{}: the figures given do not lead to an amount", "year_place"))
    table = table.join(summary, on=KEY, how="left", maintain_order="left").join(
        about_prior, on=KEY, how="left", maintain_order="left"
    )
    table = table.with_columns(c("problems", "caveats", "kinds", "prior_savings_caveats").fill_null(no_text))
    no_result = c("amount").is_null() | c("savings_rate").is_null() | c("minimum_savings_rate").is_null()
    table = table.with_columns(
        problems=pl.when((c("problems").list.len() == 0) & no_result).then(unexplained).otherwise("problems")
    )
    return table.with_columns(
        pl.when(c("problems").list.len() == 0).then(c("amount", "outcome", "reason")),
        status=pl.coalesce(
            *(
                pl.when(c("kinds").list.contains(kind)).then(pl.lit(kind))
                for kind in ("provisional", "estimate")
            ),
            pl.lit("final"),
        ),
        history_only=_history_only(table),
    ).drop("kinds")


def _history_only(table: pl.DataFrame) -> pl.Expr:
    """Bare totals that stand behind a later adjustment were never meant to be determined themselves."""
    start = c("agreement_start").dt.year()
    used = table.filter(HAS_HISTORY).select(
        aco_id="prior_savings_from", performance_year=pl.int_ranges(start - 3, start, dtype=pl.Int64)
    )
    is_used = pl.struct("aco_id", "performance_year").is_in(
        used.explode("performance_year").to_struct().implode()
    )
    bare = c("agreement_start").is_null() | (c("quality_standard").is_null() & c("quality_score").is_null())
    return is_used & _HAS_TOTALS & bare & ~c("repeated") & (c("problems").list.len() > 0)
