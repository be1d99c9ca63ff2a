"""An open year's blank figures filled with their stand-ins, so that the real benchmark can be built on them."""

import polars as pl

from mssp.formulas.benchmark import acpt
from mssp.formulas.benchmark.terms import BLEND_ERA, growth
from mssp.formulas.forecast.stand_ins import REGIONAL_SCORES, SHEET
from mssp.formulas.forecast.terms import TYPED
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result

c = pl.col
# What each ratio to BY3 was in an earlier year of the agreement, and in which.
_EARLIER = {
    "regional_trend": pl.coalesce(
        growth("regional_per_capita", "by3", "py"), "supplied_regional_growth", "supplied_two_way_growth"
    ),
    "national_trend": growth("national_per_capita", "by3", "py"),
    "hcc_ratio": pl.coalesce(growth("hcc_score", "by3", "py"), "supplied_risk_ratio"),
    "demographic_ratio": growth("demographic_score", "by3", "py"),
    "market_share": c("py_market_share"),
    "acpt_growth": c("known_acpt_growth"),
}


def _scaled(figure: str, step: str) -> pl.Expr:
    """Where BY3 lacks the figure the ratio to it stays null, and only BY3's is asked for."""
    return pl.coalesce(f"py_{figure}", c(f"by3_{figure}") * c(step), step).alias(f"py_{figure}")


def _index(name: str, step: str) -> pl.Expr:
    """Only the ratio to BY3 is used, so where BY3 has no figure it is 1."""
    return pl.when(c(step).is_not_null() & c(name).is_null()).then(1.0).otherwise(name).alias(name)


def with_benchmark_stand_ins(historical: pl.DataFrame, seen: pl.DataFrame, tables: Tables) -> Result:
    """The open years' rows of `historical`, each blank figure of the year filled. `seen` is by enrollment type."""
    frame = historical.join(seen.select("aco_id").unique(), on="aco_id", how="semi", maintain_order="left")
    rates = acpt.with_growth(frame.select(*TYPED, "agreement_start"), tables)
    is_esrd = c("enrollment_type") == "esrd"
    rates = rates.select(
        known_acpt_growth=pl.coalesce(
            pl.when(is_esrd).then("esrd_growth").otherwise("aged_disabled_growth"),
            pl.when(is_esrd).then("esrd_growth_on_file"),
            "aged_disabled_growth_on_file",
        ),
        acpt_is_supplied=c("esrd_growth").is_not_null(),
    )
    agreement = ("aco_id", "agreement_start", "enrollment_type")
    earlier = {
        f"last_{name}{suffix}": pl.when(value > 0)
        .then(kept)
        .forward_fill()
        .shift()
        .over(agreement, order_by="period_start")
        for name, value in _EARLIER.items()
        for suffix, kept in (("", value), ("_year", c("performance_year")))
    }
    frame = frame.hstack(rates).with_columns(**earlier).join(seen, on=TYPED, maintain_order="left")
    result = SHEET.run(frame)
    no_demographics = c("assumed_demographic_ratio").is_not_null()
    by3_demographics = pl.when(no_demographics).then(1.0).otherwise("by3_demographic_score")
    table = result.table.with_columns(
        _index("by3_regional_per_capita", "assumed_regional_trend"),
        *(pl.coalesce("assumed_regional_risk_factor", name).alias(name) for name in REGIONAL_SCORES),
        by3_demographic_score=by3_demographics,
        py_demographic_score=pl.coalesce("assumed_demographic_ratio", "py_demographic_score"),
    ).with_columns(
        _scaled("regional_per_capita", "assumed_regional_trend"),
        _scaled("national_per_capita", "assumed_national_trend"),
        _scaled("hcc_score", "assumed_hcc_ratio"),
        py_market_share=pl.coalesce("py_market_share", "assumed_market_share"),
    )
    # Before July 2019 risk was taken apart for the newly assigned. With no scores, nobody is taken to be new.
    unscored = holds(~BLEND_ERA) & c("assumed_hcc_ratio").is_not_null()
    table = table.with_columns(
        py_new_person_years=pl.when(unscored).then(0.0).otherwise("py_new_person_years"),
        py_continuing_hcc_score=pl.when(unscored).then("py_hcc_score").otherwise("py_continuing_hcc_score"),
        py_continuing_demographic_score=pl.when(no_demographics)
        .then("py_demographic_score")
        .otherwise("py_continuing_demographic_score"),
    )
    return Result(table, result.worksheet, result.notes)
