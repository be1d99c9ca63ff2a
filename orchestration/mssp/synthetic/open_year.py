"""The demo's ACO in an open year: two settled years, then 2026 with monthly claims and two quarterly reports."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, write_assignment_list
from mssp.synthetic.reports.accounts import Account, Outcome, Population
from mssp.synthetic.reports.cohorts import population
from mssp.synthetic.reports.packages import (
    write_benchmark_package,
    write_quarterly_package,
    write_settlement_package,
)

ACO_ID = "A9105"
_OPEN_YEAR, _LAST_MONTH = 2026, 8
_COHORT = Cohort(ACO_ID, 5200, 2, dict(enumerate((0.95, 0.95, 0.95, 0.91, 0.9, 0.92), 2021)), seed=425)
_SETTLED = {2024: Outcome(0.84, acpt_weight=1 / 6), 2025: Outcome(0.82)}
# How far each quarter's report of the ACO strays from the year.
_QUARTERS = (1.021, 1.008)
_YEARLY_GROWTH = 1.03


def write_open_year(folder: Path, region_level: float) -> None:
    """All that CMS would have delivered by September 2026. Its measure rates are written apart."""
    years = {year: population(_COHORT, year, region_level) for year in _COHORT.levels}
    account = Account(
        ACO_ID,
        "Lakeshore Community Care",
        date(min(_SETTLED), 1, 1),
        "ENHANCED",
        years,
        msr=0.01,
        prospective=True,
    )
    reports = folder / "reports"
    for year, outcome in _SETTLED.items():
        write_deliveries(folder / "cclf", _COHORT, year, monthly=False, zipped=True)
        write_assignment_list(folder / "alr", _COHORT, year, serves=year)
        write_settlement_package(reports, account, year, outcome)
    write_benchmark_package(reports, account, _OPEN_YEAR)
    write_deliveries(folder / "cclf", _COHORT, _OPEN_YEAR, monthly=True, zipped=True, last_month=_LAST_MONTH)
    quarters = [_to_date(years[_OPEN_YEAR], quarter, stray) for quarter, stray in enumerate(_QUARTERS, 1)]
    for count in range(1, len(quarters) + 1):
        write_quarterly_package(reports, account, _OPEN_YEAR, quarters[:count])
    _write_quarterly_list(folder / "alr", len(quarters))


def _to_date(year: Population, quarter: int, stray: float) -> Population:
    level = _YEARLY_GROWTH ** ((quarter - 4) / 8)
    return replace(
        year,
        person_years=year.person_years * quarter / 4 * (1 + 0.005 * (4 - quarter)),
        per_capita=year.per_capita * level * stray,
        national=year.national * level,
        regional=year.regional * level,
    )


def _write_quarterly_list(folder: Path, quarter: int) -> None:
    """The year's final list, as it stood at the quarter's end."""
    write_assignment_list(folder, _COHORT, _OPEN_YEAR, serves=_OPEN_YEAR)
    (final,) = folder.glob(f"P.{ACO_ID}.ACO.AALR.Y{_OPEN_YEAR}.*")
    months = 3 * quarter
    died = pl.col("BENE_DEATH_DT")
    listed = pl.read_csv(final.read_bytes(), infer_schema=False).with_columns(
        pl.when(died.str.head(2).cast(pl.Int64) <= months).then(died),
        *(pl.lit(None).alias(f"EnrollFlag{month}") for month in range(months + 1, 13)),
    )
    final.unlink()
    stamp = f"D{_OPEN_YEAR % 100}9999.T0{quarter}00000"
    listed.write_csv(folder / f"P.{ACO_ID}.ACO.QALR.{_OPEN_YEAR}Q{quarter}.{stamp}_1-1.csv")
