"""How CMS sets out a table, and a workbook of them."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from string import ascii_uppercase
from typing import Any

import numpy as np

Rows = list[list[Any]]
TYPES = ("ESRD", "Disabled", "Aged/dual", "Aged/non-dual")
BY = ("BY1", "BY2", "BY3")
DASH = "\u2013"
CONTENTS = "Table of Contents"
_LETTERS = (*ascii_uppercase, *(letter * 2 for letter in ascii_uppercase))


@dataclass(frozen=True)
class Line:
    """A value by column heading. An array has a row for each type."""

    label: str
    values: Mapping[str, Any] = field(default_factory=dict)
    # Where it is not the next in the alphabet.
    letter: str | None = None
    types: Sequence[str] = TYPES


def table(title: str, columns: Sequence[str | None], lines: Iterable[Line | str | None]) -> Rows:
    """A string is a heading, and None a line that this layout lacks."""
    rows: Rows = [[title], [CONTENTS], [], [None, *columns]]
    letter = 0
    for line in (line for line in lines if line):
        if isinstance(line, str):
            rows.append([line])
            continue
        label = f"[{line.letter or _LETTERS[letter]}] {line.label}"
        letter = _LETTERS.index(line.letter[0]) + 1 if line.letter else letter + 1
        arrays = {name: value for name, value in line.values.items() if isinstance(value, np.ndarray)}
        single = {name: value for name, value in line.values.items() if name not in arrays}
        rows.append([label, *(_cells(single, columns) if single else ())])
        for at, name in enumerate(line.types if arrays else ()):
            rows.append([name, *_cells({column: array[at] for column, array in arrays.items()}, columns)])
    return [*rows, [], ["Note: Every figure in this table is invented."]]


def _cells(values: Mapping[str, Any], columns: Sequence[str | None]) -> list[Any]:
    found = ((column, values.get(column or "")) for column in columns)
    return [column and (DASH if value is None else value) for column, value in found]


def by_year(values: Iterable[Any], columns: Sequence[str] = BY) -> dict[str, Any]:
    return dict(zip(columns, values, strict=False))


def day(when: date) -> str:
    return f"{when:%m/%d/%Y}"


def period(first: date, last: date) -> str:
    return f"{day(first)} - {day(last)}"


def whole_year(year: int) -> str:
    return period(date(year, 1, 1), date(year, 12, 31))


def workbook(sheets: Mapping[str, Rows]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        # The same figures must give the same bytes.
        book.set_properties({"created": datetime(2020, 1, 1)})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 0, 90)
            sheet.set_column(1, 9, 18)
            for number, row in enumerate(rows):
                sheet.write_row(
                    number, 0, [cell.item() if isinstance(cell, np.generic) else cell for cell in row]
                )
    return content.getvalue()
