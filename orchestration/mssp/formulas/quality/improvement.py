"""Whether a measure improved or declined: 425.502(e)(4)(ii), (v) and (vii)."""

import polars as pl

from mssp.formulas.quality.common import sheet
from mssp.formulas.sheets.arithmetic import choose
from mssp.formulas.sheets.steps import Step, rule
from mssp.schemas.common import KEY

_ACO_YEAR = ["aco_id", "performance_year"]
_FIRST_YEAR = 2012

_rate, _cases = pl.col("rate") / 100, pl.col("denominator")
_earlier_rate, _earlier_cases = pl.col("earlier_rate") / 100, pl.col("earlier_denominator")
_pooled = (_rate * _cases + _earlier_rate * _earlier_cases) / (_cases + _earlier_cases)
# A percentage is binomial. Events per 100 can pass 100, so they are Poisson.
_variance = choose(pl.col("unit") == "per_100", _pooled, _pooled * (1 - _pooled))
_gain = choose(pl.col("lower_is_better"), _earlier_rate - _rate, _rate - _earlier_rate)
_testable = (
    pl.col("reported")
    & pl.col("supplied_change").is_null()
    & (pl.col("unit") != "ratio")
    & (_cases > 0)
    & (_earlier_cases > 0)
    & _gain.is_not_null()
)
_z, _critical_z = pl.col("change_z"), pl.col("critical_z")

IMPROVEMENT = sheet(
    49,
    [
        Step(
            "comparison_year",
            "text",
            "425.502(e)(4)(v) and (vii)",
            "the year before, across a renewal too; after a mean score, the last year that the ACO reported",
            pl.col("comparison_year"),
            when=_testable,
        ),
        Step(
            "earlier_rate",
            "points",
            "425.502(e)(4)(i)",
            "the rate in comparison_year",
            pl.col("earlier_rate"),
            when=_testable,
            origin="supplied",
        ),
        Step(
            "change_z",
            "factor",
            "425.502(e)(4)(ii)",
            "the gain on earlier_rate / its standard error, with the two years' cases pooled",
            choose(_gain == 0, 0.0, _gain / (_variance * (1 / _cases + 1 / _earlier_cases)).sqrt()),
            when=_testable,
        ),
        rule(
            "critical_z",
            "factor",
            "425.502(e)(4)(ii)",
            "the bound of a significant change in quality",
            when=_testable,
        ),
        Step(
            "change",
            "text",
            "425.502(e)(4)(ii)",
            "improved or declined where change_z passes critical_z, in that direction",
            choose(_z.abs() > _critical_z, choose(_z > 0, "improved", "declined"), "none"),
            when=pl.col("reported"),
            suppliable=True,
        ),
    ],
    [],
    item="measure",
    takes={
        "quality_measure_set": "lower_is_better unit",
        "quality_measures": "denominator",
        "quality_parameters": "critical_z",
        "quality.improvement": "comparison_year",
        "quality.measured": "earlier_denominator earlier_rate",
        "quality.measures": "rate reported",
    },
)


def earlier_rows(years: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """For each ACO-year, the rows with a denominator in the year that it is compared with."""
    # Both halves of 2019 report on the calendar year, so the later one stands for it.
    start = pl.coalesce("period_start", pl.date("performance_year", 1, 1))
    rows = rows.filter(start == start.max().over(_ACO_YEAR)).drop("period_start")
    reported = rows.filter(pl.col("reported").ne_missing(False).all().over(_ACO_YEAR))
    given_the_mean_unreported = (
        years.filter("disaster_affected")
        .join(reported, on=_ACO_YEAR, how="anti")
        .select("aco_id", comparison_year="performance_year")
    )
    usable = rows.filter(pl.col("reported").ne_missing(False), pl.col("denominator").is_not_null())
    return (
        years.select(*KEY, comparison_year=pl.int_ranges(_FIRST_YEAR, "performance_year"))
        .explode("comparison_year")
        .join(given_the_mean_unreported, on=["aco_id", "comparison_year"], how="anti")
        .group_by(KEY)
        .agg(pl.col("comparison_year").max())
        .join(usable.rename({"performance_year": "comparison_year"}), on=["aco_id", "comparison_year"])
    )
