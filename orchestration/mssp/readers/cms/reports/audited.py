"""A report's figures as the audit reads them, with how finely the workbook holds each."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from mssp.readers.cms.reports.figures import Figure
from mssp.readers.cms.reports.given import Year

# CMS stores 15 digits or more. A copy that holds fewer has lost digits of its inputs too.
_FULL_DIGITS = 12
_RESULTS = ("type_benchmark", "adjusted_type_benchmark", "updated_type_benchmark", "restated")
_INPUTS = (
    "per_capita_expenditure",
    "hcc_score",
    "national_per_capita",
    "regional_per_capita",
    "proportion",
    "trend",
    "two_way_growth",
)
_YES_NO = {"y": "yes", "n": "no"}


def audited_rows(year: Year, takes: Collection[Figure | None]) -> Iterator[dict[str, Any]]:
    # The ACPT's table has a column for each year of the agreement, and only this year's is computed.
    figures = [f for f in year.report.figures if f.period in (None, "BY1", "BY2", "BY3", "PY", year.column)]
    lines = defaultdict(list)
    for figure in figures:
        if not isinstance(figure.value, str):
            lines[figure.name].append(figure)
    rounding = {name: _rounding(same) for name, same in lines.items()}
    digits = max((_digits(figure) for name in _RESULTS for figure in lines.get(name, ())), default=0)
    # Each input stands in a ratio of two, so its rounding can count twice.
    noise = sum(2 * _relative(lines[name], rounding[name]) for name in _INPUTS if name in rounding)
    for figure in figures:
        is_text = isinstance(figure.value, str)
        yield year.key | {
            "figure": figure.name,
            "period": None if figure.period == year.column else figure.period,
            "enrollment_type": figure.enrollment_type,
            "number": None if is_text else figure.value,
            "text": _YES_NO.get(str(figure.value), figure.value) if is_text else None,
            "rounding": rounding.get(figure.name),
            "input_rounding": 0.0 if digits >= _FULL_DIGITS else noise,
            "taken": figure in takes,
            "sheet": figure.cell.sheet,
            "cell": figure.cell.address,
            "line": figure.line,
            "source_file": figure.cell.file,
            "source_row": figure.cell.row,
        }


def _digits(figure: Figure) -> int:
    return len(figure.cell.decimal.as_tuple().digits) if figure.cell.decimal else 0


def _rounding(figures: list[Figure]) -> float:
    """Half of the last digit of the finest figure in a line."""
    places = (figure.cell.decimal.as_tuple().exponent for figure in figures if figure.cell.decimal)
    return 0.5 * 10.0 ** min((int(place) for place in places), default=0)


def _relative(figures: list[Figure], rounding: float) -> float:
    """A line of round numbers, such as scores of 1, is no sign of coarse rounding."""
    sizes = sorted(abs(float(figure.value)) for figure in figures)
    typical = 1.0 if sizes[-1] < 10 else sizes[len(sizes) // 2] or 1.0
    return min(rounding / typical, 0.0005)
