"""The risk ratio that carries the benchmark from BY3's case mix to the performance year's."""

import polars as pl

from mssp.formulas.benchmark.terms import BLEND_ERA, ERA_2024, PRESENT, any_type, growth, unsupplied
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, lesser, ratio, reaches, weighted_mean
from mssp.formulas.sheets.citations import BASIC, by_track
from mssp.formulas.sheets.notes import Problem
from mssp.formulas.sheets.steps import Cite, Sheet, Step, rule

PARAMETERS = ("risk_growth_cap",)

c = pl.col
_SPLIT = ~BLEND_ERA
_NEW = c("py_new_person_years")
_CONTINUING = c("py_person_years") - _NEW
_HCC_FELL = ~reaches(c("continuing_aggregate_hcc_ratio"), 1.0)
# Only under 425.601 does a type's ratio stand alone. In the other eras it turns on a mean across types.
_LACKING = PRESENT & unsupplied("risk_ratio")
_WANTED = choose(c("method") == "425.601", _LACKING, PRESENT & any_type(_LACKING))

_NEWLY = by_track("(a)(1)", track1="(a)(1)", basic="(a)(1)", enhanced="(a)(1)(i)")
_CONTINUOUSLY = by_track("(a)(2)", track1="(a)(2)", basic="(a)(1)", enhanced="(a)(1)(ii)")


def _capped(before_2024: str, from_2024: str, split: Cite | None = None) -> Cite:
    """A paragraph of 425.605(a)(1), or the same of 425.610(a)(2). `split` serves the earlier agreements."""
    basic = c("track").is_in(BASIC)
    return (
        (split or Cite("track", {}))
        .unless((c("method") == "425.601") & basic, f"425.605(a)(1){before_2024}")
        .unless((c("method") == "425.601") & ~basic, f"425.610(a)(2){before_2024}")
        .unless(ERA_2024 & basic, f"425.605(a)(1){from_2024}")
        .unless(ERA_2024 & ~basic, f"425.610(a)(2){from_2024}")
    )


_CAP = _capped("(i)", "(ii)(A)")
_BOTH_GROUPS = by_track("(a)(1)-(3)", track1="(a)(1)-(3)", basic="(a)(1)", enhanced="(a)(1) and (3)")


def _scaled(person_years: pl.Expr, value: pl.Expr) -> pl.Expr:
    return choose(person_years == 0, 0.0, person_years * value)


def dollar_mean(value: pl.Expr, person_years: pl.Expr | None = None) -> pl.Expr:
    """The mean across types, weighted by adjusted benchmark x performance year person-years."""
    people = c("py_person_years") if person_years is None else choose(PRESENT, person_years, 0.0)
    return weighted_mean(value, _scaled(people, c("adjusted_type_benchmark")))


SHEET = Sheet(
    "Risk adjustment",
    40,
    "benchmark",
    (
        Step(
            "new_ratio",
            "factor",
            _NEWLY,
            "HCC score of the newly assigned / BY3 HCC score",
            ratio(c("py_new_hcc_score"), c("by3_hcc_score")),
            when=_SPLIT,
            per_type=True,
        ),
        Step(
            "continuing_hcc_ratio",
            "factor",
            _CONTINUOUSLY,
            "HCC score of the continuously assigned / BY3 HCC score",
            ratio(c("py_continuing_hcc_score"), c("by3_hcc_score")),
            when=_SPLIT,
            per_type=True,
        ),
        Step(
            "continuing_aggregate_hcc_ratio",
            "factor",
            _CONTINUOUSLY,
            "continuing_hcc_ratio, weighted by adjusted benchmark x their person-years",
            dollar_mean(c("continuing_hcc_ratio"), _CONTINUING),
            when=_SPLIT,
        ),
        Step(
            "continuing_ratio",
            "factor",
            _CONTINUOUSLY,
            "continuing_hcc_ratio if the aggregate is below 1, else their demographic score / BY3's",
            choose(
                _HCC_FELL,
                c("continuing_hcc_ratio"),
                ratio(c("py_continuing_demographic_score"), c("by3_demographic_score")),
            ),
            per_type=True,
        ),
        Step(
            "hcc_ratio",
            "factor",
            by_track("(a)(1)", basic="(a)(1)", enhanced="(a)(2)"),
            "HCC score / BY3 HCC score",
            growth("hcc_score", "by3", "py"),
            when=BLEND_ERA,
            per_type=True,
        ),
        rule("risk_growth_cap", "rate", _CAP, "allowed growth in risk scores", when=BLEND_ERA),
        Step(
            "aggregate_hcc_ratio",
            "factor",
            by_track("(a)(1)", basic="(a)(1)(ii)(C)", enhanced="(a)(2)(ii)(C)"),
            "hcc_ratio, weighted by adjusted benchmark x person-years",
            dollar_mean(c("hcc_ratio")),
            when=ERA_2024,
        ),
        Step(
            "risk_ratio_cap",
            "factor",
            _CAP,
            "risk_growth_cap + 1, or from 2024 + the demographic ratio weighted the same way",
            c("risk_growth_cap")
            + choose(ERA_2024, dollar_mean(growth("demographic_score", "by3", "py")), 1.0),
        ),
        Step(
            "risk_ratio",
            "factor",
            _capped("(i)", "(ii)(B)", _BOTH_GROUPS),
            "new_ratio and continuing_ratio by person-years; from July 2019, hcc_ratio within the cap, "
            "which from 2024 binds only if the aggregate exceeds it",
            choose(
                _SPLIT,
                ratio(
                    _scaled(_NEW, c("new_ratio")) + _scaled(_CONTINUING, c("continuing_ratio")),
                    c("py_person_years"),
                ),
                choose(
                    ERA_2024 & reaches(c("risk_ratio_cap"), c("aggregate_hcc_ratio")),
                    c("hcc_ratio"),
                    lesser(c("hcc_ratio"), c("risk_ratio_cap")),
                ),
            ),
            per_type=True,
            suppliable=True,
        ),
    ),
    (
        needs("PY", "person_years", pl.lit(True)),
        needs("BY3", "hcc_score", _WANTED),
        needs("PY", "new_person_years", _WANTED & _SPLIT),
        needs("PY", "new_hcc_score", _WANTED & _SPLIT & (_NEW > 0)),
        needs("PY", "continuing_hcc_score", _WANTED & _SPLIT & (_CONTINUING > 0)),
        needs("PY", "continuing_demographic_score", _WANTED & ~_HCC_FELL & (_CONTINUING > 0)),
        needs("BY3", "demographic_score", _WANTED & ((~_HCC_FELL & (_CONTINUING > 0)) | ERA_2024)),
        needs("PY", "hcc_score", _WANTED & BLEND_ERA),
        needs("PY", "demographic_score", _WANTED & ERA_2024),
        Problem(
            _SPLIT & (_CONTINUING < -1e-6),
            pl.format(
                "populations has more new_person_years than person_years for PY, {}", "enrollment_type"
            ),
        ),
    ),
    shown=any_type((c("adjusted_type_benchmark") * c("risk_ratio")).is_not_null()),
    takes={
        "benchmark_methods": "method",
        "parameters": "risk_growth_cap",
        "performance_years": "track",
        "benchmark.adjustment": "adjusted_type_benchmark",
        "expenditures.sheet": "by3_demographic_score by3_hcc_score by3_per_capita_expenditure "
        "by3_person_years py_continuing_demographic_score py_continuing_hcc_score py_demographic_score "
        "py_hcc_score py_new_hcc_score py_new_person_years py_per_capita_expenditure py_person_years",
        "years.periods": "by3_calendar_year py_calendar_year",
    },
)
