"""The facts of an open year that CMS gives only with its settlement: quality, revenue, size and election."""

import polars as pl

from mssp.formulas.determination.payment import HALF_RATE_OPEN
from mssp.formulas.determination.savings import TWO_SIDED
from mssp.formulas.forecast.terms import METHOD, percent
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.citations import BASIC
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Result, Sheet, Step
from mssp.schemas.common import KEY

c = pl.col
CARRIED = ("quality_score", "quality_standard", "participant_revenue", "low_revenue", "msr_election")
_NO_REVENUE = (
    c("track").is_in(BASIC) & c("revenue_limit_rate").is_not_null() & c("participant_revenue").is_null()
)
_LAST_OR_DEFAULT = "the last earlier year's, or else "

SHEET = Sheet(
    "Forecast of other facts",
    39,
    "forecast",
    (
        Step(
            "assumed_quality_score",
            "rate",
            METHOD,
            _LAST_OR_DEFAULT + "the default",
            pl.coalesce("last_quality_score", "default_quality_score"),
            when=c("quality_score").is_null(),
        ),
        Step(
            "assumed_quality_standard",
            "text",
            METHOD,
            _LAST_OR_DEFAULT + "met",
            pl.coalesce("last_quality_standard", pl.lit("met")),
            when=c("quality_standard").is_null(),
        ),
        Step(
            "assumed_participant_revenue",
            "dollars",
            METHOD,
            "the last earlier year's",
            c("last_participant_revenue"),
            when=_NO_REVENUE,
        ),
        Step(
            "assumed_low_revenue",
            "flag",
            METHOD,
            _LAST_OR_DEFAULT + "no",
            holds(c("last_low_revenue")),
            when=HALF_RATE_OPEN & c("low_revenue").is_null(),
        ),
        Step(
            "assumed_msr_election",
            "text",
            METHOD,
            _LAST_OR_DEFAULT + "variable",
            pl.coalesce("last_msr_election", pl.lit("variable")),
            when=TWO_SIDED & c("msr_election").is_null() & c("supplied_minimum_savings_rate").is_null(),
        ),
        Step(
            "assumed_beneficiaries",
            "count",
            METHOD,
            "the latest report's count, or else the last earlier year's, or else the person-years",
            pl.coalesce("report_beneficiaries", "last_beneficiaries", c("whole_years").round()).cast(
                pl.Int64
            ),
            when=c("beneficiaries").is_null(),
        ),
    ),
    (
        Assumption(
            "quality_score",
            c("assumed_quality_score").is_not_null(),
            pl.format(
                "The year's quality score is not known, and is put at {}.",
                percent(c("assumed_quality_score")),
            ),
            value=c("assumed_quality_score").round(4),
            supply="quality_rates, or performance_years.quality_score",
            provisional=True,
            quality_score_change=-0.1,
        ),
        Assumption(
            "quality_standard",
            c("assumed_quality_standard").is_not_null(),
            pl.format(
                "The quality standard that the year reaches is taken as {}.", "assumed_quality_standard"
            ),
            value=c("assumed_quality_standard"),
            supply="quality_rates, or performance_years.quality_standard",
            provisional=True,
        ),
        Assumption(
            "participant_revenue",
            _NO_REVENUE,
            pl.when(c("assumed_participant_revenue").is_null())
            .then(pl.lit("No revenue is given, so the revenue-based limit on losses is not applied."))
            .otherwise(pl.lit("The year's revenue is not known, so an earlier year's limits any losses.")),
            value=pl.coalesce(c("assumed_participant_revenue").cast(pl.String), pl.lit("no limit")),
            supply="performance_years.participant_revenue",
            provisional=True,
        ),
        Assumption(
            "low_revenue",
            c("assumed_low_revenue").is_not_null(),
            "Whether the ACO has low revenue, and so can earn the half rate, is as in an earlier year, or else no.",
            value=c("assumed_low_revenue"),
            supply="performance_years.low_revenue",
            provisional=True,
        ),
        Assumption(
            "msr_election",
            c("assumed_msr_election").is_not_null(),
            pl.format("No MSR election is given, so this one stands in: {}.", "assumed_msr_election"),
            value=c("assumed_msr_election"),
            supply="agreements.msr_election",
            provisional=True,
        ),
        Assumption(
            "assigned_beneficiaries",
            c("assumed_beneficiaries").is_not_null(),
            "The year's final count of beneficiaries is not known, so the latest one stands in.",
            value=c("assumed_beneficiaries"),
            supply="the final assignment list, or performance_years.assigned_beneficiaries",
            provisional=True,
        ),
    ),
    takes={
        "parameters": "half_rate_factor",
        "performance_years": "low_revenue participant_revenue supplied_minimum_savings_rate track",
        "tracks": "max_loss_rate revenue_limit_rate",
        "forecast.facts": "last_beneficiaries last_low_revenue last_msr_election last_participant_revenue "
        "last_quality_score last_quality_standard",
        "forecast.from_reports": "report_beneficiaries",
        "forecast.projection": "beneficiaries whole_years",
        "forecast.terms": "default_quality_score",
        "quality.mips_score": "quality_score",
        "quality.mips_standard": "quality_standard",
        "years.years": "msr_election",
    },
)


def assume_facts(years: pl.DataFrame, current: pl.DataFrame) -> Result:
    """`years` has one row for every ACO-year, with CARRIED and `beneficiaries`. `current` has the open ones."""
    # The floor of a year with no quality input says nothing of the ACO.
    kept = {name: c(name) for name in (*CARRIED, "beneficiaries")}
    kept |= {name: pl.when("quality_given").then(name) for name in CARRIED[:2]}
    last = (
        value.forward_fill().shift().over("aco_id", order_by="period_start").alias(f"last_{name}")
        for name, value in kept.items()
    )
    return SHEET.run(years.with_columns(last).join(current, on=KEY, maintain_order="left"))


def with_facts(historical: pl.DataFrame, facts: pl.DataFrame) -> pl.DataFrame:
    unlimited = _NO_REVENUE & c("assumed_participant_revenue").is_null()
    assumed = facts.select(*KEY, "^assumed_.*$", _unlimited=unlimited)
    return (
        historical.join(assumed, on=KEY, how="left", maintain_order="left")
        .with_columns(
            pl.coalesce("participant_revenue", "assumed_participant_revenue"),
            pl.coalesce("low_revenue", "assumed_low_revenue"),
            pl.coalesce("msr_election", "assumed_msr_election"),
            pl.coalesce("py_listed_beneficiaries", "assumed_beneficiaries"),
            pl.when(c("_unlimited").ne_missing(True)).then("revenue_limit_rate"),
        )
        .select(historical.columns)
    )
