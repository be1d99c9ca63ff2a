"""The rows of populations, national and acpt that a settlement, benchmark or annual report gives."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import isclose
from typing import Any

from mssp.readers.cms.reports.given import Given, Row, Year, stated, taken
from mssp.readers.cms.reports.kinds import EXPENDITURE, SETTLEMENT
from mssp.readers.cms.reports.report import ACO_PERIOD, Report
from mssp.schemas.benchmarks import ACPT, NATIONAL, POPULATIONS
from mssp.schemas.common import ENROLLMENT_TYPES, PERIODS
from mssp.schemas.reports import EXPENDITURE_REPORTS

_SCORES_AND_SPENDING = ("per_capita_expenditure", "hcc_score", "demographic_score", "regional_per_capita")
_LONGEST_AGREEMENT = 6
_REPORTED = (
    "person_years",
    "per_capita_expenditure",
    "national_per_capita",
    "regional_per_capita",
    "by3_regional_per_capita",
    "market_share",
)


def person_years(report: Report, period: str, enrollment_type: str) -> Given | None:
    """As the report states them, or else its proportion of the total."""
    direct = report.get("person_years", period, enrollment_type)
    total, share = report.number("person_years", period), report.get("proportion", period, enrollment_type)
    # Person-years in whole numbers may have been rounded, and then the proportion is the finer figure.
    is_fine = direct is not None and not float(direct.value).is_integer()
    if total is not None and share and not is_fine:
        scaled = float(share.value) * total
        if direct is None or 1e-6 < abs(float(direct.value) - scaled) <= 0.5:
            return next(taken("person_years", share, scaled))
    if direct:
        return next(taken("person_years", direct))
    others = [report.get("proportion", period, kind) for kind in ENROLLMENT_TYPES]
    if total is not None and isclose(sum(float(other.value) for other in others if other), 1):
        return Given("person_years", 0.0, next(other for other in others if other).cell)
    return None


def population_rows(year: Year) -> Iterator[Row]:
    report = year.report
    for period in PERIODS:
        for kind in ENROLLMENT_TYPES:
            cells = [
                given
                for name in _SCORES_AND_SPENDING
                # CMS can show zero for a type with nobody in it.
                if report.number(name, period, kind)
                for given in taken(name, report.get(name, period, kind))
            ]
            # The trend from every benchmark year is blended by BY3's share.
            if period in ("BY3", "PY"):
                cells += taken("market_share", report.get("market_share", period, kind))
            cells += filter(None, [person_years(report, period, kind)])
            yield Row(POPULATIONS, year.key | {"period": period, "enrollment_type": kind}, cells)


def annual_rows(year: Year) -> Iterator[Row]:
    """An annual expenditure report is about the performance year, or about one of its benchmark years."""
    report = year.report
    for period in (period for period, number in year.calendar_years.items() if number == report.year):
        for kind in ENROLLMENT_TYPES:
            names = ("person_years", "per_capita_expenditure")
            cells = [given for name in names for given in taken(name, report.get(name, None, kind))]
            yield Row(POPULATIONS, year.key | {"period": period, "enrollment_type": kind}, cells)


def national_rows(year: Year, scope: dict[str, Any]) -> Iterator[Row]:
    """`scope` narrows the rows, since each delivery restates these figures."""
    report = year.report
    thresholds = report.parameters.thresholds()
    completion = report.parameters.find("(oact )?claims completion factor")
    years = {"PY": report.year} if report.kind == EXPENDITURE else year.calendar_years
    for period, number in years.items():
        if period == "PY" and report.kind not in (SETTLEMENT, EXPENDITURE):
            continue
        for kind in ENROLLMENT_TYPES:
            cells = list(taken("truncation_threshold", report.get("truncation_threshold", period, kind)))
            if period == "PY" and (threshold := thresholds.get(kind)):
                cells += stated("truncation_threshold", threshold, threshold.cell.number)
            if report.kind != EXPENDITURE:
                cells += taken("per_capita_expenditure", report.get("national_per_capita", period, kind))
                cells += stated("completion_factor", completion, completion and completion.cell.number)
            if period == "BY3":
                truncated = report.get("national_truncated_per_capita", None, kind)
                cells += taken("truncated_per_capita_expenditure", truncated)
            yield Row(NATIONAL, scope | {"year": number, "enrollment_type": kind}, cells)


def acpt_rows(year: Year) -> Iterator[Row]:
    """One row for each year of the agreement."""
    if year.start is None:
        return
    report = year.report
    for offset in range(_LONGEST_AGREEMENT):
        column = f"PY{offset + 1}"
        esrd, others = (report.get("acpt_growth", column, kind) for kind in ENROLLMENT_TYPES[:2])
        if esrd and others:
            cells = [
                *taken("esrd_growth", esrd, _growth(float(esrd.value))),
                *taken("aged_disabled_growth", others, _growth(float(others.value))),
                *(_acpt_weight(report) if column == year.column else ()),
            ]
            key = {"agreement_year": year.start.year, "performance_year": year.start.year + offset}
            yield Row(ACPT, key, cells)


def _growth(value: float) -> float:
    """CMS's figure is a factor such as 1.096, or perhaps a rate. No rate reaches a half."""
    return value - 1 if value > 0.5 else value


def _acpt_weight(report: Report) -> Iterator[Given]:
    """No line states it. It is the simple fraction that most enrollment types' three factors imply."""
    weights: Counter[Fraction] = Counter()
    for kind in ENROLLMENT_TYPES:
        two, acpt, three = (
            report.number(name, None, kind) for name in ("two_way_growth", "acpt_factor", "three_way_growth")
        )
        if two and acpt and three and abs(acpt - two) > 1e-4:
            implied = (three - two) / (acpt - two)
            simple = Fraction(implied).limit_denominator(12)
            if abs(simple - implied) < 2e-3 and 0 <= simple <= 1:
                weights[simple] += 1
    first = next((figure for figure in report.figures if figure.name == "three_way_growth"), None)
    for weight, types in weights.most_common(1):
        if first and types > 2:
            yield Given("weight", float(weight), first.cell, first.line)


def expenditure_rows(year: Year) -> Iterator[Row]:
    report, find = year.report, year.report.parameters.find
    common = list(taken("assigned_beneficiaries", report.get("assigned_beneficiaries")))
    for prefix, key in (
        ("window", ACO_PERIOD),
        ("national_window", "national assignable ffs.* report period"),
    ):
        if (window := find(key)) and len(window.dates) >= 2:
            common += [*stated(f"{prefix}_start", window, window.dates[0])]
            common += [*stated(f"{prefix}_end", window, window.dates[1])]
    for column, key in (("claims_through", "claims for .* processed as of"), ("delivered", "date produced")):
        if (day := find(key)) and day.dates:
            common += stated(column, day, day.dates[0])
    completion = find("claims completion factor")
    common += stated("completion_factor", completion, completion and completion.cell.number)
    key_of = {name: getattr(report, name) for name in ("aco_id", "performance_year", "year", "quarter")}
    for kind in ENROLLMENT_TYPES:
        cells = [given for name in _REPORTED for given in taken(name, report.get(name, None, kind))]
        yield Row(EXPENDITURE_REPORTS, key_of | {"enrollment_type": kind}, cells + common if cells else [])
