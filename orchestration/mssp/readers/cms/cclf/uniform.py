"""A short cut for the usual chunk of a CCLF file, whose lines all have one length.

Such a chunk is a matrix of bytes, so no line need be split off. Dates and codes take few values, so the
general reader is given each distinct one once. It alone says what a value means, and it takes over the whole
chunk at any fault.
"""

from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mssp.readers.cms.cclf.fields import read_fields
from mssp.readers.cms.cclf.layouts import Field, Layout
from mssp.readers.cms.cclf.lines import LONGEST_LINE, STRAY

Bytes = NDArray[np.uint8]
# Below this, the calls cost more than they save.
_FEWEST_LINES = 2000
_WORD = 8
_SLOT_BITS = 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def read_uniform(chunk: bytes, layout: Layout) -> pl.DataFrame | None:
    """The records, or None if the chunk is not uniform or has a fault."""
    length = chunk.find(b"\n") + 1
    ending = 2 if chunk[length - 2 : length] == b"\r\n" else 1
    if not layout.lengths[0] <= length - ending <= LONGEST_LINE or len(chunk) % length:
        return None
    lines = np.frombuffer(chunk, np.uint8).reshape(-1, length)
    text, breaks = lines[:, :-ending], lines[:, -ending:]
    if len(lines) < _FEWEST_LINES or (breaks != breaks[0]).any() or text.min() < ord(" "):
        return None
    columns = [_column(lines, field) for field in layout.fields]
    return None if any(column is None for column in columns) else pl.DataFrame(columns)


def _column(lines: Bytes, field: Field) -> pl.Series | None:
    cells = lines[:, field.start - 1 : field.end]
    if field.name.endswith("_id"):
        cells = np.ascontiguousarray(cells)
        if (cells == ord(STRAY)).any():
            return None
        # An identifier that fills its field has nothing to strip, and is not missing.
        values = _text(cells).alias(field.name) if cells.min() > ord(" ") else _values(cells, field)
    else:
        distinct, places = _distinct(lines, field)
        values = _values(cells[distinct], field)
        values = None if values is None else values.gather(pl.Series(places))
    if values is not None and field.fallback and values.has_nulls():
        others = _column(lines, field.fallback)
        return None if others is None else values.fill_null(others)
    return values


def _text(cells: Bytes) -> pl.Series:
    return pl.Series("line", cells.ravel()).reshape(cells.shape).arr.to_list().cast(pl.Binary).cast(pl.String)


def _values(cells: Bytes, field: Field) -> pl.Series | None:
    alone = replace(field, start=1, end=field.width, fallback=None)
    records, faults = read_fields(_text(cells).to_frame().with_row_index("number"), [alone])
    return None if any(fault.height for fault in faults) else records.to_series()


def _distinct(lines: Bytes, field: Field) -> tuple[NDArray[np.intp], NDArray[np.uint32]]:
    """Some lines that between them have every value of the field, and each line's place among those."""
    words = [
        _word(lines, start, min(_WORD, field.end - start))
        for start in range(field.start - 1, field.end, _WORD)
    ]
    key = np.zeros(len(lines), np.uint64)
    for word in words:
        key = (key + word) * _MIXER
    slots = (key >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
    numbers = np.arange(len(lines))
    holders = np.empty(2**_SLOT_BITS, np.intp)
    holders[slots] = numbers
    like = holders[slots]
    # A line that only shares a slot with another stands for itself.
    for word in words:
        like = np.where(word[like] == word, like, numbers)
    stands = like == numbers
    return np.flatnonzero(stands), (np.cumsum(stands, dtype=np.uint32) - np.uint32(1))[like]


def _word(lines: Bytes, start: int, width: int) -> NDArray[np.uint64]:
    """Up to eight bytes of each line, as one number."""
    first = min(start, lines.shape[1] - _WORD)
    whole = np.ndarray(len(lines), "<u8", lines.data, first, lines.strides[:1])
    return whole & np.uint64((256**width - 1) << 8 * (start - first))
