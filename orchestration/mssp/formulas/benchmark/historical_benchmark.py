"""The historical benchmark before any adjustment, and the regional adjustment that may be added to it."""

import polars as pl

from mssp.formulas.expenditures.populations import needs, side_by_side
from mssp.formulas.sheets.arithmetic import bounded, choose, ratio, weighted_mean
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.rules import Tables, with_band
from mssp.formulas.sheets.steps import Note, Result, Sheet, Step, rule, run_sheets
from mssp.formulas.years.agreements import REGIONAL_METHODS
from mssp.schemas.common import BENCHMARK_YEARS

c = pl.col
NATIONAL_ERA = c("method").is_in(["425.602", "425.603(b)"])
REGIONAL_ERA = c("method").is_in(REGIONAL_METHODS)
BLEND_ERA = c("method").is_in(["425.601", "425.652"])
ERA_2024 = c("method") == "425.652"
# A type with nobody in BY3 or the performance year carries no weight, so it needs no figures.
_COUNTS = (c("by3_person_years") != 0).fill_null(True) | (c("py_person_years") != 0).fill_null(True)


def by3_mean(value: pl.Expr) -> pl.Expr:
    return weighted_mean(value, c("by3_person_years"))


def growth(figure: str, start: str, end: str) -> pl.Expr:
    return ratio(c(f"{end}_{figure}"), c(f"{start}_{figure}"))


def blend(national: pl.Expr, regional: pl.Expr, market_share: pl.Expr) -> pl.Expr:
    return market_share * national + (1 - market_share) * regional


def _restated(year: str) -> tuple[Step, ...]:
    national, regional = (
        growth("national_per_capita", year, "by3"),
        growth("regional_per_capita", year, "by3"),
    )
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
        ),
        Step(
            f"{year}_restated",
            "per_capita",
            by_method("(a)(3)", "(c)(3)", "(a)(3)", "(a)(3)"),
            f"{year.upper()} per capita x BY3 HCC score / {year.upper()} HCC score x {year}_trend",
            c(f"{year}_per_capita_expenditure") * growth("hcc_score", year, "by3") * c(f"{year}_trend"),
            per_type=True,
        ),
    )


_WEIGHTS = by_method("(a)(7)", "(c)(7)", "(a)(7), (e)(2)", "(a)(7), (c)(2)")
BASE = Sheet(
    "Historical benchmark",
    20,
    "benchmark",
    (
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
        Note(
            "problem",
            c("method").is_null(),
            pl.format(
                "{}: no benchmark rule covers a {} agreement that began on {}",
                "agreement_place",
                "entry",
                "agreement_start",
            ),
        ),
        needs("BY3", "person_years", pl.lit(True)),
        needs("BY3", "market_share", _COUNTS & BLEND_ERA),
        *(
            needs(year, figure, _COUNTS & era)
            for year in BENCHMARK_YEARS
            for figure, era in (
                ("per_capita_expenditure", pl.lit(True)),
                ("hcc_score", pl.lit(True)),
                ("national_per_capita", NATIONAL_ERA | BLEND_ERA),
                ("regional_per_capita", REGIONAL_ERA),
            )
        ),
    ),
    shown=c("unadjusted_benchmark").is_not_null(),
)

_PHASE_IN = by_method(None, "(c)(9)(ii)(B)", "(f)", "425.656(e)")
_LIMITS = by_method(None, "(c)(9)(ii)", "(a)(8)(ii)(C)", "425.656(c)(3)")
_COMPUTABLE = REGIONAL_ERA & c("unadjusted_benchmark").is_not_null()
_WEIGHTED = c("regional_weight") * c("regional_difference")
_NATIONAL = c("by3_national_per_capita")
_OFFSET_APPLIES = ERA_2024 & (c("regional_limited") < 0)
_BY3_DOLLARS = choose(
    c("by3_person_years") == 0, 0.0, c("by3_person_years") * c("by3_per_capita_expenditure")
)

REGIONAL = Sheet(
    "Regional adjustment",
    25,
    "regional",
    (
        Step(
            "regional_difference",
            "per_capita",
            by_method(None, "(c)(9)(ii)(A)", "(a)(8)(ii)(A)", "425.656(c)(1)"),
            "BY3 regional per capita x BY3 HCC score - type_benchmark",
            c("by3_regional_per_capita") * c("by3_hcc_score") - c("type_benchmark"),
            when=_COMPUTABLE,
            per_type=True,
        ),
        Step(
            "regional_round",
            "count",
            _PHASE_IN,
            "agreements with a regional adjustment, this one and a predecessor's included",
            c("regional_round"),
            when=_COMPUTABLE,
            origin=choose(c("supplied_regional_round").is_null(), "computed", "supplied"),
        ),
        Step(
            "regional_weight",
            "rate",
            _PHASE_IN,
            "the round's weight, by whether the ACO spends less than its region",
            choose(
                by3_mean(c("regional_difference")) > 0,
                c("lower_spending_weight"),
                c("higher_spending_weight"),
            ),
            origin=c("regional_weights_origin"),
            seed="regional_weights",
        ),
        rule(
            "regional_cap_up",
            "rate",
            _LIMITS,
            "of BY3 national per capita",
            seed="method",
            when=_COMPUTABLE & BLEND_ERA,
        ),
        rule(
            "regional_cap_down",
            "rate",
            _LIMITS,
            "of BY3 national per capita",
            seed="method",
            when=_COMPUTABLE & BLEND_ERA,
        ),
        Step(
            "regional_limited",
            "per_capita",
            _LIMITS,
            "regional_weight x regional_difference, within the caps",
            choose(
                BLEND_ERA,
                bounded(_WEIGHTED, -c("regional_cap_down") * _NATIONAL, c("regional_cap_up") * _NATIONAL),
                _WEIGHTED,
            ),
            per_type=True,
        ),
        Step(
            "regional_offset",
            "rate",
            "425.656(c)(4)-(5)",
            "BY3 dual share + (BY3 HCC score weighted by dollars - 1), between 0 and 1",
            bounded(c("by3_dual_share") + weighted_mean(c("by3_hcc_score"), _BY3_DOLLARS) - 1, 0.0, 1.0),
            when=_COMPUTABLE & ERA_2024,
        ),
        Step(
            "type_regional_adjustment",
            "per_capita",
            by_method(None, "(c)(9)", "(a)(8)", "425.656(c)"),
            "regional_limited, times 1 - regional_offset where that applies to a negative one",
            choose(
                _OFFSET_APPLIES, c("regional_limited") * (1 - c("regional_offset")), c("regional_limited")
            ),
            per_type=True,
        ),
        Step(
            "regional_adjustment",
            "per_capita",
            by_method(None, "(c)(9)", "(a)(8)", "425.656(d)"),
            "type_regional_adjustment, weighted by BY3 person-years",
            by3_mean(c("type_regional_adjustment")),
            when=REGIONAL_ERA,
            suppliable=True,
        ),
    ),
    (
        Note(
            "problem",
            _OFFSET_APPLIES & c("by3_dual_share").is_null(),
            pl.format("{}: by3_dual_share is needed to offset a negative regional adjustment", "year_place"),
        ),
        Note(
            "problem",
            c("regional_round") < 1,
            pl.format("{}: regional_round counts this agreement, so it is at least 1", "agreement_place"),
        ),
        Note(
            "caveat",
            _COMPUTABLE & c("regional_round_guessed"),
            "The ACO's earlier agreements are not in the input, so the regional weight may be a later round's. "
            "Give regional_round.",
        ),
    ),
)


def historical_benchmarks(years: pl.DataFrame, populations: pl.DataFrame, tables: Tables) -> Result:
    """One row per ACO-year and enrollment type."""
    frame = side_by_side(years, populations)
    frame = with_band(
        frame,
        tables["regional_weights"],
        "regional_weights",
        "agreement_start",
        "regional_round",
        "from_round",
    )
    return run_sheets(frame, BASE, REGIONAL)
