"""A short cut for typing a long column as it is stored, where every cell is plainly good.

It gives what values.py would give, or None, and then values.py reads the column and words any problem.
"""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from mssp.readers.tables.grids import Grid
from mssp.readers.tables.numbers import POINT_OR_THOUSANDS
from mssp.readers.tables.values import NULLS, parse_column
from mssp.schemas.table import DTYPES, Column

_SAMPLE = 500
_FEW = 10_000
_LARGEST_INTEGER = 2**31


def read_clean(grid: Grid, name: str, column: Column, missing_marks: Collection[str]) -> pl.Series | None:
    stored = grid.frame[name]
    if stored.dtype.is_nested() or (column.required and stored.has_nulls()):
        return None
    if column.kind in ("dollars", "number", "integer"):
        values = _numbers(stored, column)
    elif column.kind == "code" and stored.head(_SAMPLE).n_unique() > _SAMPLE / 10:
        values = _codes(stored, missing_marks)
    elif column.kind in ("code", "text", "choice", "boolean", "date"):
        values = _by_distinct_values(grid, name, column, missing_marks)
    else:
        values = None
    return None if values is None else values.alias(column.name)


def _numbers(stored: pl.Series, column: Column) -> pl.Series | None:
    is_count = column.kind == "integer"
    is_exact = stored.dtype.is_integer() or (not is_count and stored.dtype in (pl.Float64, pl.Decimal))
    if not (is_exact or stored.dtype == pl.String):
        return None
    values = stored.cast(DTYPES[column.kind], strict=False)
    if values.null_count() > stored.null_count():
        return None
    low = -_LARGEST_INTEGER if column.minimum is None else column.minimum
    high = _LARGEST_INTEGER if column.maximum is None else column.maximum
    if not values.is_between(low, high).all():
        return None
    if not (is_exact or is_count) and stored.str.contains(POINT_OR_THOUSANDS).any():
        return None
    # A negative zero would print as -0.00.
    return values if is_count else values.set(values == 0, 0.0)


def _codes(stored: pl.Series, missing_marks: Collection[str]) -> pl.Series | None:
    if stored.dtype.is_integer():
        return stored.cast(pl.String)
    if stored.dtype != pl.String or stored.is_in([*missing_marks, *NULLS]).any():
        return None
    if stored.str.contains(r"^[0-9A-Z_-]+$").all():
        return stored
    return stored.str.to_uppercase() if stored.str.contains(r"^[0-9A-Za-z_-]+$").all() else None


def _by_distinct_values(
    grid: Grid, name: str, column: Column, missing_marks: Collection[str]
) -> pl.Series | None:
    """values.py reads each one once, whichever batch of the file it first comes in."""
    stored = grid.frame[name]
    stored = stored.dt.date() if stored.dtype == pl.Datetime else stored
    distinct, known = stored.unique().drop_nulls(), grid.known_values.setdefault(name, {})
    if column.kind in ("code", "text") and len(distinct) > _FEW:
        return _codes(stored, missing_marks) if column.kind == "code" else None
    written = distinct.to_list()
    if len(new := distinct.filter([cell not in known for cell in written])):
        alone = replace(grid, headers=(name,), frame=new.to_frame().with_columns(source_row=0)).as_text
        values, problems = parse_column(alone, name, column, missing_marks=missing_marks, protected=True)
        if problems:
            return None
        known.update(zip(new, values, strict=True))
    values = pl.Series([known[cell] for cell in written], dtype=DTYPES[column.kind])
    if values.dtype == distinct.dtype and values.equals(distinct):
        return stored
    if stored.dtype == pl.String:
        return values.gather(stored.cast(pl.Enum(distinct)).to_physical())
    return stored.replace_strict(distinct, values, default=None, return_dtype=values.dtype)
