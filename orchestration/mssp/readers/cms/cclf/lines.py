"""A fixed-width file as chunks of whole lines in ASCII, and the signs that a line was cut."""

import codecs
import io
from collections.abc import Iterator
from typing import IO, cast

import numpy as np
import polars as pl

from mssp.readers.cms.cclf.layouts import Layout
from mssp.readers.files import limits

# Small enough to stay in the processor's cache while it is hashed, checked and parsed.
CHUNK_BYTES = 6 * limits.MIB
# The longest CCLF record has 549 bytes.
LONGEST_LINE = 10_000
STRAY = "?"
_TO_ASCII = bytes(range(128)) + STRAY.encode() * 128
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_BLANKS = " \t\r\x1a"

_LINE = pl.col("line")
_LENGTH = _LINE.str.len_bytes()
_FILLED_LENGTH = _LINE.str.strip_chars_end(" ").str.len_bytes()


def decoded(start: bytes) -> str:
    """The first bytes of a file as text, to tell its form by."""
    return start.decode("utf-16" if start.startswith(_WIDE_MARKS) else "utf-8-sig", "replace")


def chunks(stream: IO[bytes]) -> Iterator[memoryview]:
    """Each ends with a line, unless the file does not or the line is too long. The next one overwrites it."""
    start = stream.read(LONGEST_LINE)
    stream.seek(len(codecs.BOM_UTF8) if start.startswith(codecs.BOM_UTF8) else 0)
    is_wide = start.startswith(_WIDE_MARKS)
    if is_wide or (b"\r" in start and b"\n" not in start):
        # An editor has saved it as UTF-16, or with bare carriage returns.
        text = io.TextIOWrapper(stream, "utf-16" if is_wide else "latin-1", "replace")
        while characters := text.read(CHUNK_BYTES):
            yield memoryview(bytearray(characters + text.readline(LONGEST_LINE + 2), "ascii", "replace"))
        return
    # Where records are of one length, a read then ends with a line.
    size = CHUNK_BYTES - CHUNK_BYTES % max(1, start.find(b"\n", 0, CHUNK_BYTES) + 1)
    # numpy asks for large pages, which make a pass down one field of every line much quicker.
    buffer = np.empty(size + LONGEST_LINE + 2, np.uint8).data
    while count := cast("io.BufferedIOBase", stream).readinto(buffer[:size]):
        rest = b"" if buffer[count - 1] == ord("\n") else stream.readline(LONGEST_LINE + 2)
        buffer[count : count + len(rest)] = rest
        yield buffer[: count + len(rest)]


def as_ascii(chunk: memoryview, layout: Layout) -> bytes:
    if (content := bytes(chunk)).isascii():
        return content
    return b"\n".join(line if line.isascii() else _ascii_line(line, layout) for line in content.split(b"\n"))


def _ascii_line(line: bytes, layout: Layout) -> bytes:
    """Positions count bytes, unless an editor has saved a record again with wider characters."""
    line = line.removeprefix(codecs.BOM_UTF8).removesuffix(b"\r")
    text = line.decode(errors="replace")
    if len(text) in layout.lengths and len(line) not in layout.lengths:
        return text.encode("ascii", "replace")
    return line.translate(_TO_ASCII)


def split(chunk: bytes, layout: Layout) -> tuple[pl.DataFrame, int]:
    """The filled lines with their `number` in the chunk, from 1, and how many lines it has in all."""
    # The leading line break keeps polars from taking the first bytes for a mark of compression.
    start = chunk[:1].isdigit()
    lines = pl.read_lines(chunk if start else b"\n" + chunk, row_index_name="number", row_index_offset=start)
    count = lines.height - (not start)
    if lines.select((layout.lengths[0] > _LENGTH).any()).item():
        lines = lines.filter(_LINE.str.strip_chars(_BLANKS) != "")
    return lines, count


def length_problems(lines: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """The `number` and `cause` of each line that is too long, or short by more than its trailing blanks."""
    full = layout.lengths[0] <= _LENGTH
    # A newer record may be longer than any that we know, but not twice as long as its neighbours.
    doubled = (2 * layout.lengths[0] <= _LENGTH) & (2 * _LENGTH.min() <= _LENGTH)
    odd = lines.with_columns(doubled=doubled).filter(~full | pl.col("doubled") | (_LENGTH > LONGEST_LINE))
    reach = layout.shortest
    if 0 < odd.height < lines.height:
        # Among full records, a stripped one still reaches as far as their text does.
        usual = lines.select(_FILLED_LENGTH.filter(full).min()).item()
        reach = max(reach, min(layout.usually_filled, usual or 0))
    cut = pl.format("the line is cut short, at {} characters. Download the file again.", _LENGTH)
    long = (
        f"the line is over the limit of {LONGEST_LINE:,} characters. This is not a CCLF file as CMS sends it."
    )
    cause = (
        pl.when(_LENGTH > LONGEST_LINE)
        .then(pl.lit(long))
        .when("doubled")
        .then(pl.lit("the line holds more than one record. Were files joined without a line break?"))
        .when((reach > _LENGTH) | _LINE.str.ends_with(" "))
        .then(cut)
    )
    return odd.select("number", cause=cause).drop_nulls()


def ends_whole(lines: pl.DataFrame, layout: Layout) -> bool | None:
    """Whether a last line with no line break is a whole record. None where only a count could tell."""
    sizes = lines.select(length=_LENGTH, filled=_FILLED_LENGTH)
    (length, filled), earlier = sizes.row(-1), sizes.head(-1)
    if length == layout.lengths[-1] or (earlier.is_empty() and length in layout.lengths):
        return True
    if earlier.is_empty():
        return None
    if length == earlier["length"][-1] and (length > filled or length in layout.lengths):
        return True
    is_stripped = length == filled and (length in earlier["filled"] or (length > earlier["filled"]).all())
    return None if is_stripped or (length >= earlier["length"]).all() else False
