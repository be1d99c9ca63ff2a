"""The regional adjustment: part of the gap between the ACO's region and its own benchmark."""

import polars as pl

from mssp.formulas.benchmark.national import needs_national
from mssp.formulas.benchmark.terms import (
    BLEND_ERA,
    BUILT_HERE,
    COUNTS,
    ERA_2024,
    REGIONAL_ERA,
    any_type,
    by3_mean,
    unsupplied,
)
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import bounded, choose, holds, reaches, weighted_mean
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.notes import Problem
from mssp.formulas.sheets.rules import Tables, with_band, with_parameters
from mssp.formulas.sheets.steps import Sheet, Step, rule

c = pl.col
COMPUTED_HERE = BUILT_HERE & REGIONAL_ERA & any_type(COUNTS & unsupplied("type_regional_adjustment"))
OFFSET_APPLIES = ERA_2024 & (c("regional_limited") < 0)

_PHASE_IN = by_method(None, "(c)(9)(ii)(B)", "(f)", "425.656(e)")
_LIMITS = by_method(None, "(c)(9)(ii)(B)", "(a)(8)(ii)(B)-(C)", "425.656(c)(2)-(3)")
_COMPUTABLE = REGIONAL_ERA & c("unadjusted_benchmark").is_not_null()
_WANTED = COMPUTED_HERE & COUNTS
# The regulation leaves a tie open. CMS's settlement report counts it as lower spending.
_SPENDS_LESS = reaches(by3_mean(c("regional_difference")) / c("unadjusted_benchmark"), 0.0)
_BY3_DOLLARS = choose(
    c("by3_person_years") == 0, 0.0, c("by3_person_years") * c("by3_per_capita_expenditure")
)


def _weight(prefix: str = "") -> pl.Expr:
    lower = pl.min_horizontal(f"{prefix}lower_spending_weight", "positive_regional_weight_cap")
    return choose(_SPENDS_LESS, lower, c(f"{prefix}higher_spending_weight"))


def _limited(weight: pl.Expr) -> pl.Expr:
    amount, national = weight * c("regional_difference"), c("by3_national_per_capita")
    capped = bounded(amount, -c("regional_cap_down") * national, c("regional_cap_up") * national)
    return choose(BLEND_ERA, capped, amount)


def _after_offset(limited: pl.Expr) -> pl.Expr:
    return choose(ERA_2024 & (limited < 0), limited * (1 - c("regional_offset")), limited)


SHEET = Sheet(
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
        rule(
            "positive_regional_weight_cap",
            "rate",
            c("positive_regional_weight_cap_citation"),
            "highest weight for an ACO that spends less than its region",
            when=holds(_SPENDS_LESS & (c("positive_regional_weight_cap") < c("lower_spending_weight"))),
        ),
        Step(
            "regional_weight",
            "rate",
            _PHASE_IN,
            "the round's weight, by whether the ACO spends more than its region",
            _weight(),
            origin=c("regional_weights_origin"),
            seed="regional_weights",
        ),
        rule(
            "regional_cap_up",
            "rate",
            by_method(None, "", "(a)(8)(ii)(C)(1)", "425.656(c)(3)(i)"),
            "of BY3 national per capita",
            seed="method",
            when=_COMPUTABLE & BLEND_ERA,
        ),
        rule(
            "regional_cap_down",
            "rate",
            by_method(None, "", "(a)(8)(ii)(C)(2)", "425.656(c)(3)(ii)"),
            "of BY3 national per capita",
            seed="method",
            when=_COMPUTABLE & BLEND_ERA,
        ),
        Step(
            "regional_limited",
            "per_capita",
            _LIMITS,
            "regional_weight x regional_difference, within the caps",
            _limited(c("regional_weight")),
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
            _after_offset(c("regional_limited")),
            when=REGIONAL_ERA,
            per_type=True,
            suppliable=True,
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
        needs("BY3", "regional_per_capita", _WANTED),
        needs("BY3", "hcc_score", _WANTED),
        *needs_national("BY3", _WANTED & BLEND_ERA),
        needs("BY3", "per_capita_expenditure", _WANTED & any_type(OFFSET_APPLIES)),
        Problem(
            COMPUTED_HERE & OFFSET_APPLIES & c("by3_dual_share").is_null(),
            pl.format("{}: by3_dual_share is needed to offset a negative regional adjustment", "year_place"),
        ),
        Problem(
            COMPUTED_HERE & (c("regional_round") < 1),
            pl.format("{}: regional_round counts this agreement, so it is at least 1", "agreement_place"),
        ),
    ),
    takes={
        "benchmark_methods": "method regional_cap_down regional_cap_up",
        "benchmark_steps": "supplied_adjusted_type_benchmark",
        "parameters": "positive_regional_weight_cap",
        "regional_weights": "higher_spending_weight lower_spending_weight",
        "benchmark.historical_benchmark": "type_benchmark unadjusted_benchmark",
        "benchmark.national": "by3_national_seed",
        "expenditures.populations": "by3_has_claims by3_listed by3_national_per_capita by3_threshold",
        "expenditures.sheet": "by3_hcc_score by3_per_capita_expenditure by3_person_years "
        "by3_regional_per_capita py_person_years",
        "years.agreements": "agreement_place regional_round supplied_regional_round",
        "years.periods": "by3_calendar_year",
        "years.years": "by3_dual_share year_place",
    },
)


def with_weights(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add the round's weights, and as `other_...` those of the nearest round that it might be instead."""
    # A new entity may take up its predecessor's round rather than the next (CMS's specifications, 4.1.5).
    inherited = c("predecessor_aco_id").is_not_null() & c("supplied_regional_round").is_null()
    other = pl.when("regional_round_guessed").then(1).when(inherited).then(-1) + c("regional_round")
    seed, on = tables["regional_weights"], "agreement_start"
    others = with_band(frame.select(on, other_round=other), seed, "other", on, "other_round", "from_round")
    frame = frame.hstack(others.select("other_round", c("^.*_spending_weight$").name.prefix("other_")))
    frame = with_band(frame, seed, "regional_weights", on, "regional_round", "from_round")
    return with_parameters(frame, tables["parameters"], on, "positive_regional_weight_cap")


def with_other_round(frame: pl.DataFrame) -> pl.DataFrame:
    """Add the single value that the other round would give. It sizes the assumption about the round."""
    other = c("other_round_adjustment")
    for value in (_weight("other_"), _limited(other), _after_offset(other), by3_mean(other)):
        frame = frame.with_columns(other_round_adjustment=value)
    return frame
