"""An ACO's place among the ACOs of CMS's results files that share its year and track."""

from bisect import bisect_left
from statistics import quantiles
from typing import NamedTuple

import polars as pl

from mssp.reports.comparison import in_results_files
from mssp.reports.published import Published, Row, key_of

# With fewer, a rank and a median say little.
FEWEST_PEERS = 5
_GROUP = ("performance_year", "track")


class Place(NamedTuple):
    year: Row
    peers: int
    # The peers' savings rates at the 10th, 25th, 50th, 75th and 90th percentiles.
    spread: tuple[float, ...]
    # The share of them with a lower savings rate, and with a lower quality score.
    savings_ahead_of: float
    quality_ahead_of: float | None


class Peers:
    def __init__(self, published: Published) -> None:
        program = in_results_files(published.tables)
        self._members = set(
            map(key_of, program.select("aco_id", "performance_year", "period_start").to_dicts())
        )
        figures = pl.col("savings_rate", "quality_score").drop_nulls().sort()
        self._groups = program.group_by(_GROUP).agg(figures).rows_by_key(_GROUP, unique=True)
        self._spreads = {
            group: tuple(quantiles(rates, n=20, method="inclusive")[cut] for cut in (1, 4, 9, 14, 17))
            for group, (rates, _) in self._groups.items()
            if len(rates) >= FEWEST_PEERS
        }

    def place(self, year: Row) -> Place | None:
        group, itself = (year["performance_year"], year["track"]), key_of(year) in self._members
        rates, scores = self._groups.get(group, ((), ()))
        if len(rates) - itself < FEWEST_PEERS:
            return None
        score, quality = year["quality_score"], None
        if score is not None and len(scores) - itself >= FEWEST_PEERS:
            quality = bisect_left(scores, score) / (len(scores) - itself)
        savings = bisect_left(rates, year["savings_rate"]) / (len(rates) - itself)
        return Place(year, len(rates) - itself, self._spreads[group], savings, quality)


def strips(places: list[Place]) -> list[tuple[Place, list[float]]]:
    """Each place, with its spread, the ACO's own rate and zero as percentages of one scale."""
    rows = [(place, [*place.spread, place.year["savings_rate"], 0.0]) for place in places]
    rates = [rate for _, marks in rows for rate in marks]
    low, width = min(rates, default=0.0), max(rates, default=0.0) - min(rates, default=0.0) or 1.0
    return [(place, [round(3 + 94 * (rate - low) / width, 1) for rate in marks]) for place, marks in rows]
