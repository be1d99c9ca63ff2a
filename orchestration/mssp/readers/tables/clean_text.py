"""A short cut through delimited text, for as long as every line is one whole row in UTF-8.

polars then splits the cells. From the first chunk with anything else in it, the general reader takes over.
"""

import codecs
import re
from collections.abc import Iterator, Mapping
from io import BufferedReader

import numpy as np
import polars as pl

from mssp.readers.files import limits
from mssp.readers.tables.headers import BLANKS, Header

CHUNK_BYTES = 24 * limits.MIB


class CleanText:
    def __init__(self, stream: BufferedReader, header: Header) -> None:
        self._stream, self._header, self._delimiter = stream, header, header.delimiter or ","
        # The lines that have been given or passed over, and their bytes.
        self.lines = self.offset = 0
        self.is_at_end = False

    def frames(self, names: Mapping[int, str]) -> Iterator[pl.DataFrame]:
        """The cells at these positions, untrimmed, and source_row."""
        if not (names and self._skip_header()):
            return
        while chunk := self._stream.read(CHUNK_BYTES):
            chunk += self._stream.readline(limits.LINE_LENGTH)
            is_last = not self._stream.peek(1)
            frame = self._cells(chunk.rstrip(b"\r\n") + _ending(chunk) if is_last else chunk, names)
            if frame is None:
                return
            numbers = pl.int_range(self.lines + 1, self.lines + 1 + frame.height, eager=True)
            self.lines, self.offset, self.is_at_end = (
                self.lines + frame.height,
                self.offset + len(chunk),
                is_last,
            )
            yield frame.with_columns(source_row=numbers)

    def _skip_header(self) -> bool:
        head = b"".join(self._stream.readline(limits.LINE_LENGTH) for _ in range(self._header.row))
        self.lines, self.offset = self._header.row, len(head)
        is_simple = b"\0" not in head and b"\r" not in head.replace(b"\r\n", b"")
        is_named = len(self._header.headers) > 1 and bool(self._header.headers[-1])
        return is_simple and is_named and self._delimiter.isascii() and head.count(b"\n") == self.lines

    def _cells(self, chunk: bytes, names: Mapping[int, str]) -> pl.DataFrame | None:
        is_quoted = b'"' in chunk
        if not (self._is_plain_text(chunk) and self._has_whole_rows(chunk, is_quoted)):
            return None
        frame = pl.read_csv(
            chunk,
            has_header=False,
            separator=self._delimiter,
            quote_char='"' if is_quoted else None,
            schema={f"c{position}": pl.String for position in range(len(self._header.headers))},
            columns=list(names),
            null_values="" if is_quoted else None,
        )
        frame.columns = list(names.values())
        return None if self._has_other_rows(frame, names) else frame

    def _has_other_rows(self, rows: pl.DataFrame, names: Mapping[int, str]) -> bool:
        """Whether there is an empty row or a repeated header, which are passed over."""
        position, name = next(iter(names.items()))
        first = rows[name].unique() if rows[name].head(100).n_unique() < 50 else rows[name]
        first = first.str.strip_chars(BLANKS).fill_null("")
        if (first == self._header.headers[position]).any():
            return True
        is_blank = pl.all().str.strip_chars(BLANKS).fill_null("") == ""
        return (first == "").any() and bool(rows.select(pl.all_horizontal(is_blank).any()).item())

    def _is_plain_text(self, chunk: bytes) -> bool:
        # polars would take some first bytes for a mark of compression, or of byte order.
        if not chunk.endswith(b"\n") or b"\0" in chunk or not chunk[:4].isascii() or chunk.startswith(b"x^"):
            return False
        if b"\r" in chunk and chunk.count(b"\r") != chunk.count(b"\r\n"):
            return False
        try:
            return chunk.isascii() or (bool(chunk.decode()) and codecs.BOM_UTF8 not in chunk)
        except UnicodeDecodeError:
            return False

    def _has_whole_rows(self, chunk: bytes, is_quoted: bool) -> bool:
        between = len(self._header.headers) - 1
        content = np.frombuffer(chunk, np.uint8)
        ends = np.flatnonzero(content == ord("\n"))
        if np.diff(ends, prepend=0).max() >= limits.LINE_LENGTH:
            return False
        if is_quoted:
            mark = f"\\x{ord(self._delimiter):02x}"
            cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
            return (
                pl.read_lines(chunk).to_series().str.contains(f"^{cell}(?:{mark}{cell}){{{between}}}$").all()
            )
        marks = np.flatnonzero(content == ord(self._delimiter))
        if len(marks) != between * len(ends):
            return False
        return bool(
            (marks[between - 1 :: between] < ends).all() and (marks[between::between] > ends[:-1]).all()
        )


def _ending(chunk: bytes) -> bytes:
    return b"\r\n" if re.match(rb"[^\n]*\r\n", chunk) else b"\n"
