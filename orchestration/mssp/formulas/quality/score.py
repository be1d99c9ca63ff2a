"""Quality for every ACO-year, under the section that governs it."""

from dataclasses import dataclass

import polars as pl

from mssp.formulas.quality.common import TOPIC, place, rows_of
from mssp.formulas.quality.cut_points import derive_cut_points, measure_set
from mssp.formulas.quality.domains import DOMAIN_POINTS, DOMAIN_SCORES
from mssp.formulas.quality.faults import reporting_faults
from mssp.formulas.quality.improvement import IMPROVEMENT
from mssp.formulas.quality.measured import score_measures
from mssp.formulas.quality.measures import MEASURES
from mssp.formulas.quality.mips_score import REPORTING, SCORE
from mssp.formulas.quality.mips_standard import STANDARD, assess_reporting
from mssp.formulas.quality.overall import OVERALL
from mssp.formulas.quality.published import DOMAINS_SCHEMA, MEASURES_SCHEMA, SCORES_SCHEMA, stacked
from mssp.formulas.quality.status import FIRST_MIPS_YEAR, STATUS, assess_status
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import NOTES_SCHEMA, Note, Result, combine, notes_on
from mssp.schemas.common import KEY

SHEETS = (STATUS, MEASURES, IMPROVEMENT, DOMAIN_POINTS, DOMAIN_SCORES, OVERALL, REPORTING, SCORE, STANDARD)

_FIRST_ALTERNATIVE_YEAR = 2023
# All that the worksheet shows for a row of CMS's results file, whose score and standard are CMS's own.
_HEADLINE_STEPS = ("score_before_bonus", "quality_score", "quality_standard", "quality_standard_as_computed")

_year, _kind = pl.col("performance_year"), pl.col("kind")
_under_mips = _year >= FIRST_MIPS_YEAR


@dataclass(frozen=True)
class Quality:
    scores: Result
    measures: pl.DataFrame
    domains: pl.DataFrame
    # Those derived from observed rates, by year and measure.
    cut_points: pl.DataFrame


def _misplaced(years: pl.DataFrame, tables: Tables) -> list[pl.DataFrame]:
    """Notes on rows that belong to the other section's years."""
    notes = []
    for table, unused, instead in (
        ("quality_measures", _under_mips, "quality_reporting"),
        ("quality_composite_parts", _under_mips, "quality_reporting"),
        ("quality_reporting", ~_under_mips, "quality_measures"),
    ):
        rows = tables[table].filter(unused)
        if rows.height:
            first = rows_of(years, rows).sort("source_file", "source_row").unique(KEY, keep="first")
            message = pl.format(f"{{}}: not used, as {{}} is scored from {instead}", place(table), _year)
            notes.append(notes_on(first, TOPIC, [Note("problem", unused, message)]))
    return notes


def _weighed(gaps: pl.DataFrame, faults: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    """A gap is a problem only where it leaves no result. A fault is one unless the figures are CMS's own."""
    settled = pl.col("quality_score").is_not_null() & pl.col("quality_standard").is_not_null()
    superseded = (_kind == "estimate") & pl.col("supplied_quality_score").is_not_null()
    gaps = (
        gaps.join(years, on=KEY)
        .filter(~pl.col("from_results"), pl.col("reconciled"), ~superseded)
        .with_columns(kind=pl.when(settled & (_kind == "problem")).then(pl.lit("caveat")).otherwise(_kind))
    )
    faults = faults.join(years, on=KEY).with_columns(
        kind=pl.when(settled & pl.col("from_results")).then(pl.lit("caveat")).otherwise(_kind)
    )
    no_alternative = Note(
        "problem",
        (pl.col("supplied_quality_standard") == "alternative") & (_year < _FIRST_ALTERNATIVE_YEAR),
        f"performance_years has the quality_standard `alternative`, which began in {_FIRST_ALTERNATIVE_YEAR}",
    )
    notes = stacked(NOTES_SCHEMA, [gaps, faults, notes_on(years, TOPIC, [no_alternative])])
    return notes.unique().sort(*KEY, "kind", "message")


def score_quality(years: pl.DataFrame, tables: Tables) -> Quality:
    """Score each row of `years`. Give an ACO's earlier years too: the bonus looks back past a disaster."""
    status = assess_status(years, tables)
    measures = measure_set(tables)
    derived = derive_cut_points(measures, tables)
    to_2020, from_2021 = status.table.filter(~_under_mips), status.table.filter(_under_mips)

    # A section with no year to score is skipped, which halves the time of a what-if.
    measured = [score_measures(to_2020, measures, derived, tables)] if to_2020.height else []
    reported = [assess_reporting(from_2021, tables)] if from_2021.height else []
    overall = [*(part.overall for part in measured), *reported]
    by_measure, by_domain = [part.measures for part in measured], [part.domains for part in measured]

    scores = stacked(SCORES_SCHEMA, [result.table for result in overall])
    scores = years.select(KEY).join(scores, on=KEY, how="left", maintain_order="left")
    whole = combine(scores, status, *by_measure, *by_domain, *overall)
    facts = rows_of(from_2021, tables["quality_reporting"])
    notes = _weighed(
        pl.concat([whole.notes, *_misplaced(years, tables)]),
        pl.concat([reporting_faults(facts), *(part.faults for part in measured)]),
        years.join(scores.select(*KEY, "quality_score", "quality_standard"), on=KEY),
    )
    worksheet = (
        whole.worksheet.join(years.lazy().select(*KEY, "from_results"), on=KEY)
        .filter(~pl.col("from_results") | pl.col("step").is_in(_HEADLINE_STEPS))
        .drop("from_results")
        .sort(*KEY, "position")
    )
    return Quality(
        Result(scores, worksheet, notes),
        stacked(MEASURES_SCHEMA, [result.table for result in by_measure]),
        stacked(DOMAINS_SCHEMA, [result.table for result in by_domain]),
        derived,
    )
