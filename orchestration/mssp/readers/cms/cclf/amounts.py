"""Amounts in their usual form, read from a matrix of bytes with numpy."""

from decimal import Decimal

import numpy as np
import polars as pl

from mssp.readers.identifiers import Bytes, Integers, value_of
from mssp.schemas.claim_store import MONEY
from mssp.schemas.claims import LARGEST_AMOUNT

_BLANK, _MINUS, _POINT, _ZERO = np.frombuffer(b" -.0", np.uint8)
_NO_AMOUNT = np.iinfo(np.int64).min


def cents_of(cells: Bytes, *, may_be_blank: bool) -> Integers | None:
    """`cells` has a row for each position. None unless each amount is blanks and a minus, digits, a point and cents."""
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
    cents = value_of(digits[-most:], 10)
    if cents.max() > LARGEST_AMOUNT * 100:
        return None
    if minuses.any():
        cents[minuses > 0] *= -1
    cents[is_missing] = _NO_AMOUNT
    return cents


def as_money(cents: pl.Expr) -> pl.Expr:
    return (pl.when(cents != _NO_AMOUNT).then(cents).cast(pl.Decimal(18, 0)) * Decimal("0.01")).cast(MONEY)
