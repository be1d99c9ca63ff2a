"""The historical benchmark before any adjustment."""

from dataclasses import replace

import polars as pl

from mssp.formulas.benchmark import regional_adjustment
from mssp.formulas.benchmark.national import national_on_file, needs_national, with_national_on_file
from mssp.formulas.benchmark.supplied import with_supplied
from mssp.formulas.benchmark.terms import (
    BLEND_ERA,
    BUILT_HERE,
    COUNTS,
    ERA_2024,
    NATIONAL_ERA,
    REGIONAL_ERA,
    blend,
    by3_mean,
    growth,
    unsupplied,
)
from mssp.formulas.expenditures.populations import needs, side_by_side
from mssp.formulas.sheets.arithmetic import choose
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result, Sheet, Step, rule, run_sheets
from mssp.schemas.common import BENCHMARK_YEARS

c = pl.col
_WEIGHED = BUILT_HERE & COUNTS & unsupplied("type_benchmark")
# Where each year's national and regional spending is needed for a trend.
_TRENDED = {
    "BY1": _WEIGHED & unsupplied("by1_trend"),
    "BY2": _WEIGHED & unsupplied("by2_trend"),
    "BY3": _WEIGHED & (unsupplied("by1_trend") | unsupplied("by2_trend")),
}


def _restated(year: str) -> tuple[Step, ...]:
    national = growth("national_per_capita", year, "by3")
    regional = growth("regional_per_capita", year, "by3")
    return (
        Step(
            f"{year}_trend",
            "factor",
            by_method("(a)(5)", "(c)(5)", "(a)(5)", "(a)(5)"),
            "growth to BY3: national, regional, or the two blended by BY3 market share",
            choose(
                NATIONAL_ERA,
                national,
                choose(BLEND_ERA, blend(national, regional, c("by3_market_share")), regional),
            ),
            per_type=True,
            suppliable=True,
        ),
        Step(
            f"{year}_restated",
            "per_capita",
            by_method("(a)(3) and (5)", "(c)(3) and (5)", "(a)(3) and (5)", "(a)(3) and (5)"),
            f"{year.upper()} per capita x BY3 HCC score / {year.upper()} HCC score x {year}_trend",
            c(f"{year}_per_capita_expenditure") * growth("hcc_score", year, "by3") * c(f"{year}_trend"),
            per_type=True,
        ),
    )


_WEIGHTS = (
    by_method("(a)(7)", "(c)(7)", "(a)(7)", "(a)(7)", renewal_2016="(b)(1)")
    .unless((c("entry") != "initial") & (c("method") == "425.601"), "425.601(e)(2)(i)")
    .unless((c("entry") != "initial") & ERA_2024, "425.652(c)(2)")
)
BASE = Sheet(
    "Historical benchmark",
    20,
    "benchmark",
    (
        *map(national_on_file, BENCHMARK_YEARS),
        *_restated("by1"),
        *_restated("by2"),
        *(
            rule(
                f"{year.lower()}_weight",
                "rate",
                _WEIGHTS,
                f"weight of {year}",
                seed="method",
                when=c("method").is_not_null(),
            )
            for year in BENCHMARK_YEARS
        ),
        Step(
            "type_benchmark",
            "per_capita",
            _WEIGHTS,
            "by1_weight x by1_restated + by2_weight x by2_restated + by3_weight x BY3 per capita",
            c("by1_weight") * c("by1_restated")
            + c("by2_weight") * c("by2_restated")
            + c("by3_weight") * c("by3_per_capita_expenditure"),
            per_type=True,
            suppliable=True,
        ),
        Step(
            "unadjusted_benchmark",
            "per_capita",
            by_method("(a)(6)", "(c)(6)", "(a)(6)", "(a)(6)"),
            "type_benchmark, weighted by BY3 person-years",
            by3_mean(c("type_benchmark")),
        ),
    ),
    (
        Problem(
            c("method").is_null(),
            pl.format(
                "{}: no benchmark rule covers a {} agreement that began on {}",
                "agreement_place",
                "entry",
                "agreement_start",
            ),
        ),
        needs("BY3", "person_years", BUILT_HERE),
        needs("BY3", "market_share", _TRENDED["BY3"] & BLEND_ERA),
        *(
            note
            for year, trended in _TRENDED.items()
            for note in (
                needs(year, "per_capita_expenditure", _WEIGHED),
                needs(year, "hcc_score", _WEIGHED),
                *needs_national(year, trended & (NATIONAL_ERA | BLEND_ERA)),
                needs(year, "regional_per_capita", trended & REGIONAL_ERA),
            )
        ),
        Assumption(
            "benchmark_not_restated",
            ERA_2024 & (c("steps_stated_on") < c("period_start")),
            pl.format(
                "The historical benchmark is that of {}. "
                "CMS restates it with each year's risk model (425.652(a)(9)(vii)).",
                c("steps_stated_on").dt.year(),
            ),
            value=pl.format("benchmark_steps of {}", c("steps_stated_on").dt.year()),
            supply="benchmark_steps for this year, or this year's benchmark report",
        ),
    ),
    shown=c("unadjusted_benchmark").is_not_null() | c("steps_stated_on").is_not_null(),
    takes={
        "agreements": "entry",
        "benchmark_methods": "by1_weight by2_weight by3_weight method",
        "benchmark_steps": "supplied_adjusted_type_benchmark",
        "benchmark.national": "by1_national_seed by2_national_seed by3_national_seed",
        "benchmark.supplied": "steps_stated_on",
        "expenditures.populations": "by1_has_claims by1_listed by1_national_per_capita by1_threshold "
        "by2_has_claims by2_listed by2_national_per_capita by2_threshold by3_has_claims by3_listed "
        "by3_national_per_capita by3_threshold",
        "expenditures.sheet": "by1_hcc_score by1_per_capita_expenditure by1_person_years "
        "by1_regional_per_capita by2_hcc_score by2_per_capita_expenditure by2_person_years "
        "by2_regional_per_capita by3_hcc_score by3_market_share by3_per_capita_expenditure "
        "by3_person_years by3_regional_per_capita py_person_years",
        "years.agreements": "agreement_place agreement_start",
        "years.periods": "by1_calendar_year by2_calendar_year by3_calendar_year",
    },
)


def historical_benchmarks(years: pl.DataFrame, populations: pl.DataFrame, tables: Tables) -> Result:
    """One row per ACO-year and enrollment type."""
    frame = with_national_on_file(with_supplied(side_by_side(years, populations), tables), tables)
    frame = frame.with_columns(
        latest_person_years=c("py_person_years").forward_fill().over("aco_id", "enrollment_type")
    )
    result = run_sheets(regional_adjustment.with_weights(frame, tables), BASE, regional_adjustment.SHEET)
    return replace(result, table=regional_adjustment.with_other_round(result.table))
