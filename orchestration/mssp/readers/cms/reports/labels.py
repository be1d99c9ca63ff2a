"""A workbook's labels without its figures, for a report of a layout that is not understood."""

import re
from collections.abc import Iterable, Iterator

from mssp.readers.cms.reports.books import read_book
from mssp.readers.cms.reports.cells import Book, Cell, Row, words
from mssp.readers.cms.reports.expenditures import read_expenditures
from mssp.readers.cms.reports.figures import read_figures
from mssp.readers.cms.reports.kinds import EXPENDITURE, is_passed_over, kind_of
from mssp.readers.cms.reports.parameters import Parameters
from mssp.readers.cms.reports.sheets import label_column, tables_of
from mssp.readers.files.source import Source

# Digits are hidden unless they end a word, as in BY3, or number a table.
_FIGURE = re.compile(r"\b[A-Z]\d{4,}\b|\b(?=\w*\d)[A-Z\d]{9,}\b|(?<![\w\[])(?<!Table )(?<!Year )\d[\d,./]*")
_ACO = re.compile(r"(?<![A-Za-z\d])A\d{4,5}(?!\d)")
_LONGEST = 160


def labels_in(sources: Iterable[Source]) -> Iterator[str]:
    """For each of CMS's reports. Files are named without their folders or the ACO."""
    for source in sources:
        is_workbook = source.file_name.lower().endswith((".xlsx", ".xlsm", ".xls"))
        book = read_book(source) if is_workbook and not is_passed_over(source.name) else None
        if book and (kind := kind_of(source.file_name, book)):
            yield f"{_ACO.sub('A####', source.file_name)}: {kind} report"
            yield from _labels_of(kind, book)


def _labels_of(kind: str, book: Book) -> Iterator[str]:
    """The headings and row labels of its tables and parameters."""
    figures, unknown = read_expenditures(book, None) if kind == EXPENDITURE else read_figures(book)
    rows_read = {(figure.cell.sheet, figure.cell.row) for figure in figures}
    rows_unknown = {(cell.sheet, cell.row) for cell in unknown}
    for sheet in tables_of(book)[0].values():
        yield f"  Sheet {sheet}"
        for row, labels in _table(book[sheet]):
            at = (sheet, row[0].row)
            mark = "?" if at in rows_unknown else "*" if at in rows_read else " "
            yield f"  {mark} {row[0].row:>4}  " + " | ".join(map(_masked, labels))
    for sheet in book:
        # Only CMS's lettered lines, since anything could have been pasted into another sheet.
        lettered = [row[0] for row in book[sheet] if row[0].letter]
        if sheet not in tables_of(book)[0].values() and words(sheet) not in (
            "cover",
            "toc",
            "glossary",
            "parameters",
        ):
            yield f"  Sheet {_FIGURE.sub('#', sheet)}"
            yield from (f"    {cell.row:>4}  {_masked(cell)}" for cell in lettered)
    yield "  Sheet Parameters"
    yield from (f"    {found.key.row:>4}  {_masked(found.key)}" for found in Parameters(book).all)


def _table(rows: list[Row]) -> Iterator[tuple[Row, Row]]:
    """From the header to the last row of figures. The titles above may name the ACO."""
    column = label_column(rows)
    filled = [index for index, row in enumerate(rows) if any(cell.number is not None for cell in row[1:])]
    if not filled:
        return
    above = [index for index in range(filled[0]) if any(cell.column > column for cell in rows[index])]
    header = max(above, key=lambda index: len(rows[index]), default=filled[0])
    for index in range(header, filled[-1] + 1):
        row = rows[index]
        labels = row if index == header and above else [cell for cell in row if cell.column == column]
        if labels:
            yield row, labels


def _masked(cell: Cell) -> str:
    return _FIGURE.sub("#", cell.text)[:_LONGEST]
