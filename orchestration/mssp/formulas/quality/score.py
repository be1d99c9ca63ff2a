"""Quality for every ACO-year, under the section that governs it."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mssp.formulas.quality.assumptions import OF_ANY_YEAR, OF_RATES, without_idle
from mssp.formulas.quality.bounds import EXTREMES, with_worst_sized
from mssp.formulas.quality.common import TOPIC, place, rows_of
from mssp.formulas.quality.cut_points import derive_cut_points, measure_set
from mssp.formulas.quality.malformed import malformed_reporting
from mssp.formulas.quality.measured import Measured, score_measures
from mssp.formulas.quality.mips_score import EQUITY_POINTS, FLOOR_APPLIES, HAS_FACTS
from mssp.formulas.quality.mips_standard import (
    ALTERNATIVE_MET,
    MET_AT_ANY_SCORE,
    SCORE_COUNTS,
    assess_reporting,
)
from mssp.formulas.quality.published import DOMAINS_SCHEMA, MEASURES_SCHEMA, SCORES_SCHEMA, stacked
from mssp.formulas.quality.rates.advice import with_next_decile
from mssp.formulas.quality.rates.scoring import Rated, score_rates
from mssp.formulas.quality.status import FIRST_MIPS_YEAR, assess_status
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.notes import IS_PROBLEM, Problem, as_notes, notes_on
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result, combine
from mssp.schemas.common import KEY

c = pl.col
_FIRST_ALTERNATIVE_YEAR = 2023
# All that the worksheet shows for a row of CMS's results file, whose score and standard are CMS's own.
_HEADLINE_STEPS = ("score_before_bonus", "quality_score", "quality_standard", "quality_standard_as_computed")

_year, _floor = c("performance_year"), c("floor_score")
_score_given, _standard_given = c("supplied_quality_score"), c("supplied_quality_standard")
_GIVEN = c("has_input") | _score_given.is_not_null() | _standard_given.is_not_null()
_under_mips = _year >= FIRST_MIPS_YEAR


@dataclass(frozen=True)
class Quality:
    scores: Result
    # Those derived from observed rates, by year and measure.
    cut_points: pl.DataFrame
    # Problems with rows that are wrong in themselves.
    malformed: pl.DataFrame
    # The workings of each section, or None where it had nothing to score.
    measured: Measured | None
    rated: Rated | None
    reported: Result | None

    @cached_property
    def measures(self) -> pl.DataFrame:
        to_2020 = [self.measured.measures.table] if self.measured else []
        from_2021 = [with_next_decile(self.rated.measures)] if self.rated else []
        return stacked(MEASURES_SCHEMA, [*to_2020, *from_2021])

    @cached_property
    def domains(self) -> pl.DataFrame:
        return stacked(DOMAINS_SCHEMA, [self.measured.domains.table] if self.measured else [])


def _to_2020(scored: pl.DataFrame) -> pl.DataFrame:
    return scored.with_columns(
        has_input=holds(c("has_measures")),
        least_score=pl.when("disaster_affected").then(_floor),
        standard_if_reached="quality_standard",
        standard_if_short="quality_standard",
        fails_unless_affected=~holds(c("all_attained")),
        supplied_mips_quality_score=pl.lit(None, pl.Float64),
        percentile_met=pl.lit(None, pl.Boolean),
    )


def _from_2021(scored: pl.DataFrame) -> pl.DataFrame:
    short = choose(MET_AT_ANY_SCORE, "met", choose(ALTERNATIVE_MET, "alternative", "failed"))
    return scored.with_columns(
        has_input=HAS_FACTS,
        health_equity_points=pl.when(c("mips_quality_score").is_not_null()).then(EQUITY_POINTS),
        least_score=pl.when(FLOOR_APPLIES).then(_floor),
        score_for_standard=_floor,
        standard_if_reached=pl.coalesce(_standard_given, choose(SCORE_COUNTS, "met", short)),
        standard_if_short=pl.coalesce(_standard_given, short),
        fails_unless_affected=False,
    )


def _misplaced(years: pl.DataFrame, tables: Tables) -> list[pl.DataFrame]:
    """Problems with rows that belong to the other section's years."""
    notes = []
    for table, unused, instead in (
        ("quality_measures", _under_mips, "quality_rates or quality_reporting"),
        ("quality_composite_parts", _under_mips, "quality_rates or quality_reporting"),
        ("quality_rates", ~_under_mips, "quality_measures"),
        ("quality_reporting", ~_under_mips, "quality_measures"),
    ):
        rows = tables[table].filter(unused)
        if rows.height:
            first = rows_of(years, rows).sort("source_file", "source_row").unique(KEY, keep="first")
            message = pl.format(f"{{}}: not used, as {{}} is scored from {instead}", place(table), _year)
            notes.append(notes_on(first, TOPIC, [Problem(unused, message)]))
    return notes


def _weighed(gaps: pl.DataFrame, malformed: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    """A gap is a problem only where it leaves no result. A malformed row is one unless the figures are CMS's own."""
    settled = c("quality_score").is_not_null() & c("quality_standard").is_not_null()

    def softened(when: pl.Expr) -> pl.Expr:
        return pl.when(when & IS_PROBLEM).then(pl.lit("caveat")).otherwise("kind")

    # A gap that follows from a malformed row is noise.
    gaps = pl.concat([gaps.filter(~IS_PROBLEM), gaps.filter(IS_PROBLEM).join(malformed, on=KEY, how="anti")])
    from_cms = c("from_results") & _score_given.is_not_null() & _standard_given.is_not_null()
    gaps = (
        gaps.join(years, on=KEY)
        .filter(~from_cms, c("reconciled") | ~IS_PROBLEM)
        .with_columns(kind=softened(settled))
    )
    malformed = malformed.join(years, on=KEY).with_columns(kind=softened(settled & c("from_results")))
    no_alternative = Problem(
        (_standard_given == "alternative") & (_year < _FIRST_ALTERNATIVE_YEAR),
        f"performance_years has the quality_standard `alternative`, which began in {_FIRST_ALTERNATIVE_YEAR}",
    )
    notes = as_notes(gaps, malformed, notes_on(years, TOPIC, [no_alternative]))
    return notes.unique().sort(*KEY, "kind", "message")


def score_quality(years: pl.DataFrame, tables: Tables) -> Quality:
    """Score each row of `years`. Give an ACO's earlier years too: the bonus looks back past a disaster."""
    status = assess_status(years, tables)
    measures = measure_set(tables)
    derived = derive_cut_points(measures, tables)
    to_2020, from_2021 = status.table.filter(~_under_mips), status.table.filter(_under_mips)

    # A section with no year to score is skipped, which halves the time of a what-if.
    measured = rated = reported = None
    results, sections, gaps = [status], [], _misplaced(years, tables)
    malformed = [malformed_reporting(rows_of(from_2021, tables["quality_reporting"]))]
    if to_2020.height:
        measured = score_measures(to_2020, measures, derived, tables)
        results += [measured.measures, measured.domains, measured.overall]
        sections.append(_to_2020(measured.overall.table))
        malformed.append(measured.malformed)
    if from_2021.height:
        rated = score_rates(from_2021, tables)
        reported = assess_reporting(from_2021, rated.facts.table if rated else None, tables)
        results.append(reported)
        sections.append(_from_2021(reported.table))
        if rated:
            of_rates = as_notes(rated.facts.notes, notes_on(reported.table, TOPIC, OF_RATES))
            gaps.append(without_idle(of_rates, reported.table, of_rates=True))
            results.append(Result(rated.facts.table, rated.facts.worksheet, as_notes()))
            malformed.append(rated.malformed)

    scores = stacked(
        SCORES_SCHEMA, [section.with_columns(quality_given=_GIVEN, **EXTREMES) for section in sections]
    )
    scores = years.select(KEY).join(scores, on=KEY, how="left", maintain_order="left")
    whole = combine(scores, *results)
    for section in sections:
        gaps.append(without_idle(as_notes(whole.notes, notes_on(section, TOPIC, OF_ANY_YEAR)), section))
    outcomes = years.join(scores.select(*KEY, "quality_score", "quality_standard"), on=KEY)
    problems = as_notes(*malformed)
    notes = _weighed(as_notes(*gaps), problems, outcomes)
    said = notes.filter(~IS_PROBLEM).group_by(KEY).agg(caveats=c("message").unique().sort().str.join(" "))
    # One that the floor or the cap leaves without effect stays a caveat of the score alone.
    notes = notes.filter(c("quality_score_change").ne_missing(0))
    scores = with_worst_sized(scores, notes).join(said, on=KEY, how="left", maintain_order="left")
    worksheet = (
        whole.worksheet.join(years.lazy().select(*KEY, "from_results"), on=KEY)
        .filter(~c("from_results") | c("step").is_in(_HEADLINE_STEPS))
        .drop("from_results")
        .sort(*KEY, "position")
    )
    return Quality(Result(scores, worksheet, notes), derived, problems, measured, rated, reported)
