"""One table of a report, as entries: a value with its section, its row and its column's heading.

Nothing is found by position. A column counts only under a known heading, which leaves out notes in the margins.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from mssp.readers.cms.reports.cells import Book, Cell, Row

TOTAL = "total"
# The ACPT's growth rates have one row for every type but ESRD.
AGED_DISABLED = "aged_disabled"
_ROWS = {
    "esrd": "esrd|end stage renal disease",
    "disabled": "disabled",
    "aged_dual": "aged dual( eligible)?",
    "aged_non_dual": "aged non ?dual( eligible)?",
    AGED_DISABLED: "aged disabled",
    TOTAL: "total|weighted average",
}
_ROW = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _ROWS.items()))
_TABLE = re.compile(r"(?:appendix )?table ([a-z]?\d+[a-z]?)\b")
_COPY = re.compile(r"\(\d+\)|copy", re.IGNORECASE)
_TITLE_ROWS = 4


@dataclass(frozen=True)
class Entry:
    # The label of the line. None above the first.
    section: Cell | None
    # An enrollment type or TOTAL. None for a value on the line's own row.
    row: str | None
    heading: Cell
    cell: Cell


def row_of(label: Cell) -> str | None:
    found = _ROW.fullmatch(label.words)
    return found.lastgroup if found else None


def tables_of(book: Book) -> tuple[dict[str, str], list[str]]:
    """The sheet of each of CMS's numbered tables, and the sheets that are copies of one."""
    tables: dict[str, str] = {}
    copies = []
    for sheet in sorted(book, key=lambda name: (bool(_COPY.search(name)), not _number(name))):
        titles = (row[0].words for row in book[sheet][:1])
        number = _number(sheet) or next(filter(None, map(_number, titles)), None)
        if number and tables.setdefault(number, sheet) != sheet:
            copies.append(sheet)
    return dict(sorted(tables.items())), copies


def _number(title: str) -> str | None:
    found = _TABLE.match(re.sub(r"[\W_]+", " ", title.lower()).strip())
    return found[1] if found else None


def title_of(sheet: str, rows: list[Row]) -> str:
    """The sheet's name, and the title that it prints."""
    printed = (row[0].words for row in rows[:_TITLE_ROWS] if _number(row[0].words))
    return " ".join([re.sub(r"[\W_]+", " ", sheet.lower()), *printed])


def label_column(rows: list[Row]) -> int:
    labels = Counter(cell.column for row in rows for cell in row if cell.letter or row_of(cell))
    return labels.most_common(1)[0][0] if labels else min((row[0].column for row in rows), default=0)


def entries(rows: list[Row], column_of: Callable[[Cell], object]) -> Iterator[Entry]:
    """`column_of` says what a heading means, or None. Of two that mean the same, the first counts."""
    labels = label_column(rows)
    header, headings = _header(rows, labels, column_of)
    lettered = any(cell.letter for row in rows for cell in row if cell.column == labels)
    section: Cell | None = None
    seen: set[str] = set()
    letters: set[str] = set()
    for row in rows[header + 1 :]:
        label = next((cell for cell in row if cell.column == labels), None)
        values = [cell for cell in row if cell.column in headings]
        # The footnotes repeat the letters.
        if label is None or (label.letter in letters and not any(cell.number for cell in values)):
            continue
        kind = row_of(label)
        if kind in seen:
            section, seen = label, set()
        if kind:
            seen.add(kind)
        elif label.letter:
            section, seen = label, set()
            letters.add(label.letter)
        elif lettered or (not values and 0 < len(seen - {TOTAL}) < 4):
            # A heading, a total or somebody's remark, after which the section can go on.
            yield from (Entry(label, None, headings[cell.column], cell) for cell in values)
            continue
        else:
            section, seen = label, set()
        yield from (Entry(section, kind, headings[cell.column], cell) for cell in values)


def _header(rows: list[Row], labels: int, column_of: Callable[[Cell], object]) -> tuple[int, dict[int, Cell]]:
    """Of the rows above the first figure, the one with the most known headings."""
    best: tuple[int, dict[int, Cell]] = (len(rows), {})
    for index, row in enumerate(rows):
        if best[1] and any(cell.column == labels and (cell.letter or row_of(cell)) for cell in row):
            break
        known: dict[object, Cell] = {}
        for cell in row:
            if cell.column != labels and (meaning := column_of(cell)) is not None:
                known.setdefault(meaning, cell)
        if len(known) > len(best[1]):
            best = index, {cell.column: cell for cell in known.values()}
    return best
