"""The range of a year's total over all ACOs. Part of each one's error is shared, and never averages out."""

from statistics import NormalDist

import numpy as np
import polars as pl

from mssp.formulas.forecast.terms import summed
from mssp.schemas.common import KEY

c = pl.col
_SCENARIOS = 2001
_SCHEMA = {"performance_year": pl.Int64, "acos": pl.Int64} | dict.fromkeys(
    ("expected_amount", "amount_low", "amount_high", "chance_of_losses"), pl.Float64
)


def portfolio(forecasts: pl.DataFrame, curves: pl.DataFrame, shared_sd: float) -> pl.DataFrame:
    """Each scenario gives all ACOs one shared error, and each its own. The scenarios are a fixed table."""
    scores = np.array([NormalDist().inv_cdf((place + 0.5) / _SCENARIOS) for place in range(_SCENARIOS)])
    squares = np.arange(_SCENARIOS, dtype=np.int64) ** 2
    points = curves.group_by(KEY).agg("rate", "amount")
    rows = []
    determined = (
        forecasts.drop_nulls("expected_amount").join(points, on=KEY).sort("performance_year", "aco_id")
    )
    for (year,), acos in determined.group_by("performance_year", maintain_order=True):
        total = np.zeros(_SCENARIOS)
        for place, aco in enumerate(acos.iter_rows(named=True)):
            # At most half of an ACO's variance is shared, however small its error has become.
            shared = min(shared_sd, aco["savings_rate_sd"] / 2**0.5)
            own = (aco["savings_rate_sd"] ** 2 - shared**2) ** 0.5
            # The fractional parts of n^2 x an irrational number put the scores in an order unlike any other ACO's.
            order = np.argsort(squares * np.sqrt(place + np.pi) % 1, kind="stable")
            rates = aco["savings_rate"] + shared * scores + own * scores[order]
            total += np.interp(rates, aco["rate"], aco["amount"])
        spread = (*np.quantile(total, (0.1, 0.9)), (total < 0).mean())
        if acos.height == 1:
            spread = acos.select("amount_low", "amount_high", "chance_of_losses").row(0)
        rows.append((year, acos.height, acos.select(summed(c("expected_amount"))).item(), *spread))
    return pl.DataFrame(rows, _SCHEMA, orient="row")
