"""A report's figures as the audit reads them, with how finely the workbook holds each."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from mssp.readers.cms.reports.figures import Figure
from mssp.readers.cms.reports.given import Year

_FACTORS = ("hcc_score", "proportion", "trend", "risk_ratio", "two_way_growth")
_PER_CAPITA = (
    "per_capita_expenditure",
    "type_benchmark",
    "adjusted_type_benchmark",
    "updated_type_benchmark",
)
# About as many rounded figures of each kind as lie behind a benchmark, and the size of a per capita one.
_TERMS, _TYPICAL_DOLLARS = 8, 10_000
_YES_NO = {"y": "yes", "n": "no"}


def audited_rows(year: Year, takes: Collection[Figure | None]) -> Iterator[dict[str, Any]]:
    # The ACPT's table has a column for each year of the agreement, and only this year's is computed.
    figures = [f for f in year.report.figures if f.period in (None, "BY1", "BY2", "BY3", "PY", year.column)]
    lines = defaultdict(list)
    for figure in figures:
        if not isinstance(figure.value, str):
            lines[figure.name].append(figure)
    rounding = {name: _rounding(same) for name, same in lines.items()}
    # CMS stores every digit, but a copy may hold only those printed. A round figure is no sign of that.
    factors = min([0.0005, *(rounding[name] for name in _FACTORS if name in rounding)])
    dollars = min([0.5, *(rounding[name] for name in _PER_CAPITA if name in rounding)])
    noise = _TERMS * (factors + dollars / _TYPICAL_DOLLARS)
    for figure in figures:
        is_text = isinstance(figure.value, str)
        yield year.key | {
            "figure": figure.name,
            "period": None if figure.period == year.column else figure.period,
            "enrollment_type": figure.enrollment_type,
            "number": None if is_text else figure.value,
            "text": _YES_NO.get(str(figure.value), figure.value) if is_text else None,
            "rounding": rounding.get(figure.name),
            "input_rounding": noise,
            "taken": figure in takes,
            "sheet": figure.cell.sheet,
            "cell": figure.cell.address,
            "line": figure.line,
            "source_file": figure.cell.file,
            "source_row": figure.cell.row,
        }


def _rounding(figures: list[Figure]) -> float:
    """Half of the last digit of the finest figure in a line."""
    places = (figure.cell.decimal.as_tuple().exponent for figure in figures if figure.cell.decimal)
    return 0.5 * 10.0 ** min((int(place) for place in places), default=0)
