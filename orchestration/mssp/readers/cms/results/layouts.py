"""Telling CMS's Performance Year Financial and Quality Results files apart, and naming their columns alike."""

import re
from collections.abc import Collection
from dataclasses import replace
from datetime import date
from pathlib import PurePosixPath

import polars as pl

from mssp.errors import InputError
from mssp.readers.tables.grids import Grid

_PROSE_ID, _PROSE_BENCHMARK = "aco_identifier", "total_benchmark_expenditures"
# One header of 2013 is missing, so the labels after the benchmark are off by one. Their order is not.
_PROSE_FROM_BENCHMARK = (
    "abtotbnchmk",
    "abtotexp",
    "bnchmkminexp",
    "earnshrsavings",
    "owelosses",
    "n_ab",
    "n_ab_year_py",
)
_RENAMED = {
    _PROSE_ID: "aco_id",
    "track_2_aco": "current_track_2",
    "quality_score": "qualscore",
    "final_sharing_rate": "finalsharerate",
    "aco_num": "aco_id",
    "start_date": "current_start_date",
    "track1": "current_track_1",
    "track2": "current_track_2",
    "performance_year": "year",
    "n_ab_year": "n_ab_year_py",
    **{f"n_ab_year_{kind}": f"n_ab_year_{kind}_py" for kind in ("esrd", "dis", "aged_dual", "aged_nondual")},
}
# In a file's name, a date is that of its release or download.
_DATE = re.compile(r"(?<!\d)(20\d\d([-_.][01]\d)([-_.][0-3]\d)?|\d\d?[-_.]\d\d?[-_.]20\d\d)(?!\d)")
# Columns that first appear in each year's file, newest first.
_FIRST_SEEN = {
    2024: ("guardrail", "met_40pctl", "regadj"),
    2023: ("met_altqps", "impact_mid_year_termination"),
    2022: ("current_track",),
    2021: ("report_wi", "maxsharerate", "recvd30p"),
    2019: ("current_basic_a", "participation_six_months"),
    2018: ("current_track_1_plus",),
    2017: ("disadj",),
    2016: ("agree_type", "met_qps"),
    2015: ("n_ab_year_py",),
    2014: ("histbnchmk", "track1"),
    2013: (),
}


def is_results(names: Collection[str]) -> bool:
    """Whether these normalised headers are a results file's."""
    return "abtotbnchmk" in names or {_PROSE_ID, _PROSE_BENCHMARK} <= set(names)


def with_common_names(grid: Grid) -> Grid:
    """The grid under the names of the latest files."""
    names = list(grid.names)
    if _PROSE_BENCHMARK in names:
        start = names.index(_PROSE_BENCHMARK)
        names[start : start + len(_PROSE_FROM_BENCHMARK)] = _PROSE_FROM_BENCHMARK[: len(names) - start]
    for old, new in _RENAMED.items():
        if old in names and new not in names:
            names[names.index(old)] = new
    return replace(grid, frame=grid.frame.rename(dict(zip(grid.names, names, strict=True))))


def year_of(grid: Grid, starts: pl.Series) -> tuple[int, list[str]]:
    """The performance year of a file with no year column, from its name or else its columns, and any warning."""
    by_columns = next(
        year for year, marks in _FIRST_SEEN.items() if not marks or set(marks) & set(grid.names)
    )
    if by_columns == 2019 and "recvdmean" in grid.names and "participation_six_months" not in grid.names:
        # 2019A has only the ACOs that began on July 1, and 2020 has others beside them.
        by_columns = 2019 if starts.len() > 1 and (starts == date(2019, 7, 1)).all() else 2020
    by_columns = max([by_columns, *starts.dt.year().drop_nulls()])
    title = _DATE.sub("", f"{grid.sheet or ''} {PurePosixPath(grid.source).name}")
    named = [int(year) for year in re.findall(r"(?<!\d)20[1-9]\d(?!\d)", title)]
    if not named or by_columns in named:
        return by_columns, []
    doubt = f"{grid.place}: its name says {named[0]}, but its columns and dates are those of {by_columns}."
    if named[0] < by_columns and (named[0], by_columns) != (2019, 2020):
        raise InputError(f"{doubt} Put the performance year in its name.")
    return named[0], [f"{doubt} It is read as {named[0]}."]
