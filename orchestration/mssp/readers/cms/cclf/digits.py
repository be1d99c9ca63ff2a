"""Identifiers and amounts in their usual forms, read from a matrix of bytes with numpy.

Each takes a field's bytes with one row for each position, and gives None unless every value has the usual form.
"""

from decimal import Decimal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mssp.readers.identifiers import NUMBER_STARTS, WORD_STARTS
from mssp.schemas.claim_store import MONEY
from mssp.schemas.claims import LARGEST_AMOUNT

Bytes = NDArray[np.uint8]
_BLANK, _MINUS, _POINT, _ZERO, _A = np.frombuffer(b" -.0A", np.uint8)
_CENT = pl.Series([Decimal("0.01")])


def identifier_keys(cells: Bytes) -> pl.Series | None:
    """The keys of readers/identifiers.py, for identifiers that fill their field."""
    width, digits = len(cells), cells - _ZERO
    is_digit = digits < 10
    is_number = is_digit.all(axis=0)
    if is_number.all():
        return pl.Series(_value(digits, 10) + NUMBER_STARTS[width])
    if width >= len(WORD_STARTS) or not (is_digit | (cells - _A < 26)).all():
        return None
    keys = _value(digits - ~is_digit * np.uint8(_A - _ZERO - 10), 36) + WORD_STARTS[width]
    if is_number.any():
        keys[is_number] = _value(digits[:, is_number], 10) + NUMBER_STARTS[width]
    return pl.Series(keys)


def amounts(cells: Bytes, *, may_be_blank: bool) -> pl.Series | None:
    """Blanks and at most one minus, then digits, a point and the cents."""
    digits = np.delete(cells, -3, axis=0) - _ZERO
    is_digit, is_minus, is_blank = digits < 10, cells[:-3] == _MINUS, cells == _BLANK
    minuses = is_minus.sum(axis=0, dtype=np.uint8)
    is_usual = (
        (cells[-3] == _POINT)
        & is_digit[-3]
        & (is_digit[:-1] <= is_digit[1:]).all(axis=0)
        & (is_digit[:-2] | is_minus | is_blank[:-3]).all(axis=0)
        & (minuses <= 1)
    )
    is_missing = is_blank.all(axis=0) & may_be_blank
    digits *= is_digit
    most = len(str(LARGEST_AMOUNT)) + 2
    if not (is_usual | is_missing).all() or digits[:-most].any():
        return None
    cents = _value(digits[-most:], 10)
    if cents.max() > LARGEST_AMOUNT * 100:
        return None
    if minuses.any():
        cents[minuses > 0] *= -1
    money = (pl.Series(cents).cast(pl.Decimal(18, 0)) * _CENT).cast(MONEY)
    return money.set(pl.Series(is_missing), None) if is_missing.any() else money


def _value(digits: Bytes, base: int) -> NDArray[np.int64]:
    # Two digits at a time, in small integers, halves the work in large ones.
    odd = len(digits) % 2
    value = digits[0].astype(np.int64) if odd else np.zeros(digits.shape[1], np.int64)
    for pair in digits[odd::2] * np.uint16(base) + digits[odd + 1 :: 2]:
        value *= base * base
        value += pair
    return value
