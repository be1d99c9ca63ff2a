"""Identifiers as 64-bit keys, which are quicker to store, join and sort than text.

Up to 17 digits, or up to 12 capitals and digits, pack without loss: leading zeros count, and no two share a
key. That covers CMS's claim numbers, MBIs and HICNs. Any other text gets a negative hash, and the store keeps
the text beside it to decide.
"""

import re

import numpy as np
import polars as pl
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]

# The first key of each length. Numbers lie below 2e17, and words between 1e18 and 6e18.
_NUMBER_STARTS = [10**length for length in range(18)]
_WORD_STARTS = [10**18 + sum(36**shorter for shorter in range(length)) for length in range(13)]

# polars loads numpy on first use, and fails if two reading threads are first at once.
pl.Series(np.zeros(1, np.uint8))

_TEXT = pl.col("text")
_ZERO, _A = np.frombuffer(b"0A", np.uint8)


def _packed(pattern: str, value: pl.Expr, starts: list[int]) -> pl.Expr:
    longest = len(starts) - 1
    start = pl.lit(pl.Series(starts)).gather(_TEXT.str.len_bytes().clip(0, longest))
    return pl.when(_TEXT.str.contains(f"^{pattern}{{1,{longest}}}$")).then(value + start)


_WAYS = (
    _packed("[0-9]", _TEXT.cast(pl.Int64, strict=False), _NUMBER_STARTS),
    _packed("[0-9A-Z]", _TEXT.str.to_integer(base=36, strict=False), _WORD_STARTS),
    pl.when(_TEXT.is_not_null()).then(-1 - (_TEXT.hash() // 2).cast(pl.Int64)),
)


def keys(text: pl.Series) -> pl.Series:
    """Null where the text is."""
    lengths = text.str.len_bytes()
    if (
        len(text)
        and not text.has_nulls()
        and 0 < lengths[0] < len(_NUMBER_STARTS)
        and (lengths == lengths[0]).all()
    ):
        cells = np.frombuffer(text.str.join("").cast(pl.Binary).item(), np.uint8).reshape(len(text), -1)
        if (packed := keys_of_bytes(np.ascontiguousarray(cells.T))) is not None:
            return pl.Series(text.name, packed)
    frame = text.to_frame("text").with_columns(key=pl.lit(None, pl.Int64))
    for way in _WAYS:
        if frame["key"].null_count() > text.null_count():
            frame = frame.with_columns(pl.col("key").fill_null(way))
    return frame["key"].alias(text.name)


def keys_of_bytes(cells: Bytes) -> Integers | None:
    """The same keys, quickly, from bytes with a row for each position. None unless every identifier packs."""
    width, digits = len(cells), cells - _ZERO
    is_digit = digits < 10
    is_number = is_digit.all(axis=0)
    if is_number.all():
        return value_of(digits, 10) + _NUMBER_STARTS[width]
    if width >= len(_WORD_STARTS) or not (is_digit | (cells - _A < 26)).all():
        return None
    keys = value_of(digits - ~is_digit * np.uint8(_A - _ZERO - 10), 36) + _WORD_STARTS[width]
    if is_number.any():
        keys[is_number] = value_of(digits[:, is_number], 10) + _NUMBER_STARTS[width]
    return keys


def value_of(digits: Bytes, base: int) -> Integers:
    # Two digits at a time, in small integers, halves the work in large ones.
    odd = len(digits) % 2
    value = digits[0].astype(np.int64) if odd else np.zeros(digits.shape[1], np.int64)
    for pair in digits[odd::2] * np.uint16(base) + digits[odd + 1 :: 2]:
        value *= base * base
        value += pair
    return value


def is_quotable(aco_id: str) -> bool:
    """Whether a value from a table about beneficiaries has CMS's form of an ACO's identifier, and so is nobody's."""
    return bool(re.fullmatch(r"A\d{4}", aco_id))
