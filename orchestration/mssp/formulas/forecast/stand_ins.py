"""What an open year cannot know yet: its people, growth, risk, the ACPT and quality. Each is declared."""

import polars as pl

from mssp.formulas.benchmark.terms import (
    BLEND_ERA,
    ERA_2024,
    NATIONAL_ERA,
    PRESENT,
    REGIONAL_ERA,
    unsupplied,
)
from mssp.formulas.forecast.terms import METHOD, percent
from mssp.formulas.sheets.arithmetic import ordinarily, weighted_mean
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Sheet, Step
from mssp.schemas.common import KEY

c = pl.col
_SECTION = "Forecast of the benchmark"
_YEAR = c("performance_year")
_BUILT = unsupplied("total_benchmark") & c("has_own_benchmark") & PRESENT
_GROWN = _BUILT & unsupplied("three_way_growth") & unsupplied("two_way_growth")
_REGION = _GROWN & REGIONAL_ERA & unsupplied("regional_growth")
_RISK = _BUILT & unsupplied("risk_ratio")
_SPLIT = ~BLEND_ERA
REGIONAL_SCORES = [
    f"{year}_regional_{kind}_score" for year in ("by3", "py") for kind in ("hcc", "demographic")
]
_NO_REGIONAL_RISK = (
    _REGION
    & ERA_2024
    & unsupplied("regional_risk_factor")
    & pl.any_horizontal(c(name).is_null() for name in REGIONAL_SCORES)
)
_NO_DEMOGRAPHICS = _RISK & (c("by3_demographic_score").is_null() | c("py_demographic_score").is_null())


def _since(figure: str) -> pl.Expr:
    return _YEAR - pl.coalesce(f"last_{figure}_year", "by3_calendar_year")


def _last(figure: str) -> pl.Expr:
    return ordinarily(c(f"last_{figure}"), 1.0, "in BY3 itself every ratio to BY3 is 1")


def _grown(figure: str) -> pl.Expr:
    return _last(figure) * (1 + c("usual_growth")) ** _since(figure)


def _overall(step: str) -> pl.Expr:
    weight = pl.when(c(step).is_null()).then(0.0).otherwise("py_person_years")
    return weighted_mean(c(step), weight).round(4)


def _is_assumed(step: str) -> pl.Expr:
    return c(step).is_not_null().any().over(KEY)


# The years of growth that nothing shows. Their errors are independent, so they add as a square root.
_UNSEEN = (
    pl.when(c("carried_regional_trend").is_not_null().any().over(KEY))
    .then("years_to_carry")
    .otherwise(_since("regional_trend").filter(PRESENT).max().over(KEY).sqrt())
)
_SHARE = (
    pl.when(NATIONAL_ERA)
    .then(1.0)
    .when(BLEND_ERA)
    .then(pl.coalesce("assumed_market_share", "py_market_share"))
    .otherwise(0.0)
)
_NATIONAL_SHARE = _SHARE.mean().over(KEY)


def _origin(name: str) -> pl.Expr:
    return pl.when(c(f"given_{name}").is_null()).then(pl.lit("computed")).otherwise(pl.lit("supplied"))


def _trend(name: str, whose: str, share: pl.Expr) -> Assumption:
    return Assumption(
        name,
        _is_assumed(f"assumed_{name}"),
        pl.format(
            f"{whose} spending for the whole year is not known, and is put at {{}} times BY3's.",
            _overall(f"assumed_{name}"),
        ),
        value=_overall(f"assumed_{name}"),
        supply=f"the settlement report, or forecast_assumptions.{name}",
        provisional=True,
        benchmark_change=-c("growth_error") * share,
    )


SHEET = Sheet(
    _SECTION,
    38,
    "benchmark",
    (
        Step(
            "assumed_regional_trend",
            "factor",
            METHOD,
            "carried_regional_trend, or else the last known ratio to BY3 grown at the usual rate",
            pl.coalesce("given_regional_trend", "carried_regional_trend", _grown("regional_trend")),
            when=_REGION & c("py_regional_per_capita").is_null(),
            per_type=True,
            origin=_origin("regional_trend"),
        ),
        Step(
            "assumed_national_trend",
            "factor",
            METHOD,
            "carried_national_trend, or else carried_regional_trend, or else the last known ratio grown likewise",
            pl.coalesce(
                "given_national_trend",
                "carried_national_trend",
                "carried_regional_trend",
                _grown("national_trend"),
            ),
            when=_GROWN & (NATIONAL_ERA | BLEND_ERA) & c("py_national_per_capita").is_null(),
            per_type=True,
            origin=_origin("national_trend"),
        ),
        Step(
            "assumed_market_share",
            "rate",
            METHOD,
            "the latest report's national weight, or else the last known market share",
            pl.coalesce("report_market_share", "last_market_share", "by3_market_share"),
            when=_GROWN & BLEND_ERA & c("py_market_share").is_null(),
            per_type=True,
        ),
        Step(
            "assumed_hcc_ratio",
            "factor",
            METHOD,
            "the last known HCC score / BY3's, or else 1",
            pl.coalesce("given_hcc_ratio", _last("hcc_ratio")),
            when=_RISK & c("py_hcc_score").is_null(),
            per_type=True,
            origin=_origin("hcc_ratio"),
        ),
        Step(
            "assumed_demographic_ratio",
            "factor",
            METHOD,
            "the last known demographic score / BY3's, or else 1",
            _last("demographic_ratio"),
            when=_NO_DEMOGRAPHICS & (ERA_2024 | _SPLIT),
            per_type=True,
        ),
        Step(
            "assumed_regional_risk_factor",
            "factor",
            "425.655(f)",
            "1: the region's risk is taken to grow within its cap",
            pl.lit(1.0),
            when=_NO_REGIONAL_RISK,
            per_type=True,
        ),
        Step(
            "assumed_acpt_growth",
            "rate",
            METHOD,
            "the last known ACPT, grown at the default rate for each later year",
            pl.coalesce(
                "given_acpt_growth",
                (1 + ordinarily(c("last_acpt_growth"), 0.0, "nothing has grown by BY3 itself"))
                * (1 + c("default_acpt_growth")) ** _since("acpt_growth")
                - 1,
            ),
            when=_BUILT
            & ERA_2024
            & unsupplied("three_way_growth")
            & unsupplied("acpt_factor")
            & (c("known_acpt_growth").is_null() | c("given_acpt_growth").is_not_null())
            & ~c("acpt_is_supplied"),
            per_type=True,
            origin=_origin("acpt_growth"),
        ),
        Step(
            "growth_error",
            "rate",
            METHOD,
            "the error of assumed_regional_trend and assumed_national_trend, by how much of them no report shows",
            c("default_growth_sd") * _UNSEEN,
            when=_is_assumed("assumed_regional_trend") | _is_assumed("assumed_national_trend"),
        ),
        Step(
            "benchmark_sd",
            "rate",
            METHOD,
            "growth_error, with the error of any assumed_hcc_ratio; or that of last year's benchmark standing in",
            pl.when(unsupplied("total_benchmark") & ~c("has_own_benchmark"))
            .then("default_benchmark_sd")
            .otherwise(
                (
                    ordinarily(c("growth_error"), 0.0, "growth is known") ** 2
                    + _is_assumed("assumed_hcc_ratio") * c("default_risk_sd") ** 2
                ).sqrt()
            ),
        ),
    ),
    (
        _trend("regional_trend", "Regional", 1 - _NATIONAL_SHARE),
        _trend("national_trend", "National", _NATIONAL_SHARE),
        Assumption(
            "market_share",
            _is_assumed("assumed_market_share"),
            "The year's market share is not known, so the latest one stands in.",
            value=_overall("assumed_market_share"),
            supply="the settlement report, or populations.market_share",
            provisional=True,
        ),
        Assumption(
            "hcc_ratio",
            _is_assumed("assumed_hcc_ratio"),
            pl.format(
                "The year's risk scores are not known, and are put at {} times BY3's.",
                _overall("assumed_hcc_ratio"),
            ),
            value=_overall("assumed_hcc_ratio"),
            supply="an assignment list with scores, or forecast_assumptions.hcc_ratio",
            provisional=True,
            benchmark_change=-c("default_risk_sd"),
        ),
        Assumption(
            "demographic_ratio",
            _is_assumed("assumed_demographic_ratio"),
            "Demographic scores are not known, so the cap on risk takes their last known change from BY3, if any.",
            value=_overall("assumed_demographic_ratio"),
            supply="the settlement report, or populations.demographic_score",
            provisional=True,
        ),
        Assumption(
            "regional_risk_factor",
            _is_assumed("assumed_regional_risk_factor"),
            "The region's risk scores are not known, so their growth is taken to stay within the cap.",
            value="1",
            supply="the settlement report, or benchmark_steps.regional_risk_factor",
            provisional=True,
        ),
        Assumption(
            "acpt_growth",
            _is_assumed("assumed_acpt_growth"),
            pl.format(
                "The year's ACPT is not given, and is put at {} from BY3.",
                percent(_overall("assumed_acpt_growth")),
            ),
            value=_overall("assumed_acpt_growth"),
            supply="Table 6 of the benchmark report, or acpt",
            provisional=True,
            # A point of the ACPT, at its usual weight.
            benchmark_change=-0.01 / 3,
        ),
    ),
    shown=unsupplied("total_benchmark"),
    takes={
        "benchmark_methods": "method",
        "benchmark_steps": "supplied_acpt_factor supplied_regional_growth supplied_regional_risk_factor "
        "supplied_risk_ratio supplied_three_way_growth supplied_two_way_growth",
        "performance_years": "supplied_total_benchmark",
        "expenditures.populations": "py_national_per_capita",
        "expenditures.sheet": "py_person_years "
        "by3_demographic_score by3_market_share by3_regional_demographic_score "
        "by3_regional_hcc_score py_demographic_score py_hcc_score py_market_share "
        "py_regional_demographic_score py_regional_hcc_score py_regional_per_capita",
        "forecast.evidence": "given_acpt_growth given_hcc_ratio given_national_trend given_regional_trend",
        "forecast.from_reports": "carried_national_trend carried_regional_trend report_market_share "
        "usual_growth years_to_carry",
        "forecast.projection": "has_own_benchmark",
        "forecast.filling": "acpt_is_supplied known_acpt_growth last_acpt_growth last_acpt_growth_year "
        "last_demographic_ratio last_hcc_ratio last_market_share last_national_trend "
        "last_national_trend_year last_regional_trend last_regional_trend_year",
        "forecast.terms": "default_acpt_growth default_benchmark_sd default_growth_sd default_risk_sd",
        "years.periods": "by3_calendar_year",
    },
)
