"""Our figure for each line of CMS's settlement and benchmark reports, in the order of the calculation."""

from dataclasses import dataclass

import polars as pl

from mssp.formulas.sheets.arithmetic import (
    choose,
    greater,
    holds,
    lesser,
    ratio,
    reaches,
    total,
    weighted_mean,
)
from mssp.formulas.sheets.steps import Unit
from mssp.schemas.common import BENCHMARK_YEARS, PERIODS

c = pl.col


@dataclass(frozen=True)
class Line:
    figure: str
    unit: Unit
    ours: pl.Expr
    # The dollars that one unit of it stands for.
    worth: pl.Expr | float | None = None
    period: str | None = None
    by_type: bool = False
    # For a line seen only at second hand: what else its label could mean. The nearest reading is compared.
    others: tuple[pl.Expr, ...] = ()
    # For a difference: the size of its terms, whose rounding it carries.
    scale: pl.Expr | None = None


def _typed(
    figure: str,
    unit: Unit,
    worth: pl.Expr | None,
    ours: pl.Expr | None = None,
    period: str | None = None,
    *others: pl.Expr,
) -> Line:
    value = ours if ours is not None else c(f"{period.lower()}_{figure}" if period else figure)
    scale = c("type_benchmark") if unit == "per_capita" else None
    return Line(figure, unit, value, worth, period, True, tuple(map(_from_2024, others)), scale)


def _whole(
    figure: str,
    unit: Unit,
    worth: pl.Expr | float | None = None,
    ours: pl.Expr | None = None,
    *others: pl.Expr,
) -> Line:
    scale = {"per_capita": c("unadjusted_benchmark"), "dollars": c("total_benchmark")}.get(unit)
    return Line(figure, unit, c(figure) if ours is None else ours, worth, others=others, scale=scale)


def _from_2024(reading: pl.Expr) -> pl.Expr:
    return pl.when(c("method") == "425.652").then(reading)


def _answer(figure: str, condition: pl.Expr) -> Line:
    return Line(figure, "text", choose(condition, "yes", "no"))


# A year with no settlement yet is sized at BY3's person-years.
_TYPE_DOLLARS = pl.coalesce(
    c("updated_type_benchmark") * c("py_person_years"), c("adjusted_type_benchmark") * c("by3_person_years")
)
_PER_DOLLAR = ratio(_TYPE_DOLLARS, c("adjusted_type_benchmark"))
_ALL_DOLLARS = pl.coalesce("total_benchmark", c("historical_benchmark") * total(c("by3_person_years")))
_PER_HEAD = ratio(_ALL_DOLLARS, c("historical_benchmark"))
_BY3_PEOPLE = total(c("by3_person_years"))


def _factor(figure: str, ours: pl.Expr | None = None, share: pl.Expr | float = 1.0) -> Line:
    value = c(figure) if ours is None else ours
    return _typed(figure, "factor", ratio(_TYPE_DOLLARS * share, value), value)


def _growth(figure: str, start: str, end: str) -> pl.Expr:
    return ratio(c(f"{end}_{figure}"), c(f"{start}_{figure}"))


def _inputs(period: str) -> list[Line]:
    """Compared where the report shows one twice, or where our input gives another."""
    year = period.lower()
    weight = c(f"{year}_weight") if period != "PY" else None
    people = c("person_years") if period == "PY" else _BY3_PEOPLE
    spending = c("py_person_years") if weight is None else _PER_DOLLAR * weight
    # The trend from every benchmark year is blended by BY3's share.
    share = c("py_market_share" if period == "PY" else "by3_market_share")
    score = ratio(_TYPE_DOLLARS, c(f"{year}_hcc_score"))
    return [
        _typed("person_years", "person_years", None, period=period),
        _typed("proportion", "factor", None, ratio(c(f"{year}_person_years"), people), period),
        _typed("per_capita_expenditure", "per_capita", spending, period=period),
        _typed("hcc_score", "factor", score if period == "PY" else None, period=period),
        _typed("demographic_score", "factor", None, period=period),
        _typed("national_per_capita", "per_capita", None, period=period),
        _typed("regional_per_capita", "per_capita", None, period=period),
        _typed("market_share", "factor", None, share, period),
        _typed("regional_share", "factor", None, 1 - share, period),
    ]


def _trended(period: str) -> list[Line]:
    year = period.lower()
    is_last = period == "BY3"
    trend = pl.lit(1.0) if is_last else c(f"{year}_trend")
    restated = c("by3_per_capita_expenditure") if is_last else c(f"{year}_restated")
    risk, weight = _growth("hcc_score", year, "by3"), c(f"{year}_weight")
    dollars, share = _PER_DOLLAR * weight * restated, c("by3_market_share")
    national, regional = (_growth(f"{area}_per_capita", year, "by3") for area in ("national", "regional"))
    untrended = c(f"{year}_per_capita_expenditure") * trend
    return [
        _typed("national_trend", "factor", ratio(dollars * share, trend), national, period),
        _typed("regional_trend", "factor", ratio(dollars * (1 - share), trend), regional, period),
        _typed("restatement_ratio", "factor", ratio(dollars, risk), risk, period, ratio(pl.lit(1.0), risk)),
        _typed("trend", "factor", ratio(dollars, trend), trend, period),
        _typed("restated", "per_capita", _PER_DOLLAR * weight, restated, period, untrended),
        _typed("weighted_per_capita", "per_capita", _PER_DOLLAR, weight * restated, period, restated),
    ]


_BY3_DOLLARS = choose(
    c("by3_person_years") == 0, 0.0, c("by3_person_years") * c("by3_per_capita_expenditure")
)
_REGIONAL = _PER_DOLLAR * c("regional_weight")
_LOWER_CAP = c("regional_cap_down") * c("by3_national_per_capita")
_MEAN_DIFFERENCE = weighted_mean(c("regional_difference"), c("by3_person_years"))
_PRORATED = c("average_per_capita_savings") * c("proration_factor")
_HISTORICAL = (
    _typed("type_benchmark", "per_capita", _PER_DOLLAR),
    _whole("unadjusted_benchmark", "per_capita", _PER_HEAD),
    _typed("regional_average", "per_capita", _REGIONAL, c("by3_regional_per_capita") * c("by3_hcc_score")),
    _typed("regional_difference", "per_capita", _REGIONAL),
    _whole("mean_regional_difference", "per_capita", _PER_HEAD * c("regional_weight"), _MEAN_DIFFERENCE),
    _whole("regional_weight", "rate", _PER_HEAD * _MEAN_DIFFERENCE),
    _typed("regional_before_cap", "per_capita", _PER_DOLLAR, c("regional_weight") * c("regional_difference")),
    _typed(
        "regional_upper_cap", "per_capita", _PER_DOLLAR, c("regional_cap_up") * c("by3_national_per_capita")
    ),
    _typed("regional_lower_cap", "per_capita", _PER_DOLLAR, -_LOWER_CAP, None, _LOWER_CAP),
    _typed("regional_limited", "per_capita", _PER_DOLLAR),
    _typed("dollar_weight", "factor", None, ratio(_BY3_DOLLARS, total(_BY3_DOLLARS)), None, _BY3_DOLLARS),
    _whole("dollar_weighted_hcc_score", "factor", None, weighted_mean(c("by3_hcc_score"), _BY3_DOLLARS)),
    _whole("dual_person_years", "person_years", None, c("by3_dual_share") * _BY3_PEOPLE),
    _whole("regional_offset", "factor", None, c("regional_offset"), 1 - c("regional_offset")),
    _typed("type_regional_adjustment", "per_capita", _PER_DOLLAR),
    _whole("regional_adjustment", "per_capita", _PER_HEAD),
    *(
        Line(
            "prior_per_capita",
            "per_capita",
            ratio(c(f"{year}_stated_reconciled_savings"), c(f"{year}_stated_reconciled_person_years")),
            period=year.upper(),
        )
        for year in map(str.lower, BENCHMARK_YEARS)
    ),
    _whole("average_per_capita_savings", "per_capita"),
    _answer("prior_savings_eligible", c("average_per_capita_savings") > 0),
    _whole("proration_numerator", "person_years", None, c("sum_reconciled")),
    _whole("proration_denominator", "person_years", None, c("sum_benchmark")),
    _whole("proration_factor", "factor"),
    _whole("prorated_savings", "per_capita", None, pl.when(_PRORATED > 0).then(_PRORATED)),
    _whole("prior_savings_before_cap", "per_capita", _PER_HEAD),
    _whole("prior_savings_cap", "per_capita", _PER_HEAD),
    _whole("prior_savings_adjustment", "per_capita", _PER_HEAD),
    _whole("lis_dual_share", "rate"),
    _whole(
        "health_equity_scaler",
        "per_capita",
        None,
        c("health_equity_scaler"),
        greater(c("health_equity_scaler"), 0.0),
    ),
    _whole("health_equity_adjustment", "per_capita", _PER_HEAD),
    _whole("applied_adjustment", "text"),
    _typed("type_adjustment", "per_capita", _PER_DOLLAR, c("adjusted_type_benchmark") - c("type_benchmark")),
    _typed("adjusted_type_benchmark", "per_capita", _PER_DOLLAR),
    _whole("historical_benchmark", "per_capita", _PER_HEAD),
)

_PY_DOLLARS = choose(c("py_person_years") == 0, 0.0, c("py_person_years") * c("adjusted_type_benchmark"))
_DEMOGRAPHIC = _growth("demographic_score", "by3", "py")
_FLAT = c("acpt_growth") * c("by3_national_truncated_per_capita")
_PEOPLE = c("person_years")
_UPDATED = (
    _typed("risk_weight", "factor", None, ratio(_PY_DOLLARS, total(_PY_DOLLARS))),
    _factor("hcc_ratio"),
    _whole("aggregate_hcc_ratio", "factor"),
    _typed("demographic_ratio", "factor", None, _DEMOGRAPHIC),
    _whole("aggregate_demographic_ratio", "factor", None, weighted_mean(_DEMOGRAPHIC, _PY_DOLLARS)),
    _factor("risk_ratio_cap"),
    _whole("risk_ratio_cap", "factor"),
    _factor("risk_ratio"),
    _typed(
        "risk_adjusted_benchmark",
        "per_capita",
        ratio(_PER_DOLLAR, c("risk_ratio")),
        c("adjusted_type_benchmark") * c("risk_ratio"),
    ),
    _factor("national_growth", _growth("national_per_capita", "by3", "py"), c("py_market_share")),
    _factor("regional_growth", share=1 - c("py_market_share")),
    _factor("two_way_growth"),
    _typed("acpt_growth", "factor", None, 1 + c("acpt_growth"), None, c("acpt_growth")),
    _typed("acpt_flat_amount", "per_capita", None, _FLAT),
    _typed("acpt_risk_adjusted_amount", "per_capita", None, _FLAT * c("by3_hcc_score")),
    _factor("acpt_factor", share=c("acpt_weight")),
    _factor("three_way_growth"),
    _typed("updated_type_benchmark", "per_capita", c("py_person_years")),
    _whole(
        "benchmark_before_guardrail",
        "per_capita",
        _PEOPLE,
        pl.coalesce(
            "benchmark_before_guardrail", pl.when(~holds(c("supplied_guardrail"))).then("updated_benchmark")
        ),
    ),
)

# CMS shows the three-way benchmark first, and then the guardrail's.
_BENCHMARK = pl.coalesce(
    pl.when(c("supplied_total_benchmark").is_null()).then(c("benchmark_before_guardrail") * _PEOPLE),
    pl.when(~holds(c("supplied_guardrail"))).then("total_benchmark"),
)
_SAVINGS = _BENCHMARK - c("total_expenditure")
_MSR = c("minimum_savings_rate")
_TWO_WAY = c("two_way_benchmark") * _PEOPLE
_TWO_WAY_SAVINGS = _TWO_WAY - c("total_expenditure")
_REALIZED = choose(
    (_SAVINGS != 0) & reaches(ratio(_SAVINGS.abs(), _BENCHMARK), _MSR),
    choose(_SAVINGS > 0, "savings", "losses"),
    "neither",
)
_OWES = holds(c("reaches_mlr"))
# CMS shows the limit in a year of savings too.
_OF_BENCHMARK = c("benchmark_limit_rate") * c("total_benchmark")
_OF_REVENUE = pl.when(c("track") != "1+").then(c("revenue_limit_rate") * c("participant_revenue"))
_LIMIT = choose(c("revenue_limit_rate").is_null(), _OF_BENCHMARK, lesser(_OF_BENCHMARK, _OF_REVENUE))
_AT_STAKE = c("savings").abs()


def _if(condition: pl.Expr, step: pl.Expr) -> pl.Expr:
    """CMS shows zero for a step that the outcome does not reach."""
    return pl.when(c("amount").is_not_null()).then(choose(condition, step, 0.0))


def _dollars(figure: str, ours: pl.Expr | None = None, *others: pl.Expr) -> Line:
    return _whole(figure, "dollars", 1.0, ours, *others)


_DETERMINATION = (
    Line("assigned_beneficiaries", "count", c("assigned_beneficiaries"), period="PY"),
    Line("person_years", "person_years", _PEOPLE, period="PY"),
    Line("per_capita_expenditure", "per_capita", ratio(c("total_expenditure"), _PEOPLE), _PEOPLE, "PY"),
    _dollars("total_expenditure"),
    _dollars("total_benchmark", _BENCHMARK),
    _dollars("savings", _SAVINGS),
    _dollars("total_savings", greater(_SAVINGS, 0.0)),
    _dollars("total_losses", lesser(_SAVINGS, 0.0)),
    _whole("minimum_savings_rate", "rate", _BENCHMARK),
    _whole("minimum_loss_rate", "rate", _BENCHMARK, -_MSR),
    _dollars("minimum_savings", _MSR * _BENCHMARK),
    _dollars("minimum_loss", -_MSR * _BENCHMARK),
    Line("realized", "text", _REALIZED),
    _whole("two_way_benchmark", "per_capita", _PEOPLE),
    _dollars("two_way_total", _TWO_WAY),
    _dollars("two_way_savings", _TWO_WAY_SAVINGS),
    _answer("guardrail", c("guardrail")),
    _dollars("guardrail_losses", pl.when("guardrail").then(lesser(_TWO_WAY_SAVINGS, 0.0))),
    _dollars("guardrail_minimum_loss", pl.when("guardrail").then(-_MSR * _TWO_WAY)),
    _answer(
        "guardrail_realized", pl.when("guardrail").then(reaches(ratio(-_TWO_WAY_SAVINGS, _TWO_WAY), _MSR))
    ),
    _whole("max_sharing_rate", "rate", _AT_STAKE),
    _whole("quality_score", "rate"),
    _answer("met_standard", c("quality_standard") == "met"),
    _answer("half_rate", c("half_rate")),
    _whole("sharing_rate", "rate", _AT_STAKE),
    _whole("loss_rate", "rate", _AT_STAKE),
    _dollars("shared_savings", _if(c("qualifies"), c("shared_savings"))),
    _dollars("payment_cap", c("payment_cap_rate") * _BENCHMARK, c("payment_cap_rate") * c("total_benchmark")),
    _dollars("sequestration", _if(c("qualifies"), c("shared_savings") - c("after_sequestration"))),
    _dollars("earned_payment", greater(c("amount"), 0.0)),
    _dollars("advance_outstanding"),
    _dollars("advance_recouped"),
    _dollars("advance_carried_forward"),
    _dollars("net_payment", greater(c("net_amount"), 0.0)),
    _dollars("shared_losses", _if(_OWES, -c("shared_losses"))),
    _dollars("participant_revenue"),
    _dollars("loss_limit", -pl.coalesce("loss_limit", _LIMIT)),
    _dollars("limited_losses", _if(_OWES, -c("limited_losses"))),
    _whole("disaster_beneficiary_share", "rate"),
    _whole("disaster_year_share", "rate", None, c("disaster_months") / 12),
    _dollars("disaster_relief", _if(_OWES, -c("disaster_relief"))),
    _dollars("payment_due", lesser(c("amount"), 0.0)),
    _dollars("amount"),
)

LINES = (
    *(line for period in PERIODS for line in _inputs(period)),
    *(line for period in BENCHMARK_YEARS for line in _trended(period)),
    *_HISTORICAL,
    *_UPDATED,
    *_DETERMINATION,
)
