"""The health equity adjustment (425.662), and the choice among adjustments (425.652(a)(8))."""

import polars as pl

from mssp.formulas.benchmark.historical_benchmark import ERA_2024, REGIONAL_ERA, by3_mean
from mssp.formulas.sheets.arithmetic import choose, greater, reaches
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.steps import Note, Sheet, Step, rule

PARAMETERS = ("health_equity_scaler_share", "health_equity_minimum_share")

c = pl.col
_HEBA_ERA = ERA_2024 & c("health_equity_scaler_share").is_not_null()
_REGIONAL, _PRIOR = c("regional_adjustment"), c("prior_savings_adjustment")
_HEBA = choose(_HEBA_ERA, c("health_equity_adjustment"), 0.0)
_HIGHEST = greater(greater(_REGIONAL, _PRIOR), _HEBA)
_CHOICE = by_method("(a)", "(c)(9)", "(a)(8)", "(a)(8)")
_IS_FLAT = c("supplied_regional_adjustment").is_not_null()
_APPLIED = c("applied_adjustment")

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
            when=_HEBA_ERA,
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
            "health_equity_minimum_share", "rate", "425.662(b)(3)", "least LIS or dual share", when=_HEBA_ERA
        ),
        Step(
            "lis_dual_share",
            "rate",
            "425.662(b)(3)",
            "LIS or dually eligible share",
            c("lis_dual_share"),
            when=_HEBA_ERA,
            origin="supplied",
        ),
        Step(
            "health_equity_adjustment",
            "per_capita",
            "425.662(b)(4)",
            "health_equity_scaler x lis_dual_share, if that share reaches the minimum",
            choose(
                reaches(c("lis_dual_share"), c("health_equity_minimum_share")),
                greater(c("health_equity_scaler"), 0.0) * c("lis_dual_share"),
                0.0,
            ),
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
            .then(_HEBA)
            .when(_APPLIED == "none")
            .then(0.0),
            per_type=True,
        ),
        Step(
            "historical_benchmark",
            "per_capita",
            _CHOICE,
            "adjusted_type_benchmark, weighted by BY3 person-years",
            by3_mean(c("adjusted_type_benchmark")),
        ),
    ),
    (
        Note(
            "problem",
            _HEBA_ERA & c("lis_dual_share").is_null(),
            pl.format("{}: lis_dual_share is needed for the health equity adjustment", "year_place"),
        ),
        *(
            Note(
                "caveat",
                c(f"supplied_{name}").is_not_null() & c(name).is_null(),
                pl.format(f"{name} is not used, since {{}} has none.", "method"),
            )
            for name in ("regional_adjustment", "prior_savings_adjustment")
        ),
        Note(
            "caveat",
            _IS_FLAT & (_APPLIED == "regional"),
            "The supplied regional adjustment is added to every enrollment type alike. CMS adds one per type.",
        ),
    ),
    shown=c("historical_benchmark").is_not_null() | ERA_2024,
)
