"""What the benchmark's sheets share: its eras, its means across enrollment types, and what must be computed."""

import polars as pl

from mssp.formulas.sheets.arithmetic import ratio, weighted_mean
from mssp.formulas.years.agreements import REGIONAL_METHODS
from mssp.schemas.common import KEY

c = pl.col
NATIONAL_ERA = c("method").is_in(["425.602", "425.603(b)"])
REGIONAL_ERA = c("method").is_in(REGIONAL_METHODS)
BLEND_ERA = c("method").is_in(["425.601", "425.652"])
ERA_2024 = c("method") == "425.652"

# A type with nobody in it carries no weight, so it needs no figures. A blank count is not nobody.
PRESENT = c("py_person_years").ne_missing(0)
COUNTS = c("by3_person_years").ne_missing(0) | PRESENT


def unsupplied(step: str) -> pl.Expr:
    return c(f"supplied_{step}").is_null()


def any_type(condition: pl.Expr) -> pl.Expr:
    return condition.any().over(KEY)


# False where CMS's own adjusted benchmark is supplied, so that nothing before it is needed.
BUILT_HERE = any_type(PRESENT & unsupplied("adjusted_type_benchmark"))


def by3_mean(value: pl.Expr) -> pl.Expr:
    return weighted_mean(value, c("by3_person_years"))


def py_mean(value: pl.Expr) -> pl.Expr:
    return weighted_mean(value, c("py_person_years"))


def growth(figure: str, start: str, end: str) -> pl.Expr:
    return ratio(c(f"{end}_{figure}"), c(f"{start}_{figure}"))


def blend(national: pl.Expr, regional: pl.Expr, market_share: pl.Expr) -> pl.Expr:
    return market_share * national + (1 - market_share) * regional
