"""The figures in the tables of a settlement or benchmark report, and the lines that were not understood."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mssp.readers.cms.reports.cells import Book, Cell, Row
from mssp.readers.cms.reports.lines import ANSWERS, BY_PERIOD, Names, line_of, line_of_title
from mssp.readers.cms.reports.sheets import (
    AGED_DISABLED,
    TOTAL,
    Entry,
    entries,
    label_column,
    tables_of,
    title_of,
)
from mssp.schemas.common import ENROLLMENT_TYPES

# Tables of the regulation's own values, and means that CMS has already applied.
_NOT_NEEDED = re.compile(r"renormaliz|\bmsr\b|by track|track dependent|reg(ional)? adj(ustment)? weight")
# BY3's figure for these can stand in the column of results.
_OF_BY3 = ("hcc_score", "proportion", "regional_per_capita")
_YEAR = re.compile(r"(?:(?:py|performance year) corresponding to )?(?:by ?|benchmark year )([123])( \d{4})?")
_AGREEMENT_YEAR = re.compile(r"(?:py ?|performance year )([1-6])( \d{4})?")
_PERFORMANCE_YEAR = re.compile(r"(py|performance year)( \d{4})?")
_RESULT = re.compile(r"benchmark( period)?|(regional|prior savings|population|health equity.*) adjustment")


@dataclass(frozen=True)
class Figure:
    name: str
    # BY1 to BY3 or PY; in the ACPT's table, PY1 and so on. None where the figure has no year.
    period: str | None
    enrollment_type: str | None
    value: float | str
    # CMS's label.
    line: str
    cell: Cell


def read_figures(book: Book) -> tuple[list[Figure], list[Cell]]:
    """The figures, in the order of their tables, and each label or value that was passed over."""
    figures: list[Figure] = []
    unknown: list[Cell] = []
    for sheet in tables_of(book)[0].values():
        rows = book[sheet]
        title = title_of(sheet, rows)
        if _NOT_NEEDED.search(title):
            continue
        found = [item for entry in _entries(rows) for item in _read(entry, title)]
        figures += [item for item in found if isinstance(item, Figure)]
        unknown += [item for item in found if isinstance(item, Cell)]
        if rows and not found and not _is_left_blank(rows):
            unknown.append(rows[0][0])
        unknown += _unknown_columns(rows)
    return figures, list(dict.fromkeys(unknown))


def _is_left_blank(rows: list[Row]) -> bool:
    """Whether a table has its lines and no figure, as where an adjustment does not apply."""
    cells = [cell for row in rows for cell in row]
    return any(cell.letter for cell in cells) and not any(cell.number for cell in cells)


def _period(heading: Cell) -> str | None:
    """What a column holds: a year, or "" for the results of all three benchmark years."""
    if year := _YEAR.fullmatch(heading.words):
        return f"BY{year[1]}"
    if year := _AGREEMENT_YEAR.fullmatch(heading.words):
        return f"PY{year[1]}"
    if _PERFORMANCE_YEAR.fullmatch(heading.words):
        return "PY"
    return "" if _RESULT.fullmatch(heading.words) else None


def _is_lettered(heading: Cell) -> bool:
    return bool(re.search(r".\[[A-Z]{1,2}\]$", heading.text))


def _entries(rows: list[Row]) -> list[Entry]:
    """The table of risk ratios has its lines across the top, and the enrollment types down the side."""
    down = list(entries(rows, _period))
    across = entries(rows, lambda heading: heading.words if line_of(heading.words) else None)
    return down or [
        Entry(entry.heading, entry.row, entry.heading, entry.cell) if entry.row else entry for entry in across
    ]


def _unknown_columns(rows: list[Row]) -> list[Cell]:
    labels = label_column(rows)
    lettered = (cell for row in rows for cell in row if cell.column != labels and _is_lettered(cell))
    return [cell for cell in lettered if not line_of(cell.words)]


def _read(entry: Entry, title: str) -> Iterator[Figure | Cell]:
    label, cell = entry.section, entry.cell
    line = (line_of(label.words) if label else None) or (
        None if label and label.letter else line_of_title(title)
    )
    by_type = entry.row not in (None, TOTAL)
    names = line and (line.by_type if by_type else line.overall)
    column = _period(entry.heading)
    if column is None:
        column = next(
            (period for period in ("BY3", "PY") if entry.heading.words.startswith(period.lower())), ""
        )
    name = _name(names, column) if names else None
    if name is None:
        # A known line may also show a total of its types, or a factor of 1 for the year that it starts from.
        if cell.number and (line is None or (by_type and cell.number != 1)):
            yield label or cell
        return
    if name == "applied_adjustment" and cell.words == "none":
        yield Figure(name, None, None, cell.words, label.text if label else "", cell)
    if cell.is_blank:
        return
    value = cell.words if name in ANSWERS else cell.number
    if value is None:
        if by_type or not (line and line.by_type):
            yield cell
        return
    if name in BY_PERIOD and not column and name not in _OF_BY3:
        return
    if name in BY_PERIOD:
        period: str | None = column or "BY3"
    else:
        period = column if _AGREEMENT_YEAR.fullmatch(column.lower()) else None
    types = ENROLLMENT_TYPES[1:] if entry.row == AGED_DISABLED else [entry.row if by_type else None]
    for enrollment_type in types:
        yield Figure(name, period, enrollment_type, value, label.text if label else cell.sheet, cell)


def _name(names: Names, column: str) -> str | None:
    return names if isinstance(names, str) else names.get(column[:2])
