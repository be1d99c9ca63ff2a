"""The risk ratio that carries the benchmark from BY3's case mix to the performance year's."""

import polars as pl

from mssp.formulas.benchmark.historical_benchmark import BLEND_ERA, ERA_2024, growth
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, lesser, ratio, reaches, weighted_mean
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.steps import Note, Sheet, Step, rule
from mssp.schemas.common import KEY

PARAMETERS = ("risk_growth_cap",)

c = pl.col
PRESENT = (c("py_person_years") != 0).fill_null(True)
_SPLIT = ~BLEND_ERA
_NEW = c("py_new_person_years")
_CONTINUING = c("py_person_years") - _NEW
_NEWLY = by_track("(a)(1)", track1="(a)(1)", basic="(a)(1)", enhanced="(a)(1)(i)")
_CONTINUOUSLY = by_track("(a)(2)", track1="(a)(2)", basic="(a)(1)", enhanced="(a)(1)(ii)")
_CAP = by_track("(a)(3)", track1="(a)(3)", basic="(a)(1)", enhanced="(a)(2)")
_HCC_FELL = ~reaches(c("continuing_aggregate_hcc_ratio"), 1.0)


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
            _CAP,
            "HCC score / BY3 HCC score",
            growth("hcc_score", "by3", "py"),
            when=BLEND_ERA,
            per_type=True,
        ),
        rule("risk_growth_cap", "rate", _CAP, "allowed growth in risk scores", when=BLEND_ERA),
        Step(
            "aggregate_hcc_ratio",
            "factor",
            _CAP,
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
            _CAP,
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
        ),
    ),
    (
        needs("PY", "person_years", pl.lit(True)),
        needs("PY", "new_person_years", PRESENT & _SPLIT),
        needs("PY", "new_hcc_score", _SPLIT & (_NEW > 0)),
        needs("PY", "continuing_hcc_score", _SPLIT & (_CONTINUING > 0)),
        needs("PY", "continuing_demographic_score", ~_HCC_FELL & (_CONTINUING > 0)),
        needs("BY3", "demographic_score", (~_HCC_FELL & (_CONTINUING > 0)) | (PRESENT & ERA_2024)),
        needs("PY", "hcc_score", PRESENT & BLEND_ERA),
        needs("PY", "demographic_score", PRESENT & ERA_2024),
        Note(
            "problem",
            _SPLIT & (_CONTINUING < -1e-6),
            pl.format(
                "populations has more new_person_years than person_years for PY, {}", "enrollment_type"
            ),
        ),
    ),
    shown=c("historical_benchmark").is_not_null() & c("risk_ratio").is_not_null().any().over(KEY),
)
