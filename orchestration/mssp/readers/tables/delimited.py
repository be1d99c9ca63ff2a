"""Rows of a text table, whatever its encoding, line ends and delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import IO

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.tables.headers import BLANKS, JOINER, Body, Expected, Header, NotATable, find_header

Lines = Iterator[tuple[int, str]]

_DELIMITERS = ",\t;|"
_EMPTY = BLANKS + _DELIMITERS
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_text(stream: IO[bytes], name: str, expected: Expected | Header) -> Body | None:
    """A header is given for text that has none."""
    warnings: list[str] = []
    lines = text_lines(stream, name, warnings)
    if isinstance(expected, Header):
        return Body(expected, _rows(lines, expected, name), warnings)
    head = _head(lines, name)
    declared = _SEP_LINE.fullmatch(head[0][1]) if head else None
    candidates = (
        header
        for delimiter in (declared[1] if declared else _delimiters(head))
        for header in _candidates(head[1:] if declared else head, delimiter)
    )
    header = find_header(candidates, expected, name)
    if header is None:
        return None
    below = chain((line for line in head if line[0] > header.row), lines)
    return Body(header, _rows(below, header, name), warnings)


def read_rest(stream: IO[bytes], name: str, header: Header, offset: int, lines_before: int) -> Body:
    """The rows from a byte onward, after whole rows of UTF-8."""
    warnings: list[str] = []
    stream.seek(offset)
    lines = _decoded_lines(stream, None, name, warnings, lines_before)
    return Body(
        header, _rows(lines, replace(header, row=lines_before), name, JOINER.join(header.headers)), warnings
    )


def _encoding(start: bytes) -> str | None:
    """A wide encoding, from its mark or from the zero bytes of its plain letters."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def text_lines(stream: IO[bytes], name: str, warnings: list[str]) -> Lines:
    wide = _encoding(stream.read(512))
    stream.seek(0)
    return _decoded_lines(stream, wide, name, warnings, 0)


def _decoded_lines(stream: IO[bytes], wide: str | None, name: str, warnings: list[str], number: int) -> Lines:
    # Latin-1 keeps every byte, so that a line that is not UTF-8 can be decoded another way.
    text = io.TextIOWrapper(stream, wide or "latin-1")
    try:
        while line := text.readline(limits.LINE_LENGTH + 1):
            number += 1
            if len(line) > limits.LINE_LENGTH:
                raise NotATable(
                    f"{name}, row {number}: the line is over the limit of {limits.LINE_LENGTH:,} characters."
                )
            if JOINER in line:
                raise NotATable(f"{name}, row {number}: binary data, not text. Save it as CSV or .xlsx.")
            if not line.isascii():
                line = (line if wide else _decode(line.encode("latin-1"), name, warnings)).lstrip("\ufeff")
            yield number, line
    except UnicodeError:
        raise NotATable(f"{name}: the {wide} text is damaged or cut short.") from None


def _decode(line: bytes, name: str, warnings: list[str]) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        if not warnings:
            warnings.append(f"{name}: not UTF-8, so read as Windows-1252. Check any accented names.")
        return line.decode(errors="surrogateescape").translate(_WINDOWS_1252)


def _head(lines: Lines, name: str) -> list[tuple[int, str]]:
    """The lines among which the header must be, from the first that is filled."""
    head: list[tuple[int, str]] = []
    filled = size = 0
    for number, line in lines:
        if not head and _CONTROL.search(line):
            raise NotATable(f"{name}: binary data, not text. Save it as CSV or .xlsx.")
        filled += bool(line.strip(_EMPTY))
        if filled:
            head.append((number, line))
            size += len(line) + 100
        if filled >= limits.HEADER_ROWS or size > limits.LINE_LENGTH or number > limits.EMPTY_ROWS:
            break
    return head


def _delimiters(head: list[tuple[int, str]]) -> list[str]:
    """Those common enough to be the file's. A title or a remark may hold any of them."""
    lines = {delimiter: sum(delimiter in line for _, line in head) for delimiter in _DELIMITERS}
    return [delimiter for delimiter in _DELIMITERS if lines[delimiter] > max(lines.values()) / 4] or [","]


def _candidates(head: list[tuple[int, str]], delimiter: str) -> Iterator[Header]:
    reader = csv.reader((line for _, line in head), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        for cells in reader:
            row = head[reader.line_num - 1][0]
            yield Header(None, row, tuple(cell.strip(BLANKS) for cell in cells), delimiter)


def _rows(lines: Lines, header: Header, name: str, row: str = "") -> Lines:
    """`row` is the row before these lines, if any."""
    delimiter = header.delimiter or ","
    empty, between = BLANKS + JOINER, f'"{delimiter}"'
    last, line, before = header.row, "\n", None
    for number, line in lines:
        if '"' not in line:
            cells = line.replace(delimiter, JOINER)
        # Exports that quote every cell are common, and quicker to read without the csv module.
        elif '"' in (cells := line[1:-2].replace(between, JOINER)) or not _is_enclosed(line):
            cells = JOINER.join(_quoted_record(line, lines, delimiter, f"{name}, row {number}"))
        if cells.strip(empty):
            last, before, row = number, row, cells
            yield number, cells
        elif number - last > limits.EMPTY_ROWS:
            raise InputError(f"{name}, row {number}: over the limit of {limits.EMPTY_ROWS:,} empty rows.")
    full = len(header.headers) - 1
    if before and not line.endswith("\n") and row.count(JOINER) < full <= before.count(JOINER):
        raise InputError(f"{name}, row {last}: the file stops in the middle of a row. It may be cut short.")


def _is_enclosed(line: str) -> bool:
    return len(line) > 2 and line.startswith('"') and line.endswith('"\n')


def _quoted_record(first: str, lines: Lines, delimiter: str, where: str) -> list[str]:
    """A record with quotes in it, taking more lines while one is open."""
    taken = [first]

    def record() -> Iterator[str]:
        yield first
        size = len(first)
        for _, line in lines:
            taken.append(line)
            if (size := size + len(line)) > limits.LINE_LENGTH:
                break
            yield line
        raise csv.Error

    try:
        cells = next(csv.reader(record(), delimiter=delimiter, skipinitialspace=True))
        if len(taken) > 1:
            # A stray quote would swallow the rows up to the next one, which only strict reading notices.
            next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"{where}: a quotation mark is never closed, or its cell is too long.") from None
    return cells
