"""Each period's per capita figures: supplied where they are, otherwise from claims and county files."""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.expenditures.regional import regional_figures
from mssp.formulas.sheets.citations import by_method, by_track
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Cite, Note, Result, Sheet, Step, Unit, notes_on
from mssp.formulas.years.agreements import with_agreement
from mssp.formulas.years.periods import GRAIN
from mssp.formulas.years.years import with_period_start
from mssp.schemas.common import KEY, PERIODS

# The small tables that the dbt claims models give, by model name.
Claims = Mapping[str, pl.DataFrame]

c = pl.col
_IS_PY = c("period") == "PY"
_RISK = by_track("(a)(1)-(3)", track1="(a)(1)-(3)", basic="(a)(1)-(2)")
_PAYMENTS = by_track("(a)(6)", track1="(a)(6)", basic="(a)(5)")
_TRUNCATION = by_track("(a)(4)", track1="(a)(4)", basic="(a)(3)")
_COMPLETION = by_track("(a)(5)", track1="(a)(5)", basic="(a)(4)")
_REGION = by_method(None, "(e)-(f)", "(c)-(d)", "425.654")
_COUNTIES = "county figures weighted by the ACO's person-years"


def _from_claims(name: str, unit: Unit, citation: Cite, formula: str) -> Step:
    return Step(name, unit, citation, formula, c(f"our_{name}"), per_type=True)


def _figure(name: str, unit: Unit, citation: str | Cite, formula: str) -> Step:
    return Step(name, unit, citation, formula, c(f"our_{name}"), per_type=True, suppliable=True)


def _national(name: str, unit: Unit, citation: Cite, meaning: str, when: pl.Expr) -> Step:
    origin = pl.when(c(name).is_null()).then(pl.lit("computed")).otherwise(pl.lit("supplied"))
    value = pl.coalesce(name, f"our_{name}")
    return Step(f"{name}_used", unit, citation, meaning, value, when=when, per_type=True, origin=origin)


_HAS_CLAIMS = c("our_paid_amount").is_not_null()
_FIGURES = (
    _figure("person_years", "person_years", _TRUNCATION, "eligible months / 12"),
    _figure(
        "per_capita_expenditure",
        "per_capita",
        _COMPLETION,
        "(untruncated_expenditure - truncated_amount) x completion factor / person_years",
    ),
    _figure("hcc_score", "factor", _RISK, "mean HCC score, by person-years"),
    _figure("demographic_score", "factor", _RISK, "mean demographic score, by person-years"),
    _figure("new_person_years", "person_years", _RISK, "eligible months of the newly assigned / 12"),
    _figure("new_hcc_score", "factor", _RISK, "mean HCC score of the newly assigned"),
    _figure("continuing_hcc_score", "factor", _RISK, "mean HCC score of the continuously assigned"),
    _figure("continuing_demographic_score", "factor", _RISK, "their mean demographic score"),
    _figure("regional_per_capita", "per_capita", _REGION, f"risk-adjusted {_COUNTIES}"),
    _figure("market_share", "rate", "425.601(a)(5)(v), 425.652(a)(5)(v)", _COUNTIES),
    _figure("regional_hcc_score", "factor", "425.655(c)", _COUNTIES),
    _figure("regional_demographic_score", "factor", "425.655(c)", _COUNTIES),
)
FIGURES = tuple(step.name for step in _FIGURES)
_FROM_LISTS = ("person_years", "hcc_score", "demographic_score", "new_person_years")

SHEET = Sheet(
    "Expenditures",
    10,
    "populations",
    (
        _from_claims("paid_amount", "dollars", _PAYMENTS, "net Parts A and B payments in eligible months"),
        _from_claims(
            "sequestration_added", "dollars", _PAYMENTS, "payments / (1 - sequestration) - payments"
        ),
        _from_claims("ime_dsh_removed", "dollars", _PAYMENTS, "IME, DSH and uncompensated care"),
        _from_claims("other_payments", "dollars", _PAYMENTS, "demonstration and pilot payments"),
        _from_claims(
            "untruncated_expenditure",
            "dollars",
            _PAYMENTS,
            "paid_amount + sequestration_added - ime_dsh_removed + other_payments",
        ),
        _national("truncation_threshold", "per_capita", _TRUNCATION, "national 99th percentile", _HAS_CLAIMS),
        _from_claims("truncated_amount", "dollars", _TRUNCATION, "annualized spending past the threshold"),
        _national("completion_factor", "factor", _COMPLETION, "for three months of run-out", _HAS_CLAIMS),
        *_FIGURES,
        Step(
            "regional_suppressed_share",
            "rate",
            _REGION,
            "share of person-years in counties with no usable figure",
            c("our_regional_suppressed_share"),
            when=c("supplied_regional_per_capita").is_null(),
            per_type=True,
        ),
        _national(
            "national_per_capita",
            "per_capita",
            by_method("(a)(5)", "(c)(5)", "(a)(5)(ii)", "(a)(5)(ii)"),
            "national per capita spending",
            pl.lit(True),
        ),
    ),
    item="period",
    # A results file's own figures say nothing new until national ones let a benchmark be built on them.
    shown=~c("from_results") | (_HAS_CLAIMS | c("national_per_capita_used").is_not_null()).any().over(KEY),
)


def build_populations(
    years: pl.DataFrame, periods: pl.DataFrame, agreements: pl.DataFrame, claims: Claims, tables: Tables
) -> Result:
    """One row per ACO-year, period and enrollment type."""
    frame = _left(periods, _supplied(periods, agreements, tables), GRAIN)
    frame = _left(frame, years.select(*KEY, "track", "method", "from_results"), KEY)
    frame = _left(frame, _ours(claims["truncated_expenditures"]), GRAIN)
    sized = frame.select(
        *GRAIN, "calendar_year", person_years=pl.coalesce("supplied_person_years", "our_person_years")
    )
    regional = regional_figures(sized, claims["county_person_years"], tables)
    frame = _left(frame, _ours(regional.select(*GRAIN, "^regional_.*$", "market_share")), GRAIN)
    result = SHEET.run(_with_computed_national(frame, claims["national_expenditures"], tables))
    table = result.table.with_columns(
        national_per_capita="national_per_capita_used",
        national_truncated_per_capita=pl.coalesce(
            "national_truncated_per_capita", "national_per_capita", "our_national_truncated_per_capita"
        ),
    )
    return Result(table, result.worksheet, _notes(table, claims["data_quality"]))


def _left(frame: pl.DataFrame, other: pl.DataFrame, on: tuple[str, ...]) -> pl.DataFrame:
    return frame.join(other, on=on, how="left", maintain_order="left")


def _ours(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.select(*GRAIN, pl.exclude(GRAIN).cast(pl.Float64).name.prefix("our_"))


def _supplied(periods: pl.DataFrame, agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """The populations table, with benchmark-year cells carried forward within their agreement."""
    agreements = agreements.select("aco_id", "agreement_start")
    stated = with_agreement(with_period_start(tables["populations"], agreements), agreements, "period_start")
    wanted = periods.select(*GRAIN, "agreement_start")
    rows = pl.concat([stated.select(*wanted.columns, *FIGURES), wanted], how="diagonal")
    carried = ("aco_id", "agreement_start", "period", "enrollment_type", pl.when(_IS_PY).then("period_start"))
    return (
        rows.sort("period_start", maintain_order=True)
        .select(*GRAIN, c(FIGURES).forward_fill().over(carried).name.prefix("supplied_"))
        .unique(GRAIN, keep="last")
    )


def _with_computed_national(frame: pl.DataFrame, national: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    computed = national.select(
        "enrollment_type",
        "population",
        "performance_year",
        "calendar_year",
        our_national_per_capita=c("per_capita_expenditure").cast(pl.Float64),
        our_national_truncated_per_capita=c("truncated_per_capita_expenditure").cast(pl.Float64),
    )
    population = pl.when(c("performance_year") >= 2017).then(pl.lit("assignable")).otherwise(pl.lit("all"))
    return _left(
        frame.with_columns(population=population),
        computed,
        ("performance_year", "calendar_year", "enrollment_type", "population"),
    )


def _notes(table: pl.DataFrame, data_quality: pl.DataFrame) -> pl.DataFrame:
    """A doubt about the claims, or about the list, bears only on a period that takes a figure from them."""
    ours = {
        name: (c(f"supplied_{name}").is_null() & c(f"our_{name}").is_not_null()).any() for name in _FROM_LISTS
    }
    used = table.group_by(*KEY, "period").agg(
        claims=(c("supplied_per_capita_expenditure").is_null() & (c("our_person_years") > 0)).any(),
        list=pl.any_horizontal(ours.values()),
    )
    about_list = c("check_name").str.contains("^(stand_in_list|blank_)")
    doubts = data_quality.filter(c("severity") != "info").join(
        used, on=[*KEY, "period"], maintain_order="left"
    )
    about_claims = pl.concat(
        doubts.filter(c("claims") | (c("list") & about_list), bears).select(
            *KEY, kind=c("severity").replace("warning", "caveat"), topic=pl.lit(topic), message="message"
        )
        for topic, bears in (("expenditure", _IS_PY), ("benchmark", ~_IS_PY | about_list))
    )
    share = (c("regional_suppressed_share") * c("person_years")).sum() / c("person_years").sum()
    by_period = table.with_columns(share=share.over(*KEY, "period"))
    message = pl.format(
        "{}: {}% of person-years are in suppressed county cells, so the regional figures are estimates.",
        "period",
        (c("share") * 100).round(2),
    )
    suppressed = notes_on(
        by_period, "benchmark", [Note("estimate", (c("share") > 0) & c("share").is_finite(), message)]
    )
    return pl.concat([about_claims, suppressed], how="diagonal_relaxed")


def side_by_side(years: pl.DataFrame, populations: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO-year and enrollment type, with each period's figures as by1_..., py_... columns."""
    columns = (*FIGURES, "calendar_year", "national_per_capita", "national_truncated_per_capita")
    marks = {
        "listed": c("our_person_years").is_not_null(),
        "threshold": c("truncation_threshold_used").fill_null(c("truncation_threshold")),
        "listed_beneficiaries": c("our_assigned_beneficiaries"),
        "has_claims": _HAS_CLAIMS,
    }
    wide = populations.filter(_IS_PY).select(*KEY, "enrollment_type")
    # Every period has the same rows in the same order, so they stack without a join.
    for period in PERIODS:
        figures = populations.filter(c("period") == period).select(*columns, **marks)
        wide = wide.hstack(figures.select(pl.all().name.prefix(f"{period.lower()}_")))
    return _left(wide, years, KEY)


def needs(period: str, figure: str, when: pl.Expr) -> Note:
    """The problem to report when a period's figure is wanted and absent."""
    prefix = period.lower()
    value, year = c(f"{prefix}_{figure}"), c(f"{prefix}_calendar_year")
    if figure.startswith("national_"):
        message = pl.format("national has no per_capita_expenditure for {}, {}", year, "enrollment_type")
        return Note("problem", when & value.is_null(), message)
    no_row = pl.format(f"populations has no {figure} for {period} ({{}}), {{}}", year, "enrollment_type")
    listed, people = c(f"{prefix}_listed"), c(f"{prefix}_person_years")
    if figure == "per_capita_expenditure":
        no_row = (
            pl.when(people == 0)
            .then(no_row + ", and that year had no such beneficiaries")
            .when(listed & c(f"{prefix}_threshold").is_null())
            .then(pl.format("national has no truncation_threshold for {}, {}", year, "enrollment_type"))
            .when(listed)
            .then(no_row + ", and there are no claims for that year")
            .otherwise(no_row)
        )
    # One line for a period that is wholly absent says more than one for each of its cells.
    nothing = (people.is_null() & c(f"{prefix}_per_capita_expenditure").is_null()).all().over(KEY)
    no_period = pl.format(
        f"populations has no rows for {period} ({{}}), and there is no assignment list for it", year
    )
    # Only claims can show that people truly cost nothing. Any other zero stands where a blank should.
    truly_zero = (
        (people > 0) & c(f"{prefix}_has_claims") if figure == "per_capita_expenditure" else pl.lit(False)
    )
    is_count = figure.endswith(("person_years", "market_share"))
    absent = value.is_null() if is_count else value.is_null() | ((value == 0) & ~truly_zero.fill_null(False))
    if figure == "person_years":
        no_row += ". Write 0 for a type with nobody in it"
    return Note("problem", when & absent, pl.when(nothing).then(no_period).otherwise(no_row))
