"""One column of a grid, typed as its declaration says, with a message for each cell that will not do."""

import re
from collections.abc import Collection, Mapping

import polars as pl

from mssp.readers.tables.dates import read_dates
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.messages import quoted, row_messages
from mssp.readers.tables.numbers import read_numbers
from mssp.schemas.table import DTYPES, Column

_VALUE, _CAUSE = pl.col("value"), pl.col("cause")
# What databases and R write for an empty cell.
NULLS = ("NULL", "null", "NA", "N/A", "n/a", "\\N")
_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0"), False
)
_ELECTIONS = {0.0: "0", 0.005: "0.005", 0.01: "0.01", 0.015: "0.015", 0.02: "0.02"}
_EXCEL_ERROR = r"^#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|##+)$"
# CMS's marks for no date, as a database or a spreadsheet writes them again.
_NO_DATE = r"^(1000-?01-?01|9999-?12-?31|0?1/0?1/1000|12/31/9999)($|[ T])"
_LARGEST_EXACT_INTEGER = 2**53


def parse_column(
    grid: Grid, name: str, column: Column, *, missing_marks: Collection[str] = (), protected: bool = False
) -> tuple[pl.Series, list[str]]:
    """The grid's column `name` as `column`, null wherever a cell is refused, and the problems."""
    written = grid.frame[name]
    text = _prepared(written, column, missing_marks)
    read = _read(text, grid, column)
    if read["cause"].null_count() < read.height or column.kind in ("text", "code"):
        read = _refuse(read, pl.lit(text).str.contains(_EXCEL_ERROR), "is a spreadsheet's error", first=True)
    if column.required and text.has_nulls():
        read = _refuse(read, pl.lit(text).is_null(), "is required")
    values = read["value"].alias(column.name)
    if read["cause"].null_count() == read.height:
        return values.cast(DTYPES[column.kind]), []
    bad = read.with_columns(grid.frame["source_row"], text=written).drop_nulls("cause")
    label = grid.headers[grid.names.index(name)] or column.name

    def cause(index: int) -> str:
        cell, why = bad["text"][index], bad["cause"][index]
        if cell is None:
            return f"{label} is empty, but {why}."
        if cell.startswith("="):
            why = "is a formula with no saved value. Open the file in Excel and save it"
        return f"{label} {why}." if protected else f"{label} {quoted(cell)} {why}."

    values = read.select(pl.when(_CAUSE.is_null()).then(_VALUE).alias(column.name)).to_series()
    return values.cast(DTYPES[column.kind]), row_messages(grid.place, bad["source_row"], cause)


def _prepared(text: pl.Series, column: Column, missing_marks: Collection[str]) -> pl.Series:
    marks = [*missing_marks]
    if column.kind != "text":
        marks += [mark for mark in NULLS if _spelling(mark) not in map(_spelling, column.choices)]
        if text.str.starts_with("=").any() or text.str.starts_with("'").any():
            # ="0450" and '0450 are how people keep a spreadsheet from dropping zeros.
            text = text.str.replace(r"""^(?:="(.+)"|'([^']+))$""", "${1}${2}")
    missing = text.is_in(marks) if marks else None
    if column.kind == "date" and "9999-12-31" in marks:
        missing = text.is_in(marks) | text.str.contains(_NO_DATE)
    return text.set(missing, None) if missing is not None and missing.any() else text


def _read(text: pl.Series, grid: Grid, column: Column) -> pl.DataFrame:
    match column.kind:
        case "text":
            return text.to_frame("value").with_columns(cause=pl.lit(None, pl.String))
        case "code":
            return _codes(text)
        case "choice":
            spellings = {choice: choice for choice in column.choices} | dict(column.aliases)
            return _look_up(text, spellings, pl.String(), f"is not one of {', '.join(column.choices)}")
        case "boolean":
            return _look_up(text, _BOOLEANS, pl.Boolean(), "is not true or false (or yes or no, 1 or 0)")
        case "date":
            return read_dates(text, grid)
        case "election":
            return _elections(text, grid, column)
        case _:
            return _in_range(read_numbers(text, grid, column), text, column)


def _refuse(read: pl.DataFrame, when: pl.Expr, cause: str, *, first: bool = False) -> pl.DataFrame:
    """A cell keeps the cause that it already has, unless this one comes `first`."""
    new = pl.when(when).then(pl.lit(cause))
    return read.with_columns(cause=pl.coalesce(new, _CAUSE) if first else pl.coalesce(_CAUSE, new))


def _codes(text: pl.Series) -> pl.DataFrame:
    code = _VALUE.str.to_uppercase()
    if text.str.ends_with(".0").any():
        code = code.str.replace(r"^(\d+)\.0$", "${1}")
    read = text.to_frame("value").select(code, cause=pl.lit(None, pl.String))
    cause = "has lost digits to a spreadsheet's scientific notation. Export it again as text"
    return _refuse(read, _VALUE.str.contains(r"^(\d([.,]\d+)?E\+\d+$|=)"), cause)


def _spelling(text: str) -> str:
    """A choice without its case, spacing and punctuation. A plus counts, as do the marks of a number."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", text.lower())
    return "".join(re.findall(r"[^\W_]|\+|^-(?=\d)|[.,](?=\d)|\?", text))


def _look_up(
    text: pl.Series, spellings: Mapping[str, object], dtype: pl.DataType, cause: str
) -> pl.DataFrame:
    known = {_spelling(spelling): value for spelling, value in spellings.items()}
    found = {cell: known.get(_spelling(cell)) for cell in text.drop_nulls().unique()}
    cell = pl.col("text")
    value = cell.replace_strict(found, default=None, return_dtype=dtype) if found else pl.lit(None, dtype)
    read = text.to_frame("text").with_columns(value=value)
    return read.select("value", cause=pl.when(cell.is_not_null() & _VALUE.is_null()).then(pl.lit(cause)))


def _elections(text: pl.Series, grid: Grid, column: Column) -> pl.DataFrame:
    variable = text.str.to_lowercase().str.contains(r"^variable( msr)?$").fill_null(False)
    rates = read_numbers(text.set(variable, None), grid, column)["value"].round(10)
    flat = rates.replace_strict(_ELECTIONS, default=None, return_dtype=pl.String)
    read = flat.set(variable, "variable").to_frame("value").with_columns(cause=pl.lit(None, pl.String))
    cause = "is not variable, 0, 0.5%, 1%, 1.5% or 2%. Write a percentage with its % sign"
    return _refuse(read, pl.lit(text).is_not_null() & _VALUE.is_null(), cause)


def _in_range(read: pl.DataFrame, text: pl.Series, column: Column) -> pl.DataFrame:
    low, high = column.minimum, column.maximum
    checks = []
    if column.kind == "integer":
        whole = (_VALUE.floor() == _VALUE) & (_VALUE.abs() <= _LARGEST_EXACT_INTEGER)
        checks.append((~whole, "is not a whole number"))
    if column.kind == "share":
        low, high = low or 0, 1 if high is None else high
        as_percent = _VALUE.is_between(high, 100 * high, "right") & ~pl.lit(text).str.contains("%")
        checks.append(
            (as_percent, f"is above {high:g}. Write a percentage with its % sign, or as a fraction")
        )
    if low is not None:
        checks.append((low > _VALUE, f"is below the minimum of {low:g}"))
    if high is not None:
        checks.append((high < _VALUE, f"is above the maximum of {high:g}"))
    causes = (pl.when(failed).then(pl.lit(cause)) for failed, cause in checks)
    # A negative zero would print as -0.00.
    value = pl.when(_VALUE == 0).then(0.0).otherwise(_VALUE)
    return read.select(value=value, cause=pl.coalesce(_CAUSE, *causes))
