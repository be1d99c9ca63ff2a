"""CMS's public results files, 2013 on, as rows of the input tables. CMS's answers are kept apart."""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.results.layouts import with_common_names, year_of
from mssp.readers.cms.results.quality import is_quality_column, quality_tables
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.common import ACO_ID, BENCHMARK_YEARS, PERIODS, TRACKS
from mssp.schemas.financial import AGREEMENTS, TRACK_ALIASES
from mssp.schemas.table import PROVENANCE, Column, Kind

c = pl.col
_MISSING = ("*", ".", "-", "^", "~", "/")
_TRACK_FLAGS = {
    "current_track_1": "1",
    "current_track_2": "2",
    "current_track_3": "3",
    "current_track_1_plus": "1+",
    **{f"current_basic_{level.lower()}": level for level in "ABCDE"},
    "current_enhanced": "ENHANCED",
}
# How each enrollment type is spelt in the spending and score columns, and in the person-year columns.
_TYPES = {
    "esrd": ("esrd", "esrd"),
    "disabled": ("dis", "dis"),
    "aged_dual": ("agdu", "aged_dual"),
    "aged_non_dual": ("agnd", "aged_nondual"),
}


def _population_columns(period: str, enrollment_type: str) -> dict[str, str]:
    short, long = _TYPES[enrollment_type]
    return {
        "person_years": f"n_ab_year_{long}_{period.lower()}",
        "per_capita_expenditure": f"per_capita_exp_all_{short}_{period.lower()}",
        "hcc_score": f"cms_hcc_riskscore_{short}_{period.lower()}",
        "demographic_score": f"demog_riskscore_{short}_{period.lower()}",
    }


def _columns(kind: Kind, names: Iterable[str], required: bool = False) -> list[Column]:
    return [Column(name, kind, "", required) for name in names]


_ENTRY = next(column for column in AGREEMENTS.columns if column.name == "entry")
_COLUMNS = [
    ACO_ID,
    replace(_ENTRY, name="agree_type", required=False),
    Column("current_track", "choice", "", choices=TRACKS, aliases=TRACK_ALIASES),
    Column("rev_exp_cat", "choice", "", choices=("low revenue", "high revenue")),
    Column(
        "finaladjcat",
        "choice",
        "",
        choices=("none", "regional", "prior_savings", "health_equity"),
        aliases={
            "no adjustment": "none",
            "regional adjustment": "regional",
            "prior savings adjustment": "prior_savings",
            "health equity benchmark adjustment": "health_equity",
            "population adjustment": "health_equity",
            "heba": "health_equity",
        },
    ),
    *_columns("text", ["aco_name"]),
    *_columns("date", ["current_start_date"], required=True),
    *_columns("date", ["initial_start_date"]),
    *_columns("integer", ["year", "n_ab"]),
    *_columns(
        "dollars",
        [
            "abtotbnchmk",
            "abtotexp",
            "disadj",
            "regadj",
            "posregadj",
            "prior_sav_adj",
            "per_capita_exp_total_py",
        ],
    ),
    *_columns("dollars", ["earnsaveloss", "earnshrsavings", "owelosses", "priorsavadj", "histbnchmk"]),
    *_columns("rate", ["qualscore", "minsavperc", "finalsharerate", "n_ab_year_py"]),
    *_columns(
        "boolean", [*_TRACK_FLAGS, "initial_track_2", "met_qps", "met_altqps", "guardrail", "revlosslimit"]
    ),
    *_columns(
        "boolean", ["participation_six_months", "prorate_shared_losses", "impact_mid_year_termination"]
    ),
    *_columns("rate", ["disaffqual"]),
    *(
        Column(name, "dollars" if figure == "per_capita_expenditure" else "number", "")
        for period in PERIODS
        for enrollment_type in _TYPES
        for figure, name in _population_columns(period, enrollment_type).items()
    ),
]

_YEAR = c("performance_year")
_START = c("current_start_date")
_PLACE = ("aco_id", "performance_year", "period_start", *PROVENANCE)


def read_results(grid: Grid) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """Rows by table name, and warnings."""
    named = with_common_names(grid)
    quality = [name for name in named.names if is_quality_column(name)]
    columns = {column.name: column for column in (*_COLUMNS, *_columns("rate", quality))}
    parsed = parse_columns(_full_scores_written_out(named), columns, missing_marks=_MISSING)
    if parsed.problems:
        raise InputError(parsed.problems)
    rows, warnings = parsed.frame, parsed.warnings
    if rows["year"].has_nulls():
        year, doubts = year_of(grid, rows["current_start_date"])
        rows, warnings = rows.with_columns(c("year").fill_null(year)), [*warnings, *doubts]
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
    }
    return tables | quality_tables(rows.select(*_PLACE, "quality_score", *quality)), warnings


def _full_scores_written_out(grid: Grid) -> Grid:
    """A reporting-only year earns a full score, which 2014's file writes as P4R."""
    if "qualscore" not in grid.names:
        return grid
    score = c("qualscore")
    blanked = pl.when(score.str.to_uppercase() != "P4R").then(score)
    return replace(grid, frame=grid.frame.with_columns(blanked))


def _interpreted(rows: pl.DataFrame, has_track_1: bool) -> pl.DataFrame:
    flagged = pl.coalesce(pl.when(flag).then(pl.lit(track)) for flag, track in _TRACK_FLAGS.items())
    flags = pl.sum_horizontal(list(_TRACK_FLAGS))
    # The file of 2013 flags Track 2 alone.
    unflagged = pl.when(~c("current_track_2") & (not has_track_1) & (_YEAR == 2013)).then(pl.lit("1"))
    score = c("qualscore") / pl.when(c("qualscore").max() > 1).then(100).otherwise(1)
    in_2019 = _YEAR == 2019
    july = in_2019 & (_START.dt.month() == 7) & (_START.dt.year() == 2019)
    # A re-export can lack the six-month flag, but halved totals show against the unhalved per capita figure.
    halved = c("abtotexp") / (c("per_capita_exp_total_py") * c("n_ab_year_py")) < 0.75
    six_months = in_2019 & (july | pl.coalesce("participation_six_months", halved, False))
    return rows.with_columns(
        period_start=pl.when(july).then(_START),
        track=pl.coalesce("current_track", pl.when(flags == 1).then(flagged), unflagged),
        quality_score=pl.coalesce(score.round(12), pl.when(_YEAR <= 2015).then(1.0)),
        six_months=six_months,
        to_whole_year=pl.when(six_months & halved.fill_null(True)).then(2).otherwise(1),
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
            **_population_columns(period, enrollment_type),
        )
        for period in (*BENCHMARK_YEARS, "PY")
        for enrollment_type in _TYPES
    )


def _facts(rows: pl.DataFrame) -> pl.DataFrame:
    # Files write the MSR as a fraction or a percent. No fraction is above 0.122, and no percent below 0.5.
    msr = (c("minsavperc") / pl.when(c("minsavperc") > 0.2).then(100).otherwise(1)).round(8)
    flat = {0.0: "0", 0.005: "0.005", 0.01: "0.01", 0.015: "0.015", 0.02: "0.02"}
    return rows.select(
        *_PLACE,
        year_msr_election=pl.when(msr.is_not_null()).then(msr.replace_strict(flat, default="variable")),
        revenue_limited="revlosslimit",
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
    )
