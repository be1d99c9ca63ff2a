"""CMS's public results files, 2013 on, as rows of the input tables. CMS's answers are kept apart."""

from dataclasses import dataclass, replace

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.results.assumed import assumptions
from mssp.readers.cms.results.columns import (
    COLUMNS,
    MISSING_MARKS,
    TRACK_FLAGS,
    TYPES,
    of_kind,
    population_columns,
)
from mssp.readers.cms.results.layouts import with_common_names
from mssp.readers.cms.results.quality import is_quality_column, quality_tables
from mssp.readers.cms.results.years import HALVED, year_of
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.common import BENCHMARK_YEARS
from mssp.schemas.table import PROVENANCE

c = pl.col
_YEAR = c("performance_year")
_START = c("current_start_date")
# What CMS could recoup from the year's payment, under the earlier models or as advance investment payments.
_ADVANCE = pl.coalesce("aipbalance", "adv_pay_amt")
_PLACE = ("aco_id", "performance_year", "period_start", *PROVENANCE)


@dataclass(frozen=True)
class Release:
    """One results file."""

    grid: Grid
    # Its rows, by the name of their table.
    tables: dict[str, pl.DataFrame]
    warnings: list[str]


def read_results(grid: Grid) -> Release:
    named = with_common_names(grid)
    quality = [name for name in named.names if is_quality_column(name)]
    columns = {column.name: column for column in (*COLUMNS, *of_kind("rate", quality))}
    parsed = parse_columns(_full_scores_written_out(named), columns, missing_marks=MISSING_MARKS)
    if parsed.problems:
        raise InputError(parsed.problems)
    rows, warnings = parsed.frame, parsed.warnings
    rows = rows.with_columns(year_guessed=False, score_rounding=_score_rounding(named, rows))
    if rows["year"].has_nulls():
        told = year_of(grid, rows)
        rows = rows.with_columns(
            c("year").fill_null(told.year), year_guessed=c("year").is_null() & told.guessed
        )
        warnings = [*warnings, *told.warnings]
    rows = _interpreted(
        rows.rename({"year": "performance_year"}), has_track_1="current_track_1" in named.names
    )
    untracked = rows.filter(c("track").is_null())["source_row"]
    if untracked.len():
        raise InputError(
            row_messages(grid.place, untracked, lambda _: "the row does not show exactly one track.")
        )
    tables = {
        "agreements": rows.select(
            *_PLACE, "aco_name", start_date=_START, entry=c("agree_type").fill_null("initial")
        ),
        "performance_years": _performance_years(rows),
        "populations": _populations(rows),
        "results_facts": _facts(rows),
        "results_answers": _answers(rows),
        "input_assumptions": assumptions(rows, named.names),
    }
    return Release(grid, tables | quality_tables(rows.select(*_PLACE, "quality_score", *quality)), warnings)


def _score_rounding(grid: Grid, rows: pl.DataFrame) -> pl.Expr:
    """Half of the last digit of the file's quality scores, as a fraction."""
    # The scores of 2013 are 0 or 1, for reporting, and are exact.
    if rows["qualscore"].drop_nulls().is_in([0.0, 1.0, 100.0]).all():
        return pl.lit(None, pl.Float64)
    places = grid.frame.select(c("qualscore").str.extract(r"[.,](\d+)").str.len_chars().max()).item() or 0
    in_percent = rows.select(c("qualscore").max() > 1).item()
    return pl.lit(0.5 * 10.0 ** -(places + (2 if in_percent else 0)))


def _full_scores_written_out(grid: Grid) -> Grid:
    """A reporting-only year earns a full score, which 2014's file writes as P4R."""
    if "qualscore" not in grid.names:
        return grid
    score = c("qualscore")
    is_full = score.str.to_uppercase() == "P4R"
    in_percent = (score.str.strip_chars("% ").cast(pl.Float64, strict=False) > 1).any()
    full = pl.when(in_percent).then(pl.lit("100")).otherwise(pl.lit("1"))
    return replace(
        grid, frame=grid.frame.with_columns(qualscore=pl.when(is_full).then(full).otherwise(score))
    )


def _interpreted(rows: pl.DataFrame, has_track_1: bool) -> pl.DataFrame:
    flagged = pl.coalesce(pl.when(flag).then(pl.lit(track)) for flag, track in TRACK_FLAGS.items())
    flags = pl.sum_horizontal(list(TRACK_FLAGS))
    # The file of 2013 flags Track 2 alone.
    unflagged = pl.when(~c("current_track_2") & (not has_track_1) & (_YEAR == 2013)).then(pl.lit("1"))
    score = c("qualscore") / pl.when(c("qualscore").max() > 1).then(100).otherwise(1)
    # Files write the MSR as a fraction or a percent. No fraction is above 0.122, and no percent below 0.5.
    msr = (c("minsavperc") / pl.when(c("minsavperc") > 0.2).then(100).otherwise(1)).round(8)
    in_2019 = _YEAR == 2019
    july = in_2019 & (_START.dt.month() == 7) & (_START.dt.year() == 2019)
    # A re-export can lack the six-month flag.
    six_months = in_2019 & (july | pl.coalesce("participation_six_months", HALVED, False))
    return rows.with_columns(
        period_start=pl.when(july).then(_START),
        track=pl.coalesce("current_track", pl.when(flags == 1).then(flagged), unflagged),
        quality_score=pl.coalesce(score.round(12), pl.when(_YEAR <= 2015).then(1.0)),
        msr=msr,
        six_months=six_months,
        to_whole_year=pl.when(six_months & HALVED.fill_null(True)).then(2).otherwise(1),
    )


def _performance_years(rows: pl.DataFrame) -> pl.DataFrame:
    # To 2015 the only sign of a failed standard is a zero sharing rate.
    early_pass = (c("quality_score") > 0) & (c("finalsharerate") != 0).fill_null(True)
    passed = pl.coalesce("met_qps", pl.when(_YEAR <= 2015).then(early_pass))
    first_year = pl.when((_YEAR == 2013) & (_START.dt.year() == 2012)).then(25 - _START.dt.month())
    first_track2 = c("initial_start_date").dt.year().clip(2013)
    return rows.select(
        *_PLACE,
        "track",
        "quality_score",
        "guardrail",
        months=pl.when("six_months").then(6).otherwise(first_year),
        track_year=pl.when("initial_track_2", "current_track_2").then(_YEAR - first_track2 + 1),
        assigned_beneficiaries="n_ab",
        person_years="n_ab_year_py",
        total_benchmark=c("abtotbnchmk") * c("to_whole_year"),
        total_expenditure=c("abtotexp") * c("to_whole_year"),
        # PosRegAdj was a flag until 2022.
        regional_adjustment=pl.coalesce("regadj", pl.when(_YEAR >= 2022).then("posregadj")),
        prior_savings_adjustment=pl.when(_START.dt.year() == 2016).then("prior_sav_adj"),
        quality_standard=pl.when(passed)
        .then(pl.lit("met"))
        .when("met_altqps")
        .then(pl.lit("alternative"))
        .when(~passed)
        .then(pl.lit("failed")),
        advance_outstanding=pl.when(_ADVANCE > 0).then(_ADVANCE),
        assignment_method=c("assign_type").str.to_lowercase().str.extract("^(prospective|retrospective)$"),
        low_revenue=c("rev_exp_cat") == "low revenue",
        entity_in_disaster_area=c("disaffqual") == 1,
    )


def _populations(rows: pl.DataFrame) -> pl.DataFrame:
    # The file of 2013 has no benchmark-year spending, and its labels cannot be trusted.
    rows = rows.filter(_YEAR > 2013)
    return pl.concat(
        rows.select(
            *_PLACE,
            period=pl.lit(period),
            enrollment_type=pl.lit(enrollment_type),
            **population_columns(period, enrollment_type),
        )
        for period in (*BENCHMARK_YEARS, "PY")
        for enrollment_type in TYPES
    )


def _facts(rows: pl.DataFrame) -> pl.DataFrame:
    msr = c("msr")
    flat = {0.0: "0", 0.005: "0.005", 0.01: "0.01", 0.015: "0.015", 0.02: "0.02"}
    return rows.select(
        *_PLACE,
        year_msr_election=pl.when(msr.is_not_null()).then(msr.replace_strict(flat, default="variable")),
        revenue_limited="revlosslimit",
        score_rounding="score_rounding",
        published_relief=pl.when(c("disadj") != 0).then("disadj"),
        published_savings=(c("abtotbnchmk") - c("abtotexp")) * c("to_whole_year"),
        left_mid_year=pl.coalesce("impact_mid_year_termination", "prorate_shared_losses"),
    )


def _answers(rows: pl.DataFrame) -> pl.DataFrame:
    paid, owed = c("earnshrsavings"), c("owelosses").abs()
    return rows.select(
        *_PLACE,
        amount=pl.coalesce("earnsaveloss", paid - owed, paid, -owed),
        prior_savings_adjustment="priorsavadj",
        applied_adjustment="finaladjcat",
        historical_benchmark="histbnchmk",
        advance_recouped=pl.when(_ADVANCE > 0).then(pl.coalesce("aiprecoup", "adv_pay_recoup")),
        advance_carried_forward=pl.when(_ADVANCE > 0).then("aipowe"),
    )
