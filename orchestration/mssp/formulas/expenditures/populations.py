"""Each period's per capita figures: supplied where they are, otherwise from claims and county files."""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.expenditures.assumptions import expenditure_notes
from mssp.formulas.expenditures.gap import with_gap
from mssp.formulas.expenditures.regional import regional_figures
from mssp.formulas.expenditures.sheet import FIGURES, HAS_CLAIMS, IS_PY, SHEET
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.notes import Problem
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Result
from mssp.formulas.years.agreements import with_agreement
from mssp.formulas.years.periods import GRAIN
from mssp.formulas.years.years import with_period_start
from mssp.schemas.common import BENCHMARK_YEARS, KEY, PERIODS

# The small tables that the dbt claims models give, by model name.
Claims = Mapping[str, pl.DataFrame]

c = pl.col
# A gap to CMS's figure means something only where the claims are whole and the people are the same. DME, or the
# run-out's last month, is small enough to be part of the gap.
_IS_PARTIAL = (c("check_name") == "stand_in_list") | (
    (c("severity") == "provisional")
    & ~c("check_name").is_in(["months_without_dme", "conflicting_records"])
    & ~holds((c("check_name") == "run_out_incomplete") & (c("records") == 1))
)


def build_populations(
    years: pl.DataFrame, periods: pl.DataFrame, agreements: pl.DataFrame, claims: Claims, tables: Tables
) -> Result:
    """One row per ACO-year, period and enrollment type."""
    frame = _left(periods, _supplied(periods, agreements, tables), GRAIN)
    frame = _with_rules(_with_year(frame, years), tables)
    frame = _with_regional(_with_claims(frame, claims), claims["county_person_years"], tables)
    result = SHEET.run(with_gap(_with_computed_national(frame, claims["national_expenditures"])))
    table = result.table.with_columns(
        national_truncated_per_capita=pl.coalesce(
            "national_truncated_per_capita", "national_per_capita", "our_national_truncated_per_capita"
        ),
    )
    notes = expenditure_notes(table, claims["data_quality"])
    return Result(table.with_columns(national_per_capita="national_per_capita_used"), result.worksheet, notes)


def _left(frame: pl.DataFrame, other: pl.DataFrame, on: tuple[str, ...]) -> pl.DataFrame:
    return frame.join(other, on=on, how="left", maintain_order="left")


def _supplied(periods: pl.DataFrame, agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """The populations table, with benchmark-year cells carried forward within their agreement."""
    agreements = agreements.select("aco_id", "agreement_start")
    stated = with_agreement(with_period_start(tables["populations"], agreements), agreements, "period_start")
    wanted = periods.select(*GRAIN, "agreement_start")
    rows = pl.concat([stated.select(*wanted.columns, *FIGURES), wanted], how="diagonal")
    carried = ("aco_id", "agreement_start", "period", "enrollment_type", pl.when(IS_PY).then("period_start"))

    def stated_for(figure: str) -> pl.Expr:
        return pl.when(c(figure).is_not_null()).then("performance_year").forward_fill().over(carried)

    return (
        rows.sort("period_start", maintain_order=True)
        .select(
            *GRAIN,
            c(FIGURES).forward_fill().over(carried).name.prefix("supplied_"),
            spending_stated_for=stated_for("per_capita_expenditure"),
            hcc_score_stated_for=stated_for("hcc_score"),
        )
        .unique(GRAIN, keep="last")
    )


def _with_year(frame: pl.DataFrame, years: pl.DataFrame) -> pl.DataFrame:
    weights = [f"{period.lower()}_weight" for period in BENCHMARK_YEARS]
    facts = years.select(
        *KEY,
        *("track", "method", "from_results", "months", *weights),
        cms_total="supplied_total_expenditure",
        cms_person_years="supplied_person_years",
    )
    weight = pl.coalesce(
        pl.when(c("period") == period).then(name)
        for period, name in zip(BENCHMARK_YEARS, weights, strict=True)
    )
    return _left(frame, facts, KEY).with_columns(weight=weight).drop(weights)


def _with_rules(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    year = frame.select(*KEY, "agreement_start", "track")
    year = with_parameters(year, tables["parameters"], "period_start", "completion_factor")
    year = with_parameters(year, tables["claim_parameters"], "period_start", "assignable_only")
    is_usual = c("completion_factor") == year["completion_factor"]
    return frame.with_columns(
        completion_factor_origin=pl.when(is_usual)
        .then(year["completion_factor_origin"])
        .otherwise(pl.lit("supplied")),
        population=choose(pl.lit(year["assignable_only"]) == 1, "assignable", "all"),
    )


def _with_claims(frame: pl.DataFrame, claims: Claims) -> pl.DataFrame:
    totals = claims["truncated_expenditures"]
    facts = ("is_threshold_shipped", "from_cclf", "list_serves")
    figures = totals.select(
        *GRAIN,
        *facts,
        pl.selectors.numeric().exclude(*GRAIN, *facts, "calendar_year").cast(pl.Float64).name.prefix("our_"),
    )
    doubted = claims["data_quality"].filter(_IS_PARTIAL).select(*KEY, "period", is_doubted=True).unique()
    frame = _left(_left(frame, figures, GRAIN), doubted, (*KEY, "period"))
    # The first year of a 2012 starter ran longer than the calendar year that its claims are summed for.
    is_comparable = (
        HAS_CLAIMS.any().over(*KEY, "period") & c("is_doubted").is_null() & holds(c("months") <= 12)
    )
    return frame.with_columns(is_comparable=is_comparable).drop("is_doubted", "months")


def _with_regional(frame: pl.DataFrame, counties: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    people = pl.coalesce("supplied_person_years", "our_person_years")
    sized = frame.select(*GRAIN, "calendar_year", person_years=people)
    figures = c("^regional_.*$", "market_share").cast(pl.Float64).name.prefix("our_")
    return _left(
        frame, regional_figures(sized, counties, tables).select(*GRAIN, figures, "county_file_assumed"), GRAIN
    )


def _with_computed_national(frame: pl.DataFrame, national: pl.DataFrame) -> pl.DataFrame:
    on = ("performance_year", "calendar_year", "enrollment_type", "population")
    computed = national.select(
        *on,
        our_national_per_capita="per_capita_expenditure",
        our_national_truncated_per_capita="truncated_per_capita_expenditure",
    )
    return _left(frame, computed, on)


def side_by_side(years: pl.DataFrame, populations: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO-year and enrollment type, with each period's figures as by1_..., py_... columns."""
    columns = (*FIGURES, "calendar_year", "national_per_capita", "national_truncated_per_capita")
    marks = {
        "listed": c("our_person_years").is_not_null(),
        "threshold": c("truncation_threshold_used").fill_null(c("truncation_threshold")),
        "listed_beneficiaries": c("our_assigned_beneficiaries"),
        "has_claims": HAS_CLAIMS,
    }
    wide = populations.filter(IS_PY).select(*KEY, "enrollment_type")
    # Every period has the same rows in the same order, so they stack without a join.
    for period in PERIODS:
        figures = populations.filter(c("period") == period).select(*columns, **marks)
        wide = wide.hstack(figures.select(pl.all().name.prefix(f"{period.lower()}_")))
    return _left(wide, years, KEY)


def needs(period: str, figure: str, when: pl.Expr) -> Problem:
    """The problem to report when a period's figure is wanted and absent."""
    prefix = period.lower()
    value, year = c(f"{prefix}_{figure}"), c(f"{prefix}_calendar_year")
    if figure.startswith("national_"):
        message = pl.format("national has no per_capita_expenditure for {}, {}", year, "enrollment_type")
        return Problem(when & value.is_null(), message)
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
    absent = value.is_null() if is_count else value.is_null() | ((value == 0) & ~holds(truly_zero))
    if figure == "person_years":
        no_row += ". Write 0 for a type with nobody in it"
    return Problem(when & absent, pl.when(nothing).then(no_period).otherwise(no_row))
