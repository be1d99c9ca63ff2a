"""A short cut for the usual chunk of a CCLF file, whose lines all have one length.

Such a chunk is a matrix of bytes, so no line need be split off. Identifiers and amounts in their usual forms become
integers at once. Dates and codes take few values, so the general reader is given each distinct one once. It alone
says what any other value means, and it takes over the whole chunk at any problem.
"""

import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mssp.readers.cms.cclf import digits
from mssp.readers.cms.cclf.digits import Bytes
from mssp.readers.cms.cclf.fields import read_fields
from mssp.readers.cms.cclf.layouts import Field, Layout
from mssp.readers.cms.cclf.lines import LONGEST_LINE, STRAY

Words = NDArray[np.uint64]
_WORD = 8
_SLOT_BITS = 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BLANKS = np.uint64(int.from_bytes(b" " * _WORD))
# Each thread has its own vocabularies, so that none needs a lock.
_local = threading.local()


def matrix_of(chunk: bytes, layout: Layout) -> Bytes | None:
    """One row for each line, or None if the lines differ in length or hold a control character."""
    length = chunk.find(b"\n") + 1
    ending = 2 if chunk[length - 2 : length] == b"\r\n" else 1
    if (
        not max(layout.lengths[0], layout.last_position) <= length - ending <= LONGEST_LINE
        or len(chunk) % length
    ):
        return None
    lines = np.frombuffer(chunk, np.uint8).reshape(-1, length)
    breaks = lines[:, -ending:]
    if (breaks != breaks[0]).any() or lines[:, :-ending].min() < ord(" "):
        return None
    return lines


def read_uniform(lines: Bytes, fields: Sequence[Field]) -> pl.DataFrame | None:
    """The records, or None if there is a problem. Identifiers are keys where they all fill their field."""
    columns = {}
    for field in fields:
        if (column := _column(lines, field)) is None:
            return None
        columns[field.name] = column
    return pl.DataFrame(columns)


def linking_lines(lines: Bytes, identities: Sequence[Field]) -> pl.DataFrame | None:
    """As text, one line for each distinct set of identifiers. None if the second, which every link has, is blank."""
    if len(identities) < 2 or all((word == _BLANKS).all() for word in _words(lines, identities[1])):
        return None
    words = [word for field in identities for word in _words(lines, field)]
    return _text(
        lines[pl.DataFrame(words).select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()]
    )


def _column(lines: Bytes, field: Field) -> pl.Series | None:
    cells = lines[:, field.start - 1 : field.end]
    if field.name.endswith("_id"):
        by_position = np.ascontiguousarray(cells.T)
        if (keys := digits.identifier_keys(by_position)) is not None:
            return keys
        values = None if (by_position == ord(STRAY)).any() else _values(cells, field)
        if values is not None and field.fallback and values.has_nulls():
            older = _values(lines[:, field.fallback.start - 1 : field.fallback.end], field.fallback)
            return None if older is None else values.fill_null(older)
        return values
    if field.kind == "amount":
        money = digits.amounts(np.ascontiguousarray(cells.T), may_be_blank=not field.required)
        return _values(cells, field) if money is None else money
    values = _vocabulary(field).read(lines, field)
    if values is not None and field.fallback and values.has_nulls():
        others = _column(lines, field.fallback)
        return None if others is None else values.fill_null(others)
    return values


def _text(cells: Bytes) -> pl.DataFrame:
    lines = (
        pl.Series("line", cells.ravel()).reshape(cells.shape).arr.to_list().cast(pl.Binary).cast(pl.String)
    )
    return lines.to_frame().with_row_index("number")


def _values(cells: Bytes, field: Field) -> pl.Series | None:
    alone = replace(field, start=1, end=field.width, fallback=None)
    records, problems = read_fields(_text(cells), [alone])
    return None if any(found.height for found in problems) else records.to_series()


class _Vocabulary:
    """The values met so far in one form of field. A hash finds a candidate, and its bytes decide."""

    def __init__(self, words: int) -> None:
        self.places: dict[bytes, int] = {}
        self.values: pl.Series | None = None
        self.slot_words = np.zeros((words, 2**_SLOT_BITS), np.uint64)
        self.slot_places = np.zeros(2**_SLOT_BITS, np.uint32)

    def read(self, lines: Bytes, field: Field) -> pl.Series | None:
        words = _words(lines, field)
        mixed = words[0] * _MIXER
        for word in words[1:]:
            mixed += word
            mixed *= _MIXER
        slots = (mixed >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
        places = self.slot_places.take(slots)
        is_missed = self.slot_words[0].take(slots) != words[0]
        for held, word in zip(self.slot_words[1:], words[1:], strict=True):
            is_missed |= held.take(slots) != word
        while len(missed := np.flatnonzero(is_missed)):
            # One line takes each slot. A value that lost its slot waits for the next round.
            self.slot_places[slots[missed]] = missed
            holders = self.slot_places[slots[missed]]
            chosen = missed[holders == missed]
            self.slot_words[0, slots[chosen]] = 0
            if (learned := self._learn(lines[chosen, field.start - 1 : field.end], field)) is None:
                return None
            self.slot_places[slots[chosen]] = learned
            for held, word in zip(self.slot_words, words, strict=True):
                held[slots[chosen]] = word[chosen]
            places[missed] = self.slot_places[slots[missed]]
            is_missed[missed] = np.any([word[missed] != word[holders] for word in words], axis=0)
        return None if self.values is None else self.values.gather(pl.Series(places))

    def _learn(self, cells: Bytes, field: Field) -> list[int] | None:
        """The place of each of these distinct values, or None if one will not do."""
        written = cells.view(f"S{field.width}").ravel().tolist()
        if new := [row for row, text in enumerate(written) if text not in self.places]:
            if (values := _values(cells[new], field)) is None:
                return None
            self.values = values if self.values is None else pl.concat([self.values, values], rechunk=True)
            self.places |= {written[row]: place for place, row in enumerate(new, len(self.places))}
        return [self.places[text] for text in written]


def _vocabulary(field: Field) -> _Vocabulary:
    form = f"{field.kind} {field.width} {field.required}"
    if form not in vars(_local):
        vars(_local)[form] = _Vocabulary(-(-field.width // _WORD))
    vocabulary: _Vocabulary = vars(_local)[form]
    return vocabulary


def _words(lines: Bytes, field: Field) -> list[Words]:
    """A field's bytes, eight to a number, with the last filled out with blanks."""
    words = []
    for start in range(field.start - 1, field.end, _WORD):
        width = min(_WORD, field.end - start)
        first = min(start, lines.shape[1] - _WORD)
        whole: Words = np.ndarray(len(lines), "<u8", lines.data, first, lines.strides[:1])
        word = whole >> np.uint64(8 * (start - first)) if first < start else whole.copy()
        if width < _WORD:
            mask = np.uint64(256**width - 1)
            word &= mask
            word |= _BLANKS & ~mask
        words.append(word)
    return words
