"""All of an input's reports as tables. A settlement wins, then the latest benchmark report, then an annual one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import polars as pl

from mssp.readers.cms.reports import populations, terms
from mssp.readers.cms.reports.assumed import assumed_rows
from mssp.readers.cms.reports.audited import audited_rows
from mssp.readers.cms.reports.given import Given, Row, Year, taken
from mssp.readers.cms.reports.kinds import BENCHMARK, EXPENDITURE, SETTLEMENT
from mssp.readers.cms.reports.report import Report
from mssp.readers.cms.reports.results import result_rows
from mssp.readers.tables.headers import place
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.financial import PERFORMANCE_YEARS
from mssp.schemas.reports import FIGURE_SOURCES, REPORT_FACTS, REPORT_FIGURES
from mssp.schemas.table import Column, Table

_ORDER = (EXPENDITURE, BENCHMARK, SETTLEMENT)


@dataclass
class Reported:
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def combine(reports: list[Report], agreements: Iterable[tuple[str, date]]) -> Reported:
    """`agreements` holds the ACO and start of those in the rest of the input."""
    reported = Reported()
    if not reports:
        return reported
    starts = {*agreements, *((report.aco_id, report.agreement[0]) for report in reports if report.agreement)}
    years = [Year(report, _start(report, starts)) for report in _latest(reports, reported.problems)]
    # The settlement, or else the benchmark report.
    audited = {tuple(year.key.values()): year for year in years if year.report.kind != EXPENDITURE}
    rows = [
        *(
            row
            for year in sorted(years, key=lambda year: _delivery(year.report))
            for row in _lasting_rows(year)
        ),
        *(row for year in years for row in _own_rows(year)),
        *(row for year in audited.values() for row in result_rows(year)),
    ]
    reported.tables = _tables(rows, reported.problems)
    takes = {given.takes for row in rows for given in row.cells}
    reported.tables |= {
        REPORT_FIGURES.name: REPORT_FIGURES.frame(
            row for year in audited.values() for row in audited_rows(year, takes)
        ),
        REPORT_FACTS.name: REPORT_FACTS.frame(_facts(years, rows)),
        INPUT_ASSUMPTIONS.name: INPUT_ASSUMPTIONS.frame(assumed_rows(years)),
    }
    for report in (year.report for year in years):
        reported.warnings += report.warnings
        if report.passed_over:
            reported.warnings.append(
                f"{report.file}: some lines were not understood, and are not used: {report.passed_over}. "
                "`mssp check --labels` lists its labels, without figures, for a bug report."
            )
    return reported


def _start(report: Report, starts: set[tuple[str, date]]) -> date | None:
    if report.agreement:
        return report.agreement[0]
    return max(
        (day for aco, day in starts if aco == report.aco_id and day.year <= report.performance_year),
        default=None,
    )


def _delivery(report: Report) -> tuple[int, date, str]:
    return report.performance_year + (report.kind == SETTLEMENT), report.delivered or date.min, report.stamp


def _latest(reports: list[Report], problems: list[str]) -> list[Report]:
    """The last delivery of each report, from the weakest to the strongest."""
    deliveries = defaultdict(list)
    for report in reports:
        about = (report.aco_id, report.performance_year, report.period_start, report.year, report.quarter)
        deliveries[report.kind, *about].append(report)
    latest = []
    for same in deliveries.values():
        dated = all(report.delivered for report in same)
        order = [(report.delivered if dated else None, report.stamp) for report in same]
        last, *twins = (report for report, when in zip(same, order, strict=True) if when == max(order))
        problems += [
            f"{twin.file}: the same report and delivery as {last.file}, but other figures. Keep one of them."
            for twin in twins
            if _values(twin) != _values(last)
        ]
        latest.append(last)
    return sorted(
        latest, key=lambda r: (_ORDER.index(r.kind), _delivery(r), r.quarter is None, r.quarter or 0)
    )


def _values(report: Report) -> set[tuple[Any, ...]]:
    """To twelve digits, since saving a workbook again can change the last few."""
    return {
        (f.name, f.period, f.enrollment_type, f.value if isinstance(f.value, str) else f"{f.value:.12g}")
        for f in report.figures
    }


def _lasting_rows(year: Year) -> Iterator[Row]:
    """What also serves the ACO's other years, which may have no report of their own."""
    if year.report.quarter is None:
        yield from populations.national_rows(year, {"aco_id": year.report.aco_id})
        yield from populations.acpt_rows(year)


def _own_rows(year: Year) -> Iterator[Row]:
    report = year.report
    if report.quarter is None:
        yield from populations.national_rows(year, year.key)
    if report.kind != EXPENDITURE:
        yield from (*terms.agreement_rows(year), *terms.year_rows(year), *populations.population_rows(year))
        if report.kind == SETTLEMENT:
            rows = populations.acpt_rows(year)
            yield from (row for row in rows if row.key["performance_year"] == report.performance_year)
        return
    yield from populations.expenditure_rows(year)
    if report.quarter is None:
        yield from populations.annual_rows(year)
    if report.year == report.performance_year and terms.track_of(report)[1]:
        yield from terms.year_rows(year)
    if report.year == report.performance_year and report.quarter is None:
        people = taken("assigned_beneficiaries", report.get("assigned_beneficiaries"))
        yield Row(PERFORMANCE_YEARS, year.key, list(people))


def _tables(rows: list[Row], problems: list[str]) -> dict[str, pl.DataFrame]:
    """Later rows win, cell by cell."""
    tables: dict[str, Table] = {}
    cells: dict[str, dict[tuple[Any, ...], dict[str, Given]]] = defaultdict(dict)
    for row in (row for row in rows if row.cells):
        tables[row.table.name] = row.table
        key = tuple(row.key.get(name) for name in row.table.key)
        cells[row.table.name].setdefault(key, {}).update({given.column: given for given in row.cells})
    frames, sources = {}, []
    for name, table in tables.items():
        columns = {column.name: column for column in table.columns}
        records = []
        for key, given in cells[name].items():
            record = dict(zip(table.key, key, strict=True))
            sources += [_source(table, record, cell) for cell in given.values()]
            first = next(iter(given.values())).cell
            values = {column: _checked(cell, columns[column], problems) for column, cell in given.items()}
            records.append(
                record | values | {"source_file": place(first.file, first.sheet), "source_row": first.row}
            )
        frames[name] = table.frame(records)
    return frames | {FIGURE_SOURCES.name: FIGURE_SOURCES.frame(sources)}


def _source(table: Table, key: dict[str, Any], given: Given) -> dict[str, Any]:
    cell = given.cell
    where = {"source_file": cell.file, "source_row": cell.row, "sheet": cell.sheet, "cell": cell.address}
    return (
        key
        | where
        | {
            "table": table.name,
            "column": given.column,
            "line": given.line,
            "year": key.get("year", key.get("agreement_year")),
        }
    )


def _checked(given: Given, column: Column, problems: list[str]) -> Any:
    value = given.value
    if not isinstance(value, float):
        return value
    share, whole = column.kind == "share", column.kind == "integer"
    least = column.minimum if column.minimum is not None else 0 if share else None
    most = column.maximum if column.maximum is not None else 1 if share else None
    outside = (
        (least is not None and value < least) or (most is not None and value > most) or abs(value) > 1e15
    )
    if outside or (whole and not value.is_integer()):
        cause = "is outside the range of" if outside else "is not a whole number, for"
        problem = f"{given.cell.place}: {given.cell.text} {cause} {column.name}."
        if problem not in problems:
            problems.append(problem)
        return None
    return int(value) if whole else value


def _facts(years: list[Year], rows: list[Row]) -> Iterator[dict[str, Any]]:
    listed = {tuple(row.key.values()) for row in rows if row.table is PERFORMANCE_YEARS and row.cells}
    facts: dict[tuple[Any, ...], dict[str, Any]] = {}
    for year in years:
        report, key = year.report, tuple(year.key.values())
        if key in listed or report.quarter:
            method = terms.assignment_method(report)[1] or facts.get(key, {}).get("assignment_method")
            facts[key] = year.key | {
                "settled": report.kind == SETTLEMENT,
                "assignment_method": method,
                "not_understood": None if report.kind == EXPENDITURE else report.passed_over,
                "source_file": report.file,
            }
    return iter(facts.values())
