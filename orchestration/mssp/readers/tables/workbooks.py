"""Rows of each sheet of an Excel workbook, as text that keeps what the cell's type and format meant.

openpyxl and xlrd are used because they show error cells and percent formats, which faster readers hide.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from itertools import chain, islice, repeat
from typing import Any

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.archives import Budget, open_member, open_zip
from mssp.readers.tables.headers import BLANKS, JOINER, Body, Expected, Header, NotATable, find_header, place

XLS_MAGIC = b"\xd0\xcf\x11\xe0"

# Each sheet's name and rows, and whether its workbook counts days from 1904.
Sheets = Iterator[tuple[str, Iterator[list[str]], bool]]

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_UNPARSED = re.compile(r"^xl/(media/|pivotCache/|externalLinks/|calcChain\.xml$)")
_UNSAVED_FORMULA = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def read_sheets(content: bytes, name: str) -> Iterator[tuple[str, Iterator[tuple[int, str]]]]:
    """Each sheet's name, and its filled rows as their number and their cells joined by JOINER."""
    return ((sheet, rows) for sheet, rows, _ in _sheets(content, name))


def read_workbook(content: bytes, name: str, expected: Expected) -> Iterator[Body]:
    for sheet, rows, is_1904 in _sheets(content, name):
        head = list(islice(rows, limits.HEADER_ROWS))
        candidates = (Header(sheet, number, tuple(row.split(JOINER))) for number, row in head)
        if header := find_header(candidates, expected, name):
            yield Body(header, chain([row for row in head if row[0] > header.row], rows), is_1904=is_1904)


def _sheets(content: bytes, name: str) -> list[tuple[str, Iterator[tuple[int, str]], bool]]:
    with _refusing_damage(name):
        sheets = (_xls if content.startswith(XLS_MAGIC) else _xlsx)(content, name)
        return [(sheet, _filled(cells, place(name, sheet)), is_1904) for sheet, cells, is_1904 in sheets]


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would drop on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception:  # Both libraries let through whatever their parsing raised, cells included.
        raise InputError(f"{name}: the workbook is damaged. Save it again from Excel.") from None


def _filled(rows: Iterator[list[str]], where: str) -> Iterator[tuple[int, str]]:
    number = cells = 0
    while True:
        with _refusing_damage(where):
            row = next(rows, None)
        if row is None:
            return
        # A style can reach the last column of a sheet, and costs little beside a value.
        number, cells = number + 1, cells + len(row) - row.count("") * 9 // 10
        if number > limits.TABLE_ROWS or cells > limits.TABLE_CELLS:
            raise InputError(
                f"{where}: over the limit of {limits.TABLE_ROWS:,} rows or {limits.TABLE_CELLS:,} cells."
            )
        if sum(map(len, row)) > limits.LINE_LENGTH:
            raise InputError(f"{where}, row {number}: over the limit of {limits.LINE_LENGTH:,} characters.")
        if joined := JOINER.join(row).rstrip(JOINER):
            yield number, joined


@lru_cache(maxsize=256)
def _is_percent(number_format: str) -> bool:
    return "%" in _LITERALS.sub("", number_format)


def _text(value: Any, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime):
        return value.date().isoformat()
    if not isinstance(value, int | float):
        return str(value).replace(JOINER, "").strip(BLANKS)
    if _is_percent(number_format):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if value != int(value):
        return repr(value)
    # A format such as 00000 shows the leading zeros of a code.
    return str(int(value)).zfill(0 if number_format.strip("0") else len(number_format))


def _xlsx(content: bytes, name: str) -> Sheets:
    import openpyxl  # Slow to import, and most inputs hold no workbook.

    archive = open_zip(io.BytesIO(content), name)
    if "xl/workbook.xml" not in archive.namelist():
        raise NotATable(f"{name}: not an Excel workbook that can be read. Save it as CSV or .xlsx.")
    budget = Budget(name, len(content))
    budget.spend(archive)
    if budget.expanded > limits.TABLE_BYTES:
        raise InputError(f"{name}: expands past the limit of {limits.TABLE_BYTES // limits.MIB} MiB.")

    def load(data_only: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(content), True, data_only=data_only, keep_links=False)
        return book.worksheets

    formulas = load(data_only=False) if _inspect(archive, name) else repeat(None)
    for sheet, written in zip(load(data_only=True), formulas, strict=False):
        yield sheet.title, _xlsx_rows(sheet, written), sheet.parent.epoch.year == 1904


def _inspect(archive: zipfile.ZipFile, name: str) -> bool:
    """Checks each part's CRC and size. True if a program wrote a formula without its value."""
    unsaved = False
    for info in archive.infolist():
        is_text = info.filename.endswith("sharedStrings.xml")
        limit = limits.WORKBOOK_TEXT_BYTES if is_text else limits.WORKBOOK_PIECE_BYTES
        is_sheet, parsed = "/worksheets/" in info.filename, not _UNPARSED.search(info.filename)
        with open_member(archive, info, name) as part:
            text, piece = b"", 0
            while parsed and (block := part.read(limits.MIB)):
                text = text[-32:] + block
                unsaved = unsaved or bool(_UNSAVED_FORMULA.search(text))
                piece = 0 if is_sheet and b"row>" in text else piece + len(block)
                if piece > limit:
                    raise InputError(f"{name}: a part is over the limit of {limit // limits.MIB} MiB.")
    return unsaved


def _xlsx_rows(sheet: Any, written: Any) -> Iterator[list[str]]:
    def rows(of: Any) -> Iterator[Any]:
        of.reset_dimensions()  # Some programs state a smaller range than they fill.
        return of.iter_rows()

    for row, formulas in zip(rows(sheet), rows(written) if written else repeat(()), strict=False):
        cells = ["" if cell.value is None else _text(cell.value, cell.number_format or "") for cell in row]
        for position, formula in enumerate(formulas):
            # A formula that was never worked out must not pass for an empty cell.
            if formula.data_type == "f" and not cells[position] and row[position].data_type == "n":
                cells[position] = formula.value if isinstance(formula.value, str) else "="
        yield cells


def _xls(content: bytes, name: str) -> Sheets:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{name}: the file is encrypted. Save a copy without a password.")
    if not any(stream.encode("utf-16-le") in content for stream in ("Workbook", "Book\0")):
        raise NotATable(f"{name}: not an Excel workbook. Save it as CSV or .xlsx.")
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _text(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")

    for sheet in book.sheets():
        yield sheet.name, ([text(cell) for cell in row] for row in sheet.get_rows()), book.datemode == 1
