"""A workbook as its filled cells, with their text made plain."""

import re
from unicodedata import normalize

from mssp.errors import InputError
from mssp.readers.cms.reports.cells import Book, Cell, Row, words
from mssp.readers.files import limits
from mssp.readers.files.archives import ZIP_MAGIC
from mssp.readers.files.source import Source
from mssp.readers.tables.headers import JOINER
from mssp.readers.tables.workbooks import XLS_MAGIC, read_sheets

_ZERO_WIDTH = re.compile("[\u200b-\u200f\u2060\ufeff]|_x000[DA]_")
# Footnote marks, which would otherwise turn into digits.
_RAISED = re.compile("[\u00b2\u00b3\u00b9\u2070-\u2079]")
_NO_FIGURES = ("glossary", "toc")


def read_book(source: Source) -> Book | None:
    """None for a file that is not a workbook."""
    with source.open() as stream:
        if stream.read(4) not in (*ZIP_MAGIC, XLS_MAGIC):
            return None
        if source.size > limits.TABLE_BYTES:
            raise InputError(f"{source.name}: over the limit of {limits.TABLE_BYTES // limits.MIB} MiB.")
        stream.seek(0)
        content = stream.read()
    book: Book = {}
    for sheet, rows in read_sheets(content, source.name):
        wanted = () if words(sheet) in _NO_FIGURES else rows
        book[sheet] = [row for number, line in wanted if (row := _row(source.name, sheet, number, line))]
    return book


def _row(file: str, sheet: str, number: int, line: str) -> Row:
    texts = (_plain(text) for text in line.split(JOINER))
    return [Cell(file, sheet, number, column, text) for column, text in enumerate(texts) if text]


def _plain(text: str) -> str:
    return " ".join(_ZERO_WIDTH.sub("", normalize("NFKC", _RAISED.sub("", text))).split())
