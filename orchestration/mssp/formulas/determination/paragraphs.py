"""The paragraphs behind a determination, where they differ by level or by year."""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.steps import Cite

_LEVELS = {"A": "i", "B": "ii", "C": "iii", "D": "iv", "E": "v"}


def by_level(track2: str, *, track1: str | None = None, level: str, enhanced: str | None = None) -> Cite:
    """Each BASIC level has its own copy of the terms, in 425.605(d)(1)."""
    usual = by_track(track2, track1=track1, basic="", enhanced=enhanced)
    levels = {track: f"425.605(d)(1)({numeral}){level}" for track, numeral in _LEVELS.items()}
    return Cite("track", {**usual.paragraphs, **levels})


def by_year(current: Cite, earlier: Mapping[int, Cite]) -> Cite:
    """`earlier` is keyed by the last year that each governs, ascending."""
    for last, paragraphs in earlier.items():
        current = current.unless(pl.col("performance_year") <= last, paragraphs)
    return current


def _sharing(era: int) -> Cite:
    return by_level("(d)", track1="(d)", level=f"(A)({era})", enhanced=f"(d)({era})")


def _loss_rate(era: int) -> Cite:
    return by_level("(f)", level="(C)", enhanced=f"(f)({era})")


def _qualification(era: int) -> Cite:
    return by_track("(c)", track1="(c)", basic=f"(c)({era})", enhanced=f"(c)({era})")


SHARING = by_year(_sharing(4), {2020: _sharing(1), 2022: _sharing(2), 2023: _sharing(3)})
LOSS_RATE = by_year(_loss_rate(4), {2020: _loss_rate(1), 2022: _loss_rate(2), 2023: _loss_rate(3)})
QUALIFICATION = by_year(_qualification(2), {2020: _qualification(1)})
FIRST_DOLLAR = by_level("(e)(1)", track1="(e)(1)", level="(B)(1)")
CAP = by_level("(e)(2)", track1="(e)(2)", level="(B)(2)")
LIMIT = by_level("(g)", level="(D)")
