"""The Accountable Care Prospective Trend: 425.660. Its steps are part of the updated benchmark's sheet."""

import polars as pl

from mssp.formulas.benchmark.national import needs_national
from mssp.formulas.benchmark.terms import ERA_2024, PRESENT, growth, unsupplied
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, greater, lesser, ratio
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Step, rule

_BELOW, _ABOVE = "acpt_below_national_limit", "acpt_above_national_limit"
PARAMETERS = ("acpt_weight", _BELOW, _ABOVE)

c = pl.col
_IS_ESRD = c("enrollment_type") == "esrd"
_ON_FILE = c("acpt_growth").is_not_null() & c("esrd_growth").is_null() & c("assumed_acpt_growth").is_null()
_LIMITED = c(_BELOW).is_not_null() | c(_ABOVE).is_not_null()
_NATIONAL_GROWTH = growth("national_per_capita", "by3", "py") - 1
_FLOORED = choose(
    c(_BELOW).is_null(), c("acpt_growth"), greater(c("acpt_growth"), _NATIONAL_GROWTH - c(_BELOW))
)
_GROWTH = choose(_LIMITED, c("acpt_limited_growth"), c("acpt_growth"))
_WANTED = PRESENT & ERA_2024 & unsupplied("three_way_growth") & unsupplied("acpt_factor")
_COUNTS = _WANTED & (c("acpt_weight") != 0)

STEPS = (
    Step(
        "acpt_growth",
        "rate",
        "425.660(b)(2)",
        "projected growth from BY3",
        pl.coalesce(
            choose(_IS_ESRD, c("esrd_growth"), c("aged_disabled_growth")),
            "assumed_acpt_growth",
            pl.when(_IS_ESRD).then("esrd_growth_on_file"),
            "aged_disabled_growth_on_file",
        ),
        when=ERA_2024,
        per_type=True,
        origin=choose(_ON_FILE, "rule", choose(c("esrd_growth").is_null(), "computed", "supplied")),
    ),
    *(
        rule(name, "rate", c(f"{name}_citation"), meaning, when=c(name).is_not_null())
        for name, meaning in (
            (_BELOW, "how far the ACPT may lie below national growth"),
            (_ABOVE, "how far the ACPT may lie above national growth"),
        )
    ),
    Step(
        "acpt_limited_growth",
        "rate",
        pl.coalesce(f"{_BELOW}_citation", f"{_ABOVE}_citation"),
        "acpt_growth, held within those limits of the type's national growth from BY3",
        choose(c(_ABOVE).is_null(), _FLOORED, lesser(_FLOORED, _NATIONAL_GROWTH + c(_ABOVE))),
        when=_LIMITED,
        per_type=True,
    ),
    Step(
        "acpt_factor",
        "factor",
        "425.660(b)(3)-(5)",
        "1 + acpt_growth x BY3 truncated national per capita x BY3 HCC score / adjusted_type_benchmark",
        1
        + ratio(
            _GROWTH * c("by3_national_truncated_per_capita") * c("by3_hcc_score"),
            c("adjusted_type_benchmark"),
        ),
        when=ERA_2024,
        per_type=True,
        suppliable=True,
    ),
    Step(
        "acpt_weight",
        "rate",
        "425.652(b)(4)",
        "weight of the ACPT",
        pl.coalesce("weight", "acpt_weight"),
        when=ERA_2024,
        origin=choose(c("weight").is_null(), c("acpt_weight_origin"), "supplied"),
    ),
)

NOTES = (
    Problem(
        _WANTED & c("acpt_growth").is_null(),
        pl.format(
            "acpt has no row for agreement_year {} and performance_year {}",
            "agreement_year",
            "performance_year",
        ),
    ),
    needs("BY3", "hcc_score", _WANTED),
    *needs_national(
        "BY3",
        _WANTED
        & (c("by3_national_truncated_per_capita").is_null() | c("by3_national_is_untruncated") | _LIMITED),
    ),
    *needs_national("PY", _WANTED & _LIMITED),
    Assumption(
        "acpt_on_file",
        _COUNTS & _ON_FILE,
        choose(
            _IS_ESRD & c("esrd_growth_on_file").is_null(),
            "No ESRD ACPT is on file, so the aged and disabled rate stands in for it.",
            "The ACPT is the rate on file, which is rounded and was read at second hand.",
        ),
        value=c("aged_disabled_growth_on_file"),
        supply="acpt, or Table 6 of the benchmark report",
    ),
    Assumption(
        "untruncated_national_spending",
        _COUNTS & c("by3_national_is_untruncated") & (_GROWTH != 0),
        "The ACPT is applied to national spending before truncation, since the truncated figure is not given.",
        value="national.per_capita_expenditure",
        supply="national.truncated_per_capita_expenditure",
    ),
)


def with_growth(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add the input's rates, and as `..._on_file` those of the seed. A forecast may bring its own."""
    if "assumed_acpt_growth" not in frame.columns:
        frame = frame.with_columns(assumed_acpt_growth=pl.lit(None, pl.Float64))
    on, rates = ["agreement_year", "performance_year"], ["esrd_growth", "aged_disabled_growth"]
    on_file = tables["acpt_figures"].select(*on, c(rates).name.suffix("_on_file"))
    return (
        frame.with_columns(agreement_year=c("agreement_start").dt.year().cast(pl.Int64))
        .join(tables["acpt"].select(*on, *rates, "weight"), on=on, how="left", maintain_order="left")
        .join(on_file, on=on, how="left", maintain_order="left")
    )
