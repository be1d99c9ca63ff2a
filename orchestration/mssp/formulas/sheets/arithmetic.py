"""Arithmetic in which a missing figure stays missing.

polars' own sum, min, max, clip and when/otherwise skip a null, which would turn it into a plausible number.
"""

import polars as pl

from mssp.schemas.common import KEY

Value = pl.Expr | float

# Rates are compared at twelve places: past float noise, yet a cent of $5 billion still shows.
_RATE_NOISE = 1e-12


def _expr(value: Value | str | None) -> pl.Expr:
    return value if isinstance(value, pl.Expr) else pl.lit(value)


def choose(condition: pl.Expr, if_true: Value | str | None, if_false: Value | str | None) -> pl.Expr:
    return pl.when(condition).then(_expr(if_true)).when(~condition).then(_expr(if_false))


def holds(condition: pl.Expr) -> pl.Expr:
    """True only where the condition is known to be."""
    return condition.fill_null(False)


def ordinarily(value: pl.Expr, default: Value | str, why: str) -> pl.Expr:
    """A default that is no assumption. `why` says why: it is the ordinary state of affairs, or moves no amount."""
    return value.fill_null(_expr(default))


def lesser(first: Value, second: Value) -> pl.Expr:
    return choose(_expr(first) <= _expr(second), first, second)


def greater(first: Value, second: Value) -> pl.Expr:
    return choose(_expr(first) >= _expr(second), first, second)


def bounded(value: Value, low: Value, high: Value) -> pl.Expr:
    return lesser(greater(value, low), high)


def reaches(rate: pl.Expr, threshold: Value) -> pl.Expr:
    """Whether a rate is at or above a threshold, without letting binary floating point decide a tie."""
    return rate >= _expr(threshold) - _RATE_NOISE


def total(value: pl.Expr) -> pl.Expr:
    """The sum over an ACO-year's rows, or null if any is missing."""
    # A running sum fixes the order of addition, so the last digit is the same on every run.
    return pl.when(value.null_count().over(KEY) == 0).then(value.cum_sum().last().over(KEY))


def weighted_mean(value: pl.Expr, weight: pl.Expr) -> pl.Expr:
    """The mean over an ACO-year's rows. A row with no weight needs no value."""
    return ratio(total(choose(weight == 0, 0.0, value * weight)), total(weight))


def ratio(numerator: pl.Expr, denominator: pl.Expr) -> pl.Expr:
    return pl.when(denominator != 0).then(numerator / denominator)
