"""Which assignment list serves a period."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import polars as pl

from mssp.errors import InputError
from mssp.warehouse.claims.catalog import Part


@dataclass(frozen=True)
class AssignmentList:
    parts: tuple[Part, ...]
    # `proper`, or how it falls short: `unrestated`, `restated` (for another year) or `quarterly`.
    standing: str


def choose_list(
    parts: Iterable[Part], performance_year: int, period_start: date, agreement_start: date
) -> AssignmentList | None:
    """From the parts of one ACO and calendar year. A plain table wins over a like file from CMS."""
    ranked = defaultdict(list)
    for part in parts:
        ranked[_rank(part, performance_year, period_start, agreement_start)].append(part)
    if not ranked:
        return None
    best = min(ranked)
    return AssignmentList(_latest_delivery(ranked[best]), best[-1])


def _rank(
    part: Part, performance_year: int, period_start: date, agreement_start: date
) -> tuple[int, int, bool, bool, int, str]:
    """The lowest is the best."""
    serves = part.performance_year or part.year or 0
    is_benchmark_year, agreement_year = part.year != performance_year, agreement_start.year
    # Only its period_start tells which half of 2019, and so which agreement, a list was made for.
    stated = part.period_start
    is_ours = stated is None or str(agreement_start) <= stated <= str(period_start)
    carries = is_benchmark_year and agreement_year <= serves < performance_year
    if part.quarter:
        tier, distance, standing = 4, -part.quarter, "quarterly"
    elif part.is_plain and part.performance_year is None:
        # It serves any year, but yields to a list restated for this agreement in the same table.
        tier, distance, standing = 0, 1 + performance_year - agreement_year, "proper"
    elif is_ours and (serves == performance_year or carries):
        tier, distance, standing = 0 if part.is_plain else 1, performance_year - serves, "proper"
    elif is_benchmark_year and serves == part.year:
        tier, distance, standing = 2, 0, "unrestated"
    else:
        tier, distance, standing = 3, abs(serves - performance_year), "restated"
    return tier, distance, not part.is_plain, stated is None, serves, standing


def _latest_delivery(parts: list[Part]) -> tuple[Part, ...]:
    """The files of a plain table add up. A redelivery from CMS replaces the whole list."""
    if parts[0].is_plain:
        return tuple(parts)
    latest = max(part.delivered or "" for part in parts)
    by_source = defaultdict(list)
    for part in parts:
        if (part.delivered or "") == latest:
            by_source[part.source].append(part)
    first, *others = sorted(by_source)
    for other in others:
        if not _rows(by_source[first]).equals(_rows(by_source[other])):
            raise InputError(
                f"{first} and {other} are different versions of one assignment list, and their names do not "
                "say which is later. Remove one, or give each its date in the table file_details."
            )
    return tuple(by_source[first])


def _rows(parts: list[Part]) -> pl.DataFrame:
    return pl.read_parquet([part.path for part in parts], glob=False).sort(pl.all())
