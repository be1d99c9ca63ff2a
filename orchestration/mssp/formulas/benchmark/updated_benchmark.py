"""The benchmark carried from BY3 to the performance year: risk, then growth."""

import polars as pl

from mssp.formulas.benchmark import acpt, adjustment, risk
from mssp.formulas.benchmark.national import national_on_file, needs_national
from mssp.formulas.benchmark.risk import dollar_mean
from mssp.formulas.benchmark.terms import (
    BLEND_ERA,
    ERA_2024,
    NATIONAL_ERA,
    PRESENT,
    REGIONAL_ERA,
    any_type,
    blend,
    growth,
    py_mean,
    unsupplied,
)
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, greater, reaches
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.notes import Caveat
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Result, Sheet, Step, rule, run_sheets
from mssp.schemas.benchmarks import UPDATE_STEPS

c = pl.col
_REGIONAL_CAP = c("regional_risk_cap")
_RISK_ADJUSTED = c("adjusted_type_benchmark") * c("risk_ratio")
_DEMOGRAPHIC_CAP = dollar_mean(growth("regional_demographic_score", "by3", "py")) + c(
    "regional_risk_growth_cap"
)
_NATIONAL_GROWTH = growth("national_per_capita", "by3", "py")
_REGIONAL_GROWTH = growth("regional_per_capita", "by3", "py")

# Where each step must be computed, since neither it nor the one that it leads to is supplied.
_BLENDED = PRESENT & BLEND_ERA & unsupplied("two_way_growth")
_NATIONAL = _BLENDED | (PRESENT & NATIONAL_ERA & unsupplied("national_increase"))
_REGIONAL = (_BLENDED | (PRESENT & REGIONAL_ERA & ~BLEND_ERA)) & unsupplied("regional_growth")
_CORRECTED = PRESENT & ERA_2024 & any_type(_REGIONAL & unsupplied("regional_risk_factor"))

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
        when=ERA_2024,
        per_type=True,
        suppliable=True,
    ),
)

SHEET = Sheet(
    "Updated benchmark",
    45,
    "benchmark",
    (
        national_on_file("PY"),
        Step(
            "national_increase",
            "per_capita",
            "425.602(b)",
            "national per capita - BY3's",
            c("py_national_per_capita") - c("by3_national_per_capita"),
            when=NATIONAL_ERA,
            per_type=True,
            suppliable=True,
        ),
        *_REGIONAL_RISK,
        Step(
            "regional_growth",
            "factor",
            by_method(None, "(d)(2)", "(b)(3)", "(b)(2)(ii)"),
            "regional per capita / BY3's, from 2024 x regional_risk_factor",
            _REGIONAL_GROWTH * choose(ERA_2024, c("regional_risk_factor"), 1.0),
            when=REGIONAL_ERA,
            per_type=True,
            suppliable=True,
        ),
        Step(
            "two_way_growth",
            "factor",
            by_method(None, "", "(b)(4)", "(b)(2)(iii)"),
            "market share x national growth + (1 - market share) x regional_growth",
            blend(_NATIONAL_GROWTH, c("regional_growth"), c("py_market_share")),
            when=BLEND_ERA,
            per_type=True,
            suppliable=True,
        ),
        Step(
            "uncorrected_two_way_growth",
            "factor",
            "425.652(b)(2)(iii)",
            "two_way_growth with a regional_risk_factor of 1, for comparison where that is not known",
            blend(_NATIONAL_GROWTH, _REGIONAL_GROWTH, c("py_market_share")),
            when=ERA_2024 & c("computed_two_way_growth").is_null(),
            per_type=True,
        ),
        *acpt.STEPS,
        Step(
            "three_way_growth",
            "factor",
            "425.652(b)(4)",
            "(1 - acpt_weight) x two_way_growth + acpt_weight x acpt_factor",
            (1 - c("acpt_weight")) * c("two_way_growth") + c("acpt_weight") * c("acpt_factor"),
            when=ERA_2024,
            per_type=True,
            suppliable=True,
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
        *needs_national("BY3", _NATIONAL),
        *needs_national("PY", _NATIONAL),
        *(needs(period, "regional_per_capita", _REGIONAL) for period in ("BY3", "PY")),
        needs("PY", "market_share", _BLENDED | _CORRECTED),
        *(
            needs(period, score, _CORRECTED)
            for period in ("BY3", "PY")
            for score in ("regional_hcc_score", "regional_demographic_score")
        ),
        *acpt.NOTES,
        *(
            Caveat(
                ~unsupplied(step.name) & c(step.name).is_null(),
                pl.format(f"{step.name} is not used, since {{}} has none.", "method"),
            )
            for step in UPDATE_STEPS
        ),
    ),
    shown=c("benchmark_before_guardrail").is_not_null(),
    takes={
        "acpt": "aged_disabled_growth esrd_growth weight",
        "benchmark_methods": "method",
        "benchmark_steps": "supplied_risk_ratio",
        "parameters": "acpt_above_national_limit acpt_below_national_limit acpt_weight acpt_weight_origin "
        "regional_risk_growth_cap",
        "benchmark.acpt": "aged_disabled_growth_on_file agreement_year esrd_growth_on_file",
        "benchmark.adjustment": "adjusted_type_benchmark",
        "benchmark.national": "by3_national_is_untruncated by3_national_seed py_national_seed",
        "benchmark.risk": "risk_ratio",
        "expenditures.populations": "by3_national_per_capita by3_national_truncated_per_capita "
        "py_national_per_capita",
        "expenditures.sheet": "by3_hcc_score by3_per_capita_expenditure by3_person_years "
        "by3_regional_demographic_score by3_regional_hcc_score by3_regional_per_capita py_market_share "
        "py_per_capita_expenditure py_person_years py_regional_demographic_score py_regional_hcc_score "
        "py_regional_per_capita",
        "forecast.stand_ins": "assumed_acpt_growth",
        "years.periods": "by3_calendar_year py_calendar_year",
    },
)


def updated_benchmarks(frame: pl.DataFrame, tables: Tables) -> Result:
    """Add the chosen adjustment, risk and growth to a frame of ACO-years by enrollment type."""
    names = (*adjustment.PARAMETERS, *risk.PARAMETERS, *acpt.PARAMETERS, "regional_risk_growth_cap")
    frame = with_parameters(frame, tables["parameters"], "agreement_start", *names)
    return run_sheets(acpt.with_growth(frame, tables), adjustment.SHEET, risk.SHEET, SHEET)
