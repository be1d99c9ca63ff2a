"""Claims, reports and history as one forecast, each weighted by how sure it is."""

import polars as pl

from mssp.formulas.benchmark.terms import ERA_2024
from mssp.formulas.forecast.terms import METHOD, percent
from mssp.formulas.sheets.arithmetic import bounded, choose, greater, holds, lesser, ordinarily
from mssp.formulas.sheets.notes import Assumption, Caveat
from mssp.formulas.sheets.steps import Sheet, Step

c = pl.col
_CLAIMS, _REPORT = c("claims_forecast").is_not_null(), c("report_forecast").is_not_null()
_STATED = c("stated_per_capita").is_not_null()
_SEEN = c("year_per_capita").is_not_null()
_HAS_PAST = c("last_savings_rate").is_not_null()
_BENCHMARK = c("forecast_benchmark")
_HELD = c("held_history_weight").is_not_null()
# Even stated spending leaves the settlement a little room to differ.
_LEAST_SD = 0.001

# Where the benchmark does not grow with the report, nothing cancels an error in carrying it.
_REPORT_VARIANCE = (
    c("report_sd") ** 2 + (c("benchmark_sd") == 0) * (c("default_growth_sd") * c("years_to_carry")) ** 2
)
_CLAIMS_VARIANCE = c("claims_sd") ** 2
# Both saw the same months, so they share the smaller of their chance errors.
_SHARED = lesser(c("claims_chance_sd"), c("report_chance_sd")) ** 2
_APART = _CLAIMS_VARIANCE + _REPORT_VARIANCE - 2 * _SHARED
_YEAR_VARIANCE = c("year_sd") ** 2
_SURPRISE = ((c("year_rate") - c("history_rate")) / c("default_surprise_limit")) ** 2 - _YEAR_VARIANCE
# A rolling window is partly last year, and to that extent history adds nothing.
_REPEATED = ordinarily(c("overlap") * (1 - c("claims_share")), 0.0, "claims are all of the year itself")
_HISTORY_VARIANCE = greater(c("history_sd") ** 2, _SURPRISE)
_WEIGHED_VARIANCE = _HISTORY_VARIANCE * c("default_history_discount") / (1 - _REPEATED)
_WEIGHT = c("history_weight")
_BOTH_VARIANCE = (1 - _WEIGHT) ** 2 * _YEAR_VARIANCE + _WEIGHT**2 * _HISTORY_VARIANCE / (1 - _REPEATED)


def _given(name: str, meaning: str, when: pl.Expr) -> Step:
    return Step(name, "rate", METHOD, meaning, c(name), when=when)


_STEPS = (
    Step(
        "assumed_total_benchmark",
        "dollars",
        METHOD,
        "the last known benchmark a head, grown at the default rate, x the year's person-years",
        c("last_total_benchmark")
        / c("last_person_years")
        * (1 + c("default_spending_growth")) ** (c("performance_year") - c("last_performance_year"))
        * c("person_years"),
        when=c("benchmark_is_assumed"),
    ),
    Step(
        "forecast_benchmark",
        "per_capita",
        METHOD,
        "benchmark_before_guardrail; or the benchmark as supplied, or assumed_total_benchmark, a head",
        pl.coalesce(c("assumed_total_benchmark") / c("person_years"), "benchmark_per_capita"),
    ),
    Step(
        "claims_share",
        "rate",
        METHOD,
        "claims' weight against the report's, by claims_sd and report_sd, less the error that they share",
        pl.when(_CLAIMS & _REPORT)
        .then(bounded(choose(_APART > 0, (_REPORT_VARIANCE - _SHARED) / _APART, 1.0), 0.0, 1.0))
        .otherwise(_CLAIMS.cast(pl.Float64)),
        when=(_CLAIMS | _REPORT) & ~_STATED,
    ),
    Step(
        "year_per_capita",
        "per_capita",
        METHOD,
        "claims_forecast and report_forecast, weighted by claims_share; or spending as supplied",
        pl.coalesce(
            "stated_per_capita",
            c("claims_share") * c("claims_forecast") + (1 - c("claims_share")) * c("report_forecast"),
            "claims_forecast",
            "report_forecast",
        ),
    ),
    Step(
        "year_rate",
        "rate",
        METHOD,
        "1 - year_per_capita / forecast_benchmark",
        1 - c("year_per_capita") / _BENCHMARK,
    ),
    Step(
        "year_sd",
        "rate",
        METHOD,
        "the error of year_per_capita, with benchmark_sd",
        (
            pl.coalesce(
                pl.when(_STATED).then(_LEAST_SD**2),
                (c("claims_share") * c("claims_sd")) ** 2
                + (1 - c("claims_share")) ** 2 * _REPORT_VARIANCE
                + 2 * c("claims_share") * (1 - c("claims_share")) * _SHARED,
                _CLAIMS_VARIANCE,
                _REPORT_VARIANCE,
            )
            + c("benchmark_sd") ** 2
        ).sqrt(),
    ),
    _given("last_savings_rate", "the ACO's last known savings rate", _HAS_PAST),
    _given("mean_savings_rate", "the mean of all ACOs in the last known year", pl.lit(True)),
    _given("history_persistence", "how much of its distance from the mean an ACO keeps", _HAS_PAST),
    Step(
        "history_rate",
        "rate",
        METHOD,
        "mean_savings_rate + history_persistence x (last_savings_rate - mean_savings_rate)",
        pl.coalesce(1 - c("held_history_per_capita") / _BENCHMARK, "history_rate"),
    ),
    _given("history_sd", "the error of that, at the ACO's size", pl.lit(True)),
    Step(
        "history_weight",
        "rate",
        METHOD,
        "by year_sd and history_sd, less if the two rates lie far apart. With no year of the ACO's own, the mean "
        "only makes up what the year's evidence lacks",
        pl.when(_STATED)
        .then(0.0)
        .when(~_SEEN)
        .then(1.0)
        .when(_HELD)
        .then("held_history_weight")
        .when(_HAS_PAST)
        .then(_YEAR_VARIANCE / (_YEAR_VARIANCE + _WEIGHED_VARIANCE))
        .otherwise(greater(1 - _HISTORY_VARIANCE / _YEAR_VARIANCE, 0.0)),
    ),
    Step(
        "forecast_rate",
        "rate",
        METHOD,
        "history_rate and year_rate, weighted by history_weight",
        pl.when(_SEEN)
        .then(c("history_weight") * c("history_rate") + (1 - c("history_weight")) * c("year_rate"))
        .otherwise("history_rate"),
    ),
    Step(
        "forecast_sd",
        "rate",
        METHOD,
        "year_sd and history_sd, combined at those weights",
        pl.coalesce("held_savings_rate_sd", _BOTH_VARIANCE.sqrt(), "history_sd"),
    ),
    Step(
        "forecast_per_capita",
        "per_capita",
        METHOD,
        "forecast_benchmark x (1 - forecast_rate). The determination takes it as the whole year's spending",
        pl.coalesce(_BENCHMARK * (1 - c("forecast_rate")), "year_per_capita"),
    ),
)

BASIS = (
    pl.when(_CLAIMS)
    .then(pl.lit("claims"))
    .when(_REPORT | _STATED)
    .then(pl.lit("reports"))
    .otherwise(pl.lit("history"))
)
AS_OF = pl.coalesce(
    pl.max_horizontal("claims_end", "report_end"),
    pl.date(pl.when(_STATED).then("performance_year").otherwise(c("performance_year") - 1), 12, 31),
)
WEIGHTS = {
    "claims_weight": ordinarily((1 - c("history_weight")) * c("claims_share"), 0.0, "there are no claims"),
    "reports_weight": (1 - c("history_weight"))
    * (1 - ordinarily(c("claims_share"), 0.0, "there are no claims")),
    "history_weight": c("history_weight"),
}

_FORECAST = ~_STATED & c("forecast_per_capita").is_not_null()
_SOURCES = pl.concat_str(
    pl.when(_CLAIMS).then(pl.format("claims loaded to {}", "claims_end")),
    pl.when(_REPORT).then(pl.format("the report of quarter {}", "quarter")),
    pl.when(c("history_weight") > 0).then(
        pl.coalesce(
            pl.format("the savings rate of {}", "last_performance_year"), pl.lit("the mean of all ACOs")
        )
    ),
    separator=", ",
    ignore_nulls=True,
).str.replace(r", ([^,]*)$", " and ${1}")
# The years over which spending_growth acts on the year's own evidence.
_CARRIED = WEIGHTS["claims_weight"] * ordinarily((12 - c("months_served")) / 24, 0.0, "no claims") + WEIGHTS[
    "reports_weight"
] * ordinarily(c("years_to_carry"), 0.0, "no report")
_ACPT_PULL = c("two_way_benchmark") / c("benchmark_before_guardrail") - 1

SHEET = Sheet(
    "Forecast",
    46,
    "forecast",
    _STEPS,
    (
        Assumption(
            "open_year",
            pl.lit(True),
            pl.when(_FORECAST)
            .then(
                pl.format(
                    "{} is open. Its spending is a forecast for the whole year, from {}.",
                    "performance_year",
                    _SOURCES,
                )
            )
            .otherwise(pl.format("{} is open: CMS has not settled it.", "performance_year")),
            value=pl.format("${} a head", c("forecast_per_capita").round().cast(pl.Int64, strict=False)),
            supply="the settlement report, or performance_years.total_expenditure",
            provisional=True,
            spending_change=c("forecast_sd"),
        ),
        Assumption(
            "spending_growth",
            _FORECAST & (_CARRIED > 0),
            pl.format(
                "Spending is taken to grow by {} a year in the months not yet seen.",
                percent(c("spending_growth")),
            ),
            value=c("spending_growth").round(4),
            supply="forecast_assumptions.spending_growth",
            provisional=True,
            spending_change=c("default_growth_sd") * _CARRIED,
        ),
        Assumption(
            "threshold_growth",
            _FORECAST & _CLAIMS & c("thresholds_from").is_not_null(),
            pl.format(
                "The year's truncation thresholds are not known, so those of {} stand in, grown by {} a year.",
                "thresholds_from",
                percent(c("threshold_growth")),
            ),
            value=c("threshold_growth").round(4),
            supply="national.truncation_threshold",
            provisional=True,
            spending_change=c("default_growth_sd") * c("truncated_share") * WEIGHTS["claims_weight"],
        ),
        Assumption(
            "gap_to_cms",
            _FORECAST & _CLAIMS,
            pl.coalesce(
                pl.format(
                    "Claim files omit some people and claims. CMS's spending is taken to be {} times ours, as in {}.",
                    c("measured_gap").round(4),
                    pl.when(c("own_gap").is_null())
                    .then(pl.lit("other ACOs' closed years"))
                    .otherwise(pl.lit("closed years")),
                ),
                pl.lit(
                    "Claim files omit some people and claims. No closed year shows by how much, so nothing is added."
                ),
            ),
            value=ordinarily(c("measured_gap"), 1.0, "this is its declaration").round(4),
            supply="CMS's spending for a closed year that has claims too",
            provisional=True,
            spending_change=WEIGHTS["claims_weight"]
            * pl.when(c("measured_gap").is_null())
            .then("default_unmeasured_gap_sd")
            .otherwise("default_gap_sd"),
        ),
        Assumption(
            "total_benchmark",
            c("assumed_total_benchmark").is_not_null(),
            pl.format(
                "The input has no figures to build the year's benchmark from, so that of {} stands in, grown.",
                "last_performance_year",
            ),
            value=c("assumed_total_benchmark").round(),
            supply="the benchmark report, or performance_years.total_benchmark",
            provisional=True,
            benchmark_change=-c("default_benchmark_sd") * (1 - c("history_weight")),
        ),
        Assumption(
            "acpt_weight",
            holds(ERA_2024 & c("benchmark_is_built"))
            & c("weight").is_null()
            & (c("acpt_weight_origin") == "rule"),
            pl.format(
                "The ACPT keeps its weight of {}. CMS may lower it after the year.", percent(c("acpt_weight"))
            ),
            value=c("acpt_weight").round(4),
            supply="the settlement report, or acpt.weight",
            provisional=True,
            # CMS halved it for 2024.
            benchmark_change=_ACPT_PULL / 2,
        ),
        Caveat(
            _REPORT & ~c("window_is_stated"),
            "The quarterly report's period is not given, and is taken to be the 12 months to the quarter's end.",
        ),
    ),
    takes={
        "acpt": "weight",
        "benchmark_methods": "method",
        "parameters": "acpt_weight_origin",
        "benchmark.updated_benchmark": "acpt_weight benchmark_before_guardrail two_way_benchmark",
        "determination.savings": "person_years",
        "forecast.evidence": "claims_end measured_gap overlap own_gap threshold_growth thresholds_from",
        "forecast.from_claims": "claims_chance_sd claims_forecast claims_sd months_served spending_growth "
        "truncated_share",
        "forecast.from_reports": "quarter report_chance_sd report_forecast report_sd window_is_stated "
        "years_to_carry",
        "forecast.history": "last_person_years "
        "history_persistence history_rate history_sd last_performance_year "
        "last_savings_rate last_total_benchmark mean_savings_rate",
        "forecast.projection": "benchmark_is_assumed benchmark_is_built benchmark_per_capita "
        "held_history_per_capita held_history_weight held_savings_rate_sd stated_per_capita",
        "forecast.stand_ins": "benchmark_sd",
        "forecast.terms": "default_benchmark_sd default_gap_sd default_growth_sd default_history_discount "
        "default_spending_growth default_surprise_limit default_unmeasured_gap_sd",
    },
)
