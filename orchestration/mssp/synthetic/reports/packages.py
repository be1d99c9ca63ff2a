"""Whole reports, and the zips that CMS delivers them in."""

import zipfile
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from mssp.synthetic.reports import arithmetic, benchmark, settlement
from mssp.synthetic.reports.accounts import Account, Outcome, Population
from mssp.synthetic.reports.sheets import CONTENTS, TYPES, Rows, day, period, whole_year, workbook

Sheets = dict[str, Rows]

_EXPENDITURE_TYPES = ("End Stage Renal Disease", "Disabled", "Aged/Dual", "Aged/Non-Dual")
_BY_TYPE = "by Assigned Beneficiary Medicare Enrollment Type"
_COMPLETION = 1.013
# The settlement of this year renamed the health equity adjustment.
_RENAMED = 2025


def _front(account: Account, title: str, parameters: Rows, tables: Sheets) -> Sheets:
    start = f"{account.start:%B} {account.start.day}, {account.start.year} Agreement Start Date"
    cover = [f"{account.aco_id}, {account.name}", title, "Medicare Shared Savings Program", start]
    track = "ENHANCED" if account.track == "ENHANCED" else f"BASIC Level {account.track}"
    method = "Prospective" if account.prospective else "Preliminary Prospective"
    common: Rows = [["ACO Track", track], ["ACO Assignment Methodology", method]]
    return {
        "Cover": [*[[]] * 12, *([line] for line in cover), [], ["This ACO and its figures are invented."]],
        "TOC": [[CONTENTS], [], *([name] for name in tables)],
        "Glossary": [["Glossary"], [], ["BY", "Benchmark Year"], ["PY", "Performance Year"]],
        "Parameters": [["Parameters"], [CONTENTS], [], *common, *parameters],
    } | tables


def _agreement(account: Account, weights: tuple[float, ...], produced: date) -> Rows:
    names = [f"Benchmark Year {n} (BY{n})" for n in (1, 2, 3)]
    years = range(account.start.year - 3, account.start.year)
    return [
        ["ACO Agreement Period", account.agreement_period],
        ["ACO Agreement Period Subject to Regional Adjustment", account.agreement_period],
        ["Expenditure & Risk Score Period"],
        *([name, whole_year(year)] for name, year in zip(names, years, strict=True)),
        ["Benchmark Year Weights"],
        *(
            [name, "1/3" if weight == 1 / 3 else f"{weight:.0%}"]
            for name, weight in zip(names, weights, strict=True)
        ),
        ["Claims Completion Factor", _COMPLETION],
        ["Date Produced", day(produced)],
    ]


def _thresholds(heading: str, population: Population) -> Rows:
    return [[heading], *([name, amount] for name, amount in zip(TYPES, population.thresholds, strict=True))]


def benchmark_report(account: Account, year: int, produced: date, *, final: bool = True) -> Sheets:
    """A preliminary one has no ACPT."""
    h = arithmetic.historical(account)
    tables = benchmark.historical_tables(account, h, "Health Equity Benchmark Adjustment") | {
        "Table 2 - Trend Factor": benchmark.trend_table(account, h),
        "Table 3 - Truncation": benchmark.truncation_table(account),
    }
    if account.from_2024 and final:
        tables["Table 6 - ACPT"] = benchmark.acpt_table("Table 6", account, h)
    parameters: Rows = [
        [f"This report is {'final' if final else 'preliminary'}."],
        ["Participant List Performance Year", year],
        *_agreement(account, h.weights, produced),
    ]
    return _front(account, "Historical Benchmark Report", parameters, tables)


def settlement_report(account: Account, year: int, outcome: Outcome, produced: date) -> Sheets:
    h = arithmetic.historical(account)
    u = arithmetic.updated(account, year, outcome, h)
    s = arithmetic.settled(account, year, outcome, u)
    equity = "Population Adjustment" if year >= _RENAMED else "Health Equity Benchmark Adjustment"
    tables = benchmark.historical_tables(account, h, equity) | {
        "Table 2 - Updated Benchmark": settlement.updated_table(account, year, h, u),
        "Table 3 - Shared Savings Losses": settlement.savings_table(account, year, outcome, u, s),
        "Table A1 - Risk": settlement.risk_table(account, year, u),
        "Table A3 - Trend & Update": settlement.growth_table(account, year, h, u),
    }
    parameters: Rows = [
        ["Performance Year for which ACO is Being Reconciled", whole_year(year)],
        *_agreement(account, h.weights, produced),
        *_thresholds(f"Expenditure Truncation Threshold ($), CY {year}", account.years[year]),
    ]
    if account.from_2024:
        tables["Table A6 - ACPT"] = benchmark.acpt_table("Table A6", account, h)
        parameters.append(
            ["ACO High or Low Revenue", "Low Revenue" if account.low_revenue else "High Revenue"]
        )
    return _front(account, f"Financial Reconciliation Report, Performance Year {year}", parameters, tables)


def _expenditure_report(
    account: Account, serves: int, title: str, population: Population, first: date, last: date, produced: date
) -> Sheets:
    def section(name: str, total: Any, values: Any, national: Any = ("-",) * 4) -> Rows:
        rows = zip(_EXPENDITURE_TYPES, values, national, strict=True)
        return [
            [name],
            ["Total", total, "-", "-"],
            *([label, own, "-", nation] for label, own, nation in rows),
        ]

    people = population.person_years
    mean = (population.per_capita * people).sum() / people.sum()
    rows = [
        *_titles(account, "Table 1", "Aggregate Expenditure/Utilization Report", title),
        [None, "ACO-Specific", "All MSSP ACOs", "National Assignable FFS"],
        ["Total Assigned Beneficiaries", population.beneficiaries, "-", "-"],
        *section(f"Person Years {_BY_TYPE}", people.sum().round(), people.round()),
        *section(f"Total Expenditures {_BY_TYPE}", mean, population.per_capita, population.national),
        ["Assigned Beneficiaries Who Declined Data Sharing"],
        ["Person Years", (people.sum() * 0.02).round(), "-", "-"],
    ]
    is_annual = "Quarter" not in title
    parameters: Rows = [
        ["Shared Savings Program ACO Report Period", period(first, last)],
        ["National Assignable FFS Report Period", period(first, last)],
        [
            "Claims for Expenditure and Utilization Measures Processed as of",
            day(last + timedelta(90 if is_annual else 7)),
        ],
        ["Claims Completion Factor", _COMPLETION if is_annual else 1.07],
        ["Performance Year Participant List on which Report is Based", serves],
        ["Date Produced", day(produced)],
        *_thresholds("Expenditure Truncation Thresholds/Factors", population),
    ]
    return _front(account, title, parameters, {"Table_1-Aggregate_EU_Report": rows})


def _titles(account: Account, number: str, name: str, title: str) -> Rows:
    return [
        [line] for line in (number, "Medicare Shared Savings Program", name, account.name, title, CONTENTS)
    ]


def annual_report(account: Account, year: int, serves: int, produced: date) -> Sheets:
    first, last = date(year, 1, 1), date(year, 12, 31)
    return _expenditure_report(
        account, serves, f"{year} Annual Report", account.years[year], first, last, produced
    )


def quarterly_report(account: Account, year: int, quarters: list[Population], produced: date) -> Sheets:
    """The last of the year's quarters so far. Its window is the year to date, or else the last twelve months."""
    quarter, title = len(quarters), f"{year} Quarter {len(quarters)} Report"
    following = date(year + quarter // 4, quarter * 3 % 12 + 1, 1)
    first = date(year, 1, 1) if account.prospective else following.replace(year=following.year - 1)
    sheets = _expenditure_report(
        account, year, title, quarters[-1], first, following - timedelta(1), produced
    )
    columns = [account.benchmark_years[-1], *quarters]
    rows = [
        *_titles(account, "Table 2", "Regional Expenditures Report", title),
        [None, "Benchmark Year 3[4]", "Q1", "Q2", "Q3", "Q4"],
    ]
    for name, values in (
        ("Regional Expenditures ($)", [column.regional for column in columns]),
        ("National Weight", [column.market_share for column in columns]),
        ("Regional Weight", [1 - column.market_share for column in columns]),
    ):
        rows += [[name], *([label, *(value[at] for value in values)] for at, label in enumerate(TYPES))]
    return sheets | {"Table_2-Regional_Expenditures": rows}


def _write(folder: Path, account: Account, code: str, stamp: str, members: Mapping[str, Sheets]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    package = f"P.{account.aco_id}.ACO.{code}.{stamp}"
    with zipfile.ZipFile(path := folder / f"{package}.zip", "w") as archive:
        for name, sheets in members.items():
            member = zipfile.ZipInfo(f"{package}/P.{account.aco_id}.ACO.{name}.{stamp}.xlsx")
            archive.writestr(member, workbook(sheets), zipfile.ZIP_DEFLATED)
    return path


def write_benchmark_package(folder: Path, account: Account, year: int, *, final: bool = True) -> Path:
    """The benchmark report that serves `year`, with an annual report of each benchmark year."""
    produced = date(year, 6 if final else 3, 15)
    years = range(account.start.year - 3, account.start.year)
    members = {f"AEXPU.Y{each}": annual_report(account, each, year, produced) for each in years}
    members["BNMRK"] = benchmark_report(account, year, produced, final=final)
    return _write(
        folder, account, "BNMRK", f"D{year % 100}9999.T{'1111111' if final else '0311111'}", members
    )


def write_settlement_package(folder: Path, account: Account, year: int, outcome: Outcome) -> Path:
    produced = date(year + 1, 8, 20)
    members = {
        f"STLMT.Y{year}": settlement_report(account, year, outcome, produced),
        f"AEXPU.Y{year}": annual_report(account, year, year, produced),
    }
    return _write(folder, account, "STLMT", f"D{year % 100}9999.T1111111", members)


def write_quarterly_package(folder: Path, account: Account, year: int, quarters: list[Population]) -> Path:
    """CMS sends it about six weeks after the quarter ends."""
    quarter = len(quarters)
    produced = date(year + quarter // 4, quarter * 3 % 12 + 2, 14)
    members = {f"QEXPU.{year}Q{quarter}": quarterly_report(account, year, quarters, produced)}
    return _write(folder, account, "QEXPU", f"D{year % 100}9999.T0{quarter}00000", members)
