"""All of an input's results files as tables. A later release of a year replaces the rows that it has."""

import re
from collections import defaultdict
from itertools import combinations
from pathlib import PurePosixPath

import polars as pl

from mssp.readers.cms.results.rows import Release
from mssp.readers.cms.results.years import RELEASE_DATE
from mssp.readers.layers import formula_tables
from mssp.readers.tables.parsing import Parsed, merge
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.common import KEY
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS
from mssp.schemas.table import PROVENANCE

c = pl.col
_REISSUED = re.compile(r"revis|re-?run|re-?issu|re-?releas|correct|updat|amend", re.IGNORECASE)
_VERSION = re.compile(r"(?<![a-z])v(?:ersion)?[ _]?(\d+)", re.IGNORECASE)
# One release of 2022 has the first of these columns. The other has the second, as every later year does.
_OLD_NAME, _NEW_NAME = "prorate_shared_losses", "impact_mid_year_termination"
_COMPARED = ("performance_years", "results_facts", "results_answers")


def combine_releases(
    releases: list[Release], problems: list[str], warnings: list[str]
) -> dict[str, pl.DataFrame]:
    """Adds to the problems and the warnings."""
    warnings += [warning for release in releases for warning in release.warnings]
    kept = [dict(release.tables) for release in releases]
    years = [set(release.tables["results_facts"]["performance_year"]) for release in releases]
    assumed = []
    for pair in (pair for pair in combinations(range(len(releases)), 2) if years[pair[0]] & years[pair[1]]):
        order, inferred = _order(*(releases[at] for at in pair))
        older, newer = pair if order >= 0 else pair[::-1]
        changed = _changed(releases[older], releases[newer])
        old, new = releases[older].grid.place, releases[newer].grid.place
        if changed.height and order == 0:
            problems.append(
                f"{new}: it differs from {old} on {changed.height:,} of the same ACO-years, such as "
                f"{changed['aco_id'][0]}, and neither name shows which is the later release. Keep one of them."
            )
        elif changed.height:
            warnings.append(
                f"{new}: taken as a later release of {old}. It changes {changed.height:,} of its ACO-years."
            )
            assumed += [_assumed_later(changed, new)] if inferred else []
        keys = releases[newer].tables["results_facts"].select(KEY)
        kept[older] = {
            name: rows.join(keys, on=KEY, how="anti", nulls_equal=True) for name, rows in kept[older].items()
        }
    frames = defaultdict(list, {INPUT_ASSUMPTIONS.name: assumed} if assumed else {})
    for tables in kept:
        for name, rows in tables.items():
            frames[name].append(rows)
    merged = {name: _merged(name, parts) for name, parts in frames.items()}
    # A repeated row disagrees in every table. Once is enough to say so.
    problems += merged[PERFORMANCE_YEARS.name].problems if merged else []
    return {
        name: _with_balances_closed(t.frame) if name == PERFORMANCE_YEARS.name else t.frame
        for name, t in merged.items()
    }


def _order(first: Release, second: Release) -> tuple[int, bool]:
    """1 if the second is the later release, -1 if the first is, or 0; and whether only its columns say so."""
    (first_day, first_mark), (second_day, second_mark) = _named(first), _named(second)
    if first_day and second_day and first_day != second_day:
        return (1 if second_day > first_day else -1), False
    if first_mark != second_mark:
        return (1 if second_mark > first_mark else -1), False
    for order, (older, newer) in ((1, (first, second)), (-1, (second, first))):
        if _OLD_NAME in older.grid.names and _NEW_NAME in newer.grid.names:
            return order, True
    return 0, False


def _named(release: Release) -> tuple[tuple[int, ...] | None, tuple[int, bool]]:
    """The date in its name or its folder's, and any version or word of a reissue."""
    path = release.grid.source
    dates = [
        tuple(int(found[part] or found[f"us_{part}"] or 0) for part in ("year", "month", "day"))
        for found in RELEASE_DATE.finditer(path)
    ]
    version = _VERSION.search(PurePosixPath(path).name)
    return max(dates, default=None), (int(version[1]) if version else 1, bool(_REISSUED.search(path)))


def _changed(first: Release, second: Release) -> pl.DataFrame:
    """The ACO-years that both have, with another figure that bears on a result."""
    changed = []
    for name in _COMPARED:
        rows, others = (
            release.tables[name].drop(*PROVENANCE, "score_rounding", strict=False)
            for release in (first, second)
        )
        both = rows.join(others, on=KEY, nulls_equal=True, maintain_order="left")
        differs = (c(column) != c(f"{column}_right") for column in rows.columns if column not in KEY)
        changed.append(both.filter(pl.any_horizontal(differs)).select(KEY))
    return pl.concat(changed).unique(maintain_order=True)


def _assumed_later(changed: pl.DataFrame, file: str) -> pl.DataFrame:
    return changed.with_columns(
        assumption=pl.lit("later_release"),
        message=pl.lit(
            "Two releases of CMS's results differ, and only a column's name suggests which is the later."
        ),
        value=pl.lit(file),
        supply=pl.lit("one release of the year's results file"),
    )


def _merged(name: str, frames: list[pl.DataFrame]) -> Parsed:
    table = formula_tables()[name]
    if table is AGREEMENTS:
        # Every year's file repeats the agreement, sometimes under a new name. The latest stands.
        rows = pl.concat(frames).sort("performance_year", "source_file")
        frames = [rows.unique(table.key, keep="last", maintain_order=True)]
    return merge(table, *(Parsed(table.conform(frame)) for frame in frames))


def _with_balances_closed(years: pl.DataFrame) -> pl.DataFrame:
    """CMS shows a balance for as long as it can recoup one, so a later blank means that none is left."""
    balance = c("advance_outstanding")
    last = balance.shift().over("aco_id", order_by=("performance_year", "period_start"))
    return years.with_columns(pl.coalesce(balance, pl.when(last > 0).then(0.0)))
