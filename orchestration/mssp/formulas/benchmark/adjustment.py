"""The population adjustment (425.662), and the choice among adjustments (425.652(a)(8)).

Until 2025 CMS called it the health equity benchmark adjustment, and the published names still do.
"""

import polars as pl

from mssp.formulas.benchmark.national import needs_national
from mssp.formulas.benchmark.regional_adjustment import COMPUTED_HERE, OFFSET_APPLIES
from mssp.formulas.benchmark.terms import (
    BUILT_HERE,
    ERA_2024,
    PRESENT,
    REGIONAL_ERA,
    any_type,
    by3_mean,
    py_mean,
    unsupplied,
)
from mssp.formulas.sheets.arithmetic import choose, greater, holds, reaches
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.notes import Assumption, Caveat, Problem
from mssp.formulas.sheets.steps import Sheet, Step, rule
from mssp.schemas.common import KEY

PARAMETERS = ("health_equity_scaler_share", "health_equity_minimum_share")

c = pl.col
_POPULATION_ERA = ERA_2024 & c("health_equity_scaler_share").is_not_null()
_REGIONAL, _PRIOR = c("regional_adjustment"), c("prior_savings_adjustment")
_POPULATION = choose(_POPULATION_ERA, c("health_equity_adjustment"), 0.0)
_HIGHEST = greater(greater(_REGIONAL, _PRIOR), _POPULATION)
_APPLIED = c("applied_adjustment")
_CHOICE = by_method("(a)", "(c)(9)", "(a)(8)", "(a)(8)(i)", renewal_2016="(b)(2)").unless(
    _POPULATION_ERA, "425.652(a)(8)(ii)"
)
# CMS publishes the single value in whole dollars. Amounts by type that round to it are the same adjustment.
_SAME_BY_TYPE = ~COMPUTED_HERE & holds((_REGIONAL - c("computed_regional_adjustment")).abs() <= 1)
_IS_FLAT = ~unsupplied("regional_adjustment") & ~_SAME_BY_TYPE
# With one type, a single value is the amount by type.
_FLAT_MATTERS = ((c("by3_person_years") != 0) | PRESENT).sum().over(KEY) > 1


def population_adjustment(scaler: pl.Expr) -> pl.Expr:
    """425.662(b)(3)-(4)."""
    eligible = reaches(c("lis_dual_share"), c("health_equity_minimum_share"))
    return choose(eligible, greater(scaler, 0.0) * c("lis_dual_share"), 0.0)


def _applied(regional: pl.Expr) -> pl.Expr:
    return pl.when(regional.is_not_null()).then(
        choose(ERA_2024, pl.max_horizontal(regional, _PRIOR, _POPULATION, 0.0), regional)
    )


_OTHER_ROUND = (_applied(c("other_round_adjustment")) - _applied(_REGIONAL)) / c("historical_benchmark")
_BY_TYPE = py_mean(c("type_regional_adjustment")) - c("computed_regional_adjustment")

SHEET = Sheet(
    "Benchmark adjustment",
    35,
    "benchmark",
    (
        rule(
            "health_equity_scaler_share",
            "rate",
            "425.662(b)(2)",
            "of national per capita spending",
            when=_POPULATION_ERA,
        ),
        Step(
            "health_equity_scaler",
            "per_capita",
            "425.662(b)(1)-(2)",
            "that share of BY3 national per capita - the higher of the other adjustments, if positive",
            c("health_equity_scaler_share") * by3_mean(c("by3_national_per_capita"))
            - greater(greater(_REGIONAL, _PRIOR), 0.0),
        ),
        rule(
            "health_equity_minimum_share",
            "rate",
            "425.662(b)(3)",
            "least LIS or dual share",
            when=_POPULATION_ERA,
        ),
        Step(
            "lis_dual_share",
            "rate",
            "425.662(b)(3)",
            "LIS or dually eligible share",
            c("lis_dual_share"),
            when=_POPULATION_ERA,
            origin="supplied",
        ),
        Step(
            "health_equity_adjustment",
            "per_capita",
            "425.662(b)(4)",
            "the population adjustment: health_equity_scaler x lis_dual_share, if that share reaches the minimum",
            population_adjustment(c("health_equity_scaler")),
        ),
        Step(
            "applied_adjustment",
            "text",
            _CHOICE,
            "from 2024 the highest positive adjustment; before, the one that the agreement's era has",
            choose(
                ERA_2024,
                choose(
                    _HIGHEST <= 0,
                    "none",
                    choose(
                        _HIGHEST == _REGIONAL,
                        "regional",
                        choose(_HIGHEST == _PRIOR, "prior_savings", "health_equity"),
                    ),
                ),
                choose(
                    REGIONAL_ERA,
                    "regional",
                    choose((c("method") == "425.603(b)") & (_PRIOR > 0), "prior_savings", "none"),
                ),
            ),
        ),
        Step(
            "adjusted_type_benchmark",
            "per_capita",
            _CHOICE,
            "type_benchmark + the applied adjustment: regional by type, any other as one amount",
            c("type_benchmark")
            + pl.when(_APPLIED == "regional")
            .then(choose(_IS_FLAT, _REGIONAL, c("type_regional_adjustment")))
            .when(_APPLIED == "prior_savings")
            .then(_PRIOR)
            .when(_APPLIED == "health_equity")
            .then(_POPULATION)
            .when(_APPLIED == "none")
            .then(0.0),
            per_type=True,
            suppliable=True,
        ),
        Step(
            "historical_benchmark",
            "per_capita",
            by_method("(a)(6)", "(c)(6)", "(a)(6)", "(a)(6)"),
            "adjusted_type_benchmark, weighted by BY3 person-years",
            by3_mean(c("adjusted_type_benchmark")),
        ),
    ),
    (
        Problem(
            BUILT_HERE & _POPULATION_ERA & c("lis_dual_share").is_null(),
            pl.format("{}: lis_dual_share is needed for the population adjustment", "year_place"),
        ),
        *needs_national("BY3", BUILT_HERE & _POPULATION_ERA & (c("by3_person_years") != 0)),
        *(
            Caveat(
                any_type(~unsupplied(name) & c(name).is_null()),
                pl.format(f"{name} is not used, since {{}} has none.", "method"),
            )
            for name in ("regional_adjustment", "type_regional_adjustment", "prior_savings_adjustment")
        ),
        Assumption(
            "regional_adjustment_as_one_value",
            BUILT_HERE & _IS_FLAT & (_APPLIED == "regional") & _FLAT_MATTERS,
            "The supplied regional adjustment is added to every enrollment type alike. CMS adds one per type.",
            value=_REGIONAL.round(2),
            supply="benchmark_steps.type_regional_adjustment",
            benchmark_change=pl.when(_BY_TYPE != 0).then(_BY_TYPE / c("historical_benchmark")),
        ),
        Assumption(
            "by3_dual_share_carried",
            COMPUTED_HERE
            & unsupplied("regional_adjustment")
            & c("by3_dual_share_carried")
            & (OFFSET_APPLIES & (c("by3_person_years") != 0))
            & (_APPLIED == "regional"),
            "An earlier year's by3_dual_share offsets the regional adjustment, though CMS redetermines it.",
            value=c("by3_dual_share"),
            supply="performance_years.by3_dual_share",
        ),
        Assumption(
            "regional_round",
            COMPUTED_HERE
            & unsupplied("regional_adjustment")
            & c("other_round").is_not_null()
            & _OTHER_ROUND.ne_missing(0),
            pl.format(
                "The regional weight is that of round {}. The input does not rule out round {}.",
                "regional_round",
                "other_round",
            ),
            value=c("regional_round"),
            supply="agreements.regional_round",
            benchmark_change=_OTHER_ROUND,
        ),
    ),
    shown=any_type(c("adjusted_type_benchmark").is_not_null()) | ERA_2024,
    takes={
        "benchmark_methods": "method",
        "benchmark_steps": "supplied_type_regional_adjustment",
        "parameters": "health_equity_minimum_share health_equity_scaler_share",
        "performance_years": "lis_dual_share supplied_prior_savings_adjustment supplied_regional_adjustment",
        "benchmark.historical_benchmark": "type_benchmark",
        "benchmark.national": "by3_national_seed",
        "benchmark.regional_adjustment": "computed_regional_adjustment other_round other_round_adjustment "
        "regional_adjustment regional_limited regional_round type_regional_adjustment",
        "expenditures.populations": "by3_national_per_capita",
        "expenditures.sheet": "by3_person_years py_person_years",
        "prior_savings.prior_savings": "prior_savings_adjustment",
        "years.periods": "by3_calendar_year",
        "years.years": "by3_dual_share by3_dual_share_carried year_place",
    },
)
