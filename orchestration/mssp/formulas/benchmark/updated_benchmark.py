"""The benchmark carried from BY3 to the performance year: risk, then growth."""

import polars as pl

from mssp.formulas.benchmark import adjustment, risk
from mssp.formulas.benchmark.historical_benchmark import (
    BLEND_ERA,
    ERA_2024,
    NATIONAL_ERA,
    REGIONAL_ERA,
    blend,
    growth,
)
from mssp.formulas.benchmark.risk import PRESENT, dollar_mean
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, greater, ratio, reaches, weighted_mean
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Note, Result, Sheet, Step, rule, run_sheets

c = pl.col
_UPDATE = by_method("(b)", "(d)", "(b)", "(b)(2)")
_REGIONAL_CAP = c("regional_risk_cap")
_RISK_ADJUSTED = c("adjusted_type_benchmark") * c("risk_ratio")
_DEMOGRAPHIC_CAP = dollar_mean(growth("regional_demographic_score", "by3", "py")) + c(
    "regional_risk_growth_cap"
)


def py_mean(value: pl.Expr) -> pl.Expr:
    return weighted_mean(value, c("py_person_years"))


_REGIONAL_RISK = (
    Step(
        "regional_hcc_ratio",
        "factor",
        "425.655(d)(1)",
        "regional HCC score / BY3's",
        growth("regional_hcc_score", "by3", "py"),
        when=ERA_2024,
        per_type=True,
    ),
    Step(
        "regional_aggregate_hcc_ratio",
        "factor",
        "425.655(d)(2)",
        "regional_hcc_ratio, weighted by adjusted benchmark x person-years",
        dollar_mean(c("regional_hcc_ratio")),
    ),
    rule(
        "regional_risk_growth_cap", "rate", "425.655(e)(1)", "allowed growth in regional risk", when=ERA_2024
    ),
    Step(
        "regional_risk_cap",
        "factor",
        "425.655(e)",
        "regional demographic ratio + regional_risk_growth_cap, + market share x any HCC growth above that",
        _DEMOGRAPHIC_CAP
        + py_mean(c("py_market_share")) * greater(c("regional_aggregate_hcc_ratio") - _DEMOGRAPHIC_CAP, 0.0),
    ),
    Step(
        "regional_risk_factor",
        "factor",
        "425.655(f)",
        "regional_hcc_ratio / regional_risk_cap where both it and the aggregate exceed the cap, else 1",
        choose(
            reaches(_REGIONAL_CAP, c("regional_aggregate_hcc_ratio")),
            1.0,
            greater(c("regional_hcc_ratio") / _REGIONAL_CAP, 1.0),
        ),
        per_type=True,
    ),
)

_ACPT = (
    Step(
        "acpt_growth",
        "rate",
        "425.660(b)(2)",
        "projected growth from BY3",
        choose(c("enrollment_type") == "esrd", c("esrd_growth"), c("aged_disabled_growth")),
        per_type=True,
        origin="supplied",
    ),
    Step(
        "acpt_factor",
        "factor",
        "425.660(b)(3)-(5)",
        "1 + acpt_growth x BY3 truncated national per capita x BY3 HCC score / adjusted_type_benchmark",
        1
        + ratio(
            c("acpt_growth") * c("by3_national_truncated_per_capita") * c("by3_hcc_score"),
            c("adjusted_type_benchmark"),
        ),
        per_type=True,
    ),
    Step(
        "acpt_weight",
        "rate",
        "425.652(b)(4)",
        "weight of the ACPT",
        pl.coalesce("weight", "acpt_weight"),
        when=ERA_2024,
        origin=choose(c("weight").is_null(), c("acpt_weight_origin"), "supplied"),
    ),
)

SHEET = Sheet(
    "Updated benchmark",
    45,
    "benchmark",
    (
        Step(
            "national_increase",
            "per_capita",
            "425.602(b)",
            "national per capita - BY3's",
            c("py_national_per_capita") - c("by3_national_per_capita"),
            when=NATIONAL_ERA,
            per_type=True,
        ),
        *_REGIONAL_RISK,
        Step(
            "regional_growth",
            "factor",
            _UPDATE,
            "regional per capita / BY3's, from 2024 x regional_risk_factor",
            growth("regional_per_capita", "by3", "py") * choose(ERA_2024, c("regional_risk_factor"), 1.0),
            when=REGIONAL_ERA,
            per_type=True,
        ),
        Step(
            "two_way_growth",
            "factor",
            _UPDATE,
            "market share x national growth + (1 - market share) x regional_growth",
            blend(growth("national_per_capita", "by3", "py"), c("regional_growth"), c("py_market_share")),
            when=BLEND_ERA,
            per_type=True,
        ),
        *_ACPT,
        Step(
            "three_way_growth",
            "factor",
            "425.652(b)(4)",
            "(1 - acpt_weight) x two_way_growth + acpt_weight x acpt_factor",
            (1 - c("acpt_weight")) * c("two_way_growth") + c("acpt_weight") * c("acpt_factor"),
            per_type=True,
        ),
        Step(
            "updated_type_benchmark",
            "per_capita",
            by_method("(b)", "(d)", "(b)", "(b)"),
            "adjusted_type_benchmark x risk_ratio, then + national_increase or x the era's growth",
            choose(
                NATIONAL_ERA,
                _RISK_ADJUSTED + c("national_increase"),
                _RISK_ADJUSTED
                * choose(
                    ERA_2024,
                    c("three_way_growth"),
                    choose(BLEND_ERA, c("two_way_growth"), c("regional_growth")),
                ),
            ),
            per_type=True,
        ),
        Step(
            "case_mix_benchmark",
            "per_capita",
            by_method("(a)(9)", "(c)(10)", "(a)(10)", "(a)(10)"),
            "adjusted_type_benchmark x risk_ratio, weighted by person-years",
            py_mean(_RISK_ADJUSTED),
        ),
        Step(
            "benchmark_before_guardrail",
            "per_capita",
            by_method("(b)", "(d)", "(b)", "(b)"),
            "updated_type_benchmark, weighted by person-years",
            py_mean(c("updated_type_benchmark")),
        ),
        Step(
            "two_way_benchmark",
            "per_capita",
            "425.652(b)(5)",
            "the same, with two_way_growth alone",
            py_mean(_RISK_ADJUSTED * c("two_way_growth")),
            when=ERA_2024,
        ),
    ),
    (
        needs("PY", "national_per_capita", PRESENT & (NATIONAL_ERA | BLEND_ERA)),
        needs("PY", "regional_per_capita", PRESENT & REGIONAL_ERA),
        needs("PY", "market_share", PRESENT & BLEND_ERA),
        *(
            needs(period, score, PRESENT & ERA_2024)
            for period in ("BY3", "PY")
            for score in ("regional_hcc_score", "regional_demographic_score")
        ),
        Note(
            "problem",
            ERA_2024 & c("esrd_growth").is_null(),
            pl.format(
                "acpt has no row for agreement_year {} and performance_year {}",
                "agreement_year",
                "performance_year",
            ),
        ),
    ),
    shown=c("benchmark_before_guardrail").is_not_null(),
)


def updated_benchmarks(frame: pl.DataFrame, tables: Tables) -> Result:
    """Add the chosen adjustment, risk and growth to a frame of ACO-years by enrollment type."""
    names = (*adjustment.PARAMETERS, *risk.PARAMETERS, "regional_risk_growth_cap", "acpt_weight")
    frame = with_parameters(frame, tables["parameters"], "agreement_start", *names)
    frame = frame.with_columns(agreement_year=c("agreement_start").dt.year().cast(pl.Int64)).join(
        tables["acpt"].drop("source_file", "source_row"),
        on=["agreement_year", "performance_year"],
        how="left",
        maintain_order="left",
    )
    return run_sheets(frame, adjustment.SHEET, risk.SHEET, SHEET)
