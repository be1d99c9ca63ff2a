"""A short cut for the usual chunk of a CCLF file, whose lines all have one length.

Such a chunk is a matrix of bytes, so no line need be split off. Identifiers and amounts in their usual forms become
integers at once. Dates and codes take few values, so the general reader is given each distinct one once. It alone
says what any other value means, and it takes over the whole chunk at any problem.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mssp.readers.cms.cclf.amounts import as_money, cents_of
from mssp.readers.cms.cclf.fields import read_fields
from mssp.readers.cms.cclf.layouts import Field, Layout
from mssp.readers.cms.cclf.lines import LONGEST_LINE, STRAY
from mssp.readers.identifiers import Bytes, keys_of_bytes

Words = NDArray[np.uint64]
_WORD = 8
_SLOT_BITS = 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BLANKS = np.uint64(int.from_bytes(b" " * _WORD))
# Each thread has its own vocabularies, so that none needs a lock.
_local = threading.local()


def matrix_of(chunk: memoryview | bytearray, layout: Layout) -> Bytes | None:
    """One row for each line, or None if the lines differ in length or hold anything but printable ASCII."""
    first = bytes(chunk[: LONGEST_LINE + 2])
    length = first.find(b"\n") + 1
    ending = 2 if first[length - 2 : length] == b"\r\n" else 1
    if (
        not max(layout.lengths[0], layout.last_position) <= length - ending <= LONGEST_LINE
        or len(chunk) % length
    ):
        return None
    lines = np.frombuffer(chunk, np.uint8).reshape(-1, length)
    breaks = lines[:, -ending:].copy()
    if (breaks != breaks[0]).any():
        return None
    # With the breaks hidden, one quick pass finds control characters and, as negative, bytes past ASCII.
    lines[:, -ending:] = ord(" ")
    is_printable = lines.view(np.int8).min() >= ord(" ")
    lines[:, -ending:] = breaks
    return lines if is_printable else None


@dataclass(frozen=True)
class _Coded:
    """A column as integers. Every call into polars has a fixed cost, so chunks are joined before they are decoded."""

    integers: NDArray[np.integer]
    # Cents, places in a vocabulary, or else keys.
    meaning: "Literal['cents'] | _Vocabulary | None" = None

    def decoded(self, name: str) -> pl.Expr:
        values = pl.Series(name, self.integers)
        if isinstance(self.meaning, _Vocabulary):
            return pl.lit(self.meaning.values[values].alias(name))
        return as_money(pl.lit(values)).alias(name) if self.meaning else pl.lit(values)


Columns = dict[str, _Coded | pl.Series]


def read_uniform(lines: Bytes, fields: Sequence[Field]) -> Columns | None:
    """The records, or None if there is a problem. Identifiers are keys where they all fill their field."""
    columns = {}
    for field in fields:
        if (column := _column(lines, field)) is None:
            return None
        columns[field.name] = column
    return columns


def form_of(columns: Columns) -> list[object]:
    """Chunks of one form can be joined."""
    return [column.meaning if isinstance(column, _Coded) else column.dtype for column in columns.values()]


def joined(chunks: Sequence[Columns]) -> pl.DataFrame:
    def column(name: str, pieces: list[Any]) -> pl.Expr:
        if isinstance(first := pieces[0], pl.Series):
            return pl.lit(pl.concat(pieces).alias(name))
        return replace(first, integers=np.concatenate([piece.integers for piece in pieces])).decoded(name)

    return pl.select(column(name, [chunk[name] for chunk in chunks]) for name in chunks[0])


def linking_lines(lines: Bytes, identities: Sequence[Field]) -> pl.DataFrame | None:
    """As text, one line for each distinct set of identifiers. None if the second, which every link has, is blank."""
    if len(identities) < 2 or all((word == _BLANKS).all() for word in _words(lines, identities[1])):
        return None
    words = [word for field in identities for word in _words(lines, field)]
    is_first = pl.DataFrame(words).select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    return _text(lines[is_first, : max(field.end for field in identities)])


def _column(lines: Bytes, field: Field) -> _Coded | pl.Series | None:
    cells = lines[:, field.start - 1 : field.end]
    if field.name.endswith("_id"):
        by_position = np.ascontiguousarray(cells.T)
        if (keys := keys_of_bytes(by_position)) is not None:
            return _Coded(keys)
        values = None if (by_position == ord(STRAY)).any() else _values(cells, field)
        if values is not None and field.fallback and values.has_nulls():
            older = _values(lines[:, field.fallback.start - 1 : field.fallback.end], field.fallback)
            return None if older is None else values.fill_null(older)
        return values
    if field.kind == "amount":
        cents = cents_of(np.ascontiguousarray(cells.T), may_be_blank=not field.required)
        return _values(cells, field) if cents is None else _Coded(cents, "cents")
    vocabulary = _vocabulary(field)
    places = vocabulary.places_of(lines, field)
    # A fallback has its field's form, and so its vocabulary.
    if places is not None and field.fallback and (is_null := vocabulary.is_null.take(places)).any():
        if (others := vocabulary.places_of(lines, field.fallback)) is None:
            return None
        places = np.where(is_null, others, places)
    return None if places is None else _Coded(places, vocabulary)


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
        self.values, self.is_null = pl.Series(), np.zeros(0, bool)
        self.slot_words = np.zeros((words, 2**_SLOT_BITS), np.uint64)
        self.slot_places = np.zeros(2**_SLOT_BITS, np.uint32)

    def places_of(self, lines: Bytes, field: Field) -> NDArray[np.uint32] | None:
        words = _words(lines, field)
        if len(lines) > 1 and all(word[0] == word[-1] and word.min() == word.max() for word in words):
            only = self.places_of(lines[:1], field)
            return None if only is None else only.repeat(len(lines))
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
        return places

    def _learn(self, cells: Bytes, field: Field) -> list[int] | None:
        """The place of each of these distinct values, or None if one will not do."""
        written = cells.view(f"S{field.width}").ravel().tolist()
        if new := [row for row, text in enumerate(written) if text not in self.places]:
            if (values := _values(cells[new], field)) is None:
                return None
            self.values = pl.concat([self.values, values], rechunk=True) if self.places else values
            self.is_null = self.values.is_null().to_numpy()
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
        word = whole.copy()
        if first < start:
            word >>= np.uint64(8 * (start - first))
        if width < _WORD:
            mask = np.uint64(256**width - 1)
            word &= mask
            word |= _BLANKS & ~mask
        words.append(word)
    return words
