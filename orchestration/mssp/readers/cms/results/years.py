"""The performance year of a results file that has no column for it.

CMS renames columns between releases of one year, so no single column decides. All of them are weighed.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePosixPath

import polars as pl

from mssp.errors import InputError
from mssp.readers.tables.grids import Grid

c = pl.col
# The totals of a half of 2019 are halved, which shows against the per capita figure.
HALVED = c("abtotexp") / (c("per_capita_exp_total_py") * c("n_ab_year_py")) < 0.75
# In a file's name, a date is that of its release or download.
RELEASE_DATE = re.compile(
    r"(?<!\d)(?:(?P<year>20\d\d)(?:[-_.]?(?P<month>[01]\d))(?:[-_.]?(?P<day>[0-3]\d))?"
    r"|(?P<us_month>\d\d?)[-_.](?P<us_day>\d\d?)[-_.](?P<us_year>20\d\d))(?!\d)"
)
_FIRST, _LAST_SEEN, _EVER = 2013, 2024, 2099
# The first and last year whose file has each column.
_SPANS = {
    (2013, 2013): "aco_identifier track_2_aco total_benchmark_expenditures",
    (2013, 2014): "n_ab_year n_ab_year_esrd n_ab_year_dis",
    (2013, 2015): "start_date",
    (2014, 2015): "track1",
    (2014, _EVER): "histbnchmk updatedbnchmk",
    (2015, _EVER): "n_ab_year_py n_ab_year_esrd_py n_ab_year_dis_py",
    (2016, 2016): "aco21 aco31 aco33 aco39",
    (2016, _EVER): "agree_type met_qps current_start_date",
    (2017, 2018): "aco12 aco44",
    (2017, _EVER): "disadj",
    (2018, 2020): "recvdmean",
    (2018, 2021): "current_track_1_plus revlosslimit",
    (2019, 2019): "participation_six_months",
    (2019, 2020): "aco45 aco46",
    (2019, 2021): "current_basic_a current_enhanced",
    (2021, 2021): "maxsharerate report_cqm measure_mcc1",
    (2021, 2023): "recvd30p report_inc",
    (2021, _EVER): "report_wi assign_type measure_479",
    (2022, 2023): "met_30pctl report_ecqm_cqm",
    (2022, _EVER): "current_track measure_484 met_incentive",
    (2023, _EVER): "met_altqps finallossrate n_ab_year_dual_py n_ab_year_nondual_py",
    (2024, _EVER): "guardrail met_40pctl regadj priorsavadj finaladjcat aipbalance",
}
# CMS's files are wider than this. In a narrower one, a column's absence says nothing of the year.
_WHOLE_FILE = 100
# Among this many ACOs, some began in the file's own year, if any could.
_MANY_ROWS = 100


@dataclass(frozen=True)
class Told:
    year: int
    # The content leaves the year open, and the name does not settle it.
    guessed: bool = False
    warnings: list[str] = field(default_factory=list)


def year_of(grid: Grid, rows: pl.DataFrame) -> Told:
    title = RELEASE_DATE.sub("", f"{grid.sheet or ''} {PurePosixPath(grid.source).name}")
    named = [int(year) for year in re.findall(r"(?<!\d)20[1-9]\d(?!\d)", title)]
    misfits = {year: _misfit(year, grid.names) for year in _possible_years(rows, named)}
    if not misfits:
        raise InputError(
            f"{grid.place}: its start dates and totals fit no performance year. Add a column Year."
        )
    is_whole = len(grid.names) >= _WHOLE_FILE
    distance = {year: stray + is_whole * absent for year, (stray, absent) in misfits.items()}
    fitting = [year for year in distance if distance[year] == min(distance.values())]
    best = min(fitting, key=lambda year: misfits[year])
    if year := next((year for year in named if year in fitting), None):
        return Told(year)
    advice = "If that is wrong, put the performance year in its name, or add a column Year."
    if not named:
        if len(fitting) == 1:
            return Told(best)
        choices = f"{fitting[0]} to {fitting[-1]}"
        return Told(
            best,
            True,
            [f"{grid.place}: it could be of any year from {choices}, and is read as {best}. {advice}"],
        )
    differs = f"{grid.place}: its name says {named[0]}, but its columns and dates are those of {best}."
    if distance.get(named[0]) == distance[best] + 1:
        return Told(named[0], True, [f"{differs} Only one column says so, so it is read as {named[0]}."])
    return Told(
        best, len(fitting) > 1, [f"{differs} It is read as {best}. If that is wrong, add a column Year."]
    )


def _misfit(year: int, names: Collection[str]) -> tuple[int, int]:
    """How many of the file's columns that year's file lacks, and how many of that year's the file lacks."""
    marks = [
        (first <= year <= last, name in names)
        for (first, last), text in _SPANS.items()
        for name in text.split()
    ]
    return marks.count((False, True)), marks.count((True, False))


def _possible_years(rows: pl.DataFrame, named: list[int]) -> list[int]:
    start = c("current_start_date")
    began, halved, whole_july = rows.select(
        began=start.max().dt.year(),
        halved=HALVED.mean() > 0.1,
        whole=(~HALVED & (start == date(2019, 7, 1))).any(),
    ).row(0)
    first = max(began or _FIRST, _FIRST)
    last = max(_LAST_SEEN, first, *(named if rows.height < _MANY_ROWS else ()))
    years = [year for year in range(first, last + 1) if not (year == 2019 and whole_july)]
    return [2019] if halved and 2019 in years else years
