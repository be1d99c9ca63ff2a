"""The cover and the Parameters sheet of a report: who and what it is about."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from mssp.readers.cms.reports.cells import Book, Cell, words
from mssp.readers.cms.reports.sheets import row_of

# The same keys repeat under several headings, and a key with no value looks like a heading.
_UNDER_A_HEADING = re.compile(r"benchmark year [123]( by[123])?|performance year py")
_KNOWN_HEADING = re.compile(r"window|alignment|period|weights?\b|truncation")
_SERIAL_DAYS = (40_000, 75_000)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()


@dataclass(frozen=True)
class Parameter:
    heading: str
    key: Cell
    cell: Cell

    @property
    def dates(self) -> list[date]:
        days = self.cell.number
        if days and _SERIAL_DAYS[0] < days < _SERIAL_DAYS[1]:
            return [date.fromordinal(_EXCEL_EPOCH + int(days))]
        return self.cell.dates

    @property
    def year(self) -> int | None:
        """The year itself, or the one that a period ends in."""
        years = re.findall(r"(?<!\d)20\d\d(?!\d)", self.cell.text)
        return int(years[-1]) if years else None


class Parameters:
    def __init__(self, book: Book) -> None:
        self.cover = [cell for row in _sheet(book, "cover") for cell in row]
        rows = _sheet(book, "parameters")
        keys = Counter(row[0].column for row in rows).most_common(1)[0][0] if rows else 0
        self.sentences: list[Cell] = []
        self.all: list[Parameter] = []
        heading = ""
        for row in rows:
            cells = {cell.column: cell for cell in row}
            if (key := cells.get(keys)) is None:
                continue
            repeats = _UNDER_A_HEADING.fullmatch(key.words) or row_of(key)
            if not repeats and _KNOWN_HEADING.search(key.words):
                heading = key.words
            if value := cells.get(keys + 1):
                self.all.append(Parameter(heading if repeats else "", key, value))
            else:
                self.sentences.append(key)

    def find(self, key: str, heading: str = "") -> Parameter | None:
        """The first parameter with a value whose key and heading match these patterns."""
        matches = (
            found
            for found in self.all
            if re.fullmatch(key, found.key.words) and re.fullmatch(heading, found.heading)
        )
        return next((found for found in matches if not found.cell.is_blank), None)

    def says(self, pattern: str) -> Cell | None:
        """The first cell of the cover, or sentence among the parameters, with these words."""
        return next((cell for cell in (*self.cover, *self.sentences) if re.search(pattern, cell.words)), None)

    def thresholds(self) -> dict[str, Parameter]:
        """By enrollment type. A COVID-19 year has two sets, and spending leaves those episodes out."""
        rows = [found for found in self.all if "truncation" in found.heading and found.cell.number]
        headings = dict.fromkeys(found.heading for found in rows if "including covid" not in found.heading)
        heading = next((text for text in headings if "excluding covid" in text), next(iter(headings), None))
        first = reversed([found for found in rows if found.heading == heading])
        return {kind: found for found in first if (kind := row_of(found.key))}


def _sheet(book: Book, name: str) -> list[list[Cell]]:
    return next((rows for sheet, rows in book.items() if words(sheet).startswith(name)), [])
