"""Numbers as people write them: with $, %, separators, parentheses or a decimal comma."""

import polars as pl

from mssp.readers.tables.grids import Grid
from mssp.schemas.table import Column

_TEXT = pl.col("text")
# Cells that can be read only one way show how the file writes the rest.
_EVIDENCE = r"^[-+\u2212($\s]*({})[\s%)$-]*$"
# In these, {0} is the decimal mark and {1} separates thousands.
_ONLY_DECIMAL = "|".join(
    (
        r"(\d[\d\s{1}]*)?{0}(\d{{1,2}}|\d{{4,}})",  # 12.5
        r"(0|\d{{4,}}|\d[\d\s{1}]*[\s{1}]\d{{3}})?{0}\d{{3}}",  # 0.125 and 1,234.125
        r"\d{{1,3}}({1}\d{{3}}){{2,}}",  # 1,234,567
    )
)
_SHOWS_POINT = _EVIDENCE.format(_ONLY_DECIMAL.format(r"\.", ","))
_SHOWS_COMMA = _EVIDENCE.format(_ONLY_DECIMAL.format(",", r"\."))
_EITHER_WAY = r"^[1-9]\d{0,2}[.,]\d{3}$"
POINT_OR_THOUSANDS = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"
_WRITTEN_WITH = r"^((\d+|[1-9]\d{{0,2}}(({1}\d{{3}})+|( \d{{3}})+))({0}\d*)?|{0}\d+)(e[-+]?\d+)?$"
_SHAPE = r"^(?<before>[-+($ ]*)(?<digits>[\d.,]([\d., ]*[\d.,])?(e[-+]?\d+)?)(?<after>[-)%$ ]*)$"
_PLAINER = (
    dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("\xa0\u202f\u2009'\u2019", " ")
    | dict.fromkeys(("usd", "us$"), "$")
)
# The signs around the digits that mean something, apart from $ and %.
_SIGNS = {"|": 1.0, "+|": 1.0, "-|": -1.0, "|-": -1.0, "(|)": -1.0}

NOT_A_NUMBER = "is not a number"
MIXED = "has a decimal comma, but the rest of the file has decimal points"
AMBIGUOUS = (
    "is ambiguous: the file does not show whether that mark separates thousands or decimals. "
    "Write it with no thousands separator, or with another decimal place"
)


def read_numbers(text: pl.Series, grid: Grid, column: Column) -> pl.DataFrame:
    """A finite `value`, or else a `cause`, for each filled cell."""
    plain = text.cast(pl.Float64, strict=False)
    if plain.null_count() == text.null_count() and plain.is_finite().all():
        is_ambiguous = text.str.contains(POINT_OR_THOUSANDS).any()
        if not is_ambiguous or _decimal_mark(".", text, grid, column) == ".":
            return plain.to_frame("value").with_columns(cause=pl.lit(None, pl.String))
    parts = _parts(text, column)
    digits, point, comma = pl.col("digits"), pl.col("point"), pl.col("comma")
    either = digits.str.contains(_EITHER_WAY)
    only_comma = point.is_null() & digits.str.contains(r",\d*$")
    found = parts.select(
        (either & digits.str.contains(".", literal=True)).any().alias("."),
        (either & digits.str.contains(",", literal=True)).any().alias(","),
        only_comma=only_comma.any(),
    ).row(0, named=True)
    value = pl.coalesce(point, comma)
    for mark in ".,":
        if found[mark]:
            chosen = _choose(_decimal_mark(mark, text, grid, column), column)
            value = pl.when(either & digits.str.contains(mark, literal=True)).then(chosen).otherwise(value)
    if found["only_comma"] and _uses_points(grid):
        value = pl.when(~only_comma).then(value)
    cause = (
        pl.when(pl.col("value").is_not_null() | _TEXT.is_null())
        .then(None)
        .when(comma.is_null())
        .then(pl.lit(NOT_A_NUMBER))
        .when(either)
        .then(pl.lit(AMBIGUOUS))
        .otherwise(pl.lit(MIXED))
    )
    return parts.with_columns(value=value).select("value", cause=cause)


def _parts(text: pl.Series, column: Column) -> pl.DataFrame:
    """Each cell's digits, and its value if the decimal mark is a `point` and if it is a `comma`."""
    cleaned = (
        _TEXT.str.to_lowercase()
        .str.replace_many(list(_PLAINER), list(_PLAINER.values()))
        .str.replace(r"^\$ *- *$", "0")  # Zero, in Excel's accounting format.
    )
    return (
        text.to_frame("text")
        .with_columns(shape=cleaned.str.extract_groups(_SHAPE))
        .unnest("shape")
        .with_columns(signs=pl.concat_str("before", pl.lit("|"), "after"))
        .with_columns(point=_reading(r"\.", ",", column), comma=_reading(",", r"\.", column))
    )


def _reading(decimal: str, thousands: str, column: Column) -> pl.Expr:
    """The value if the file writes numbers this way, or null if it could not have written this one."""
    digits, signs = pl.col("digits"), pl.col("signs")
    bare = digits.str.replace_all(f"[ {thousands}]", "").str.replace(",", ".", literal=True)
    # Moving the exponent gives the very float that the fraction would, which dividing by 100 does not.
    scale = pl.when(signs.str.contains("%", literal=True) & (column.kind != "rate")).then(pl.lit("e-2"))
    size = pl.concat_str(bare, scale.otherwise(pl.lit(""))).cast(pl.Float64, strict=False)
    unit = {"dollars": r"\$", "integer": " ", "number": r"[$%]"}.get(column.kind, "%")
    sign = signs.str.replace(unit, "").str.replace_all(" ", "").replace_strict(_SIGNS, default=None)
    return pl.when(digits.str.contains(_WRITTEN_WITH.format(decimal, thousands)) & size.is_finite()).then(
        size * sign
    )


def _uses_points(grid: Grid) -> bool:
    """Whether a decimal comma in this file would be a slip of the hand."""
    return grid.delimiter in (",", None) and grid.shows(_SHOWS_POINT)


def _decimal_mark(mark: str, text: pl.Series, grid: Grid, column: Column) -> str | None:
    """The decimal mark of a column with a value such as 1,234, written with `mark`. None if unknown."""
    # A count has no decimals.
    in_a_count = {",": ".", ".": ","}[mark] if column.kind == "integer" else None
    if not grid.shows(_SHOWS_COMMA):
        if grid.delimiter in (",", None) or grid.shows(_SHOWS_POINT):
            return "."
        # Dollars seldom have three decimals.
        usual = "," if column.kind == "dollars" else "."
        return in_a_count or ("." if grid.delimiter != ";" and mark == usual else None)
    if _uses_points(grid):
        return "." if mark == "." else in_a_count
    if grid.delimiter is None:
        return None  # A workbook's true numbers have a point, whatever its text cells have.
    if not grid.shows(_SHOWS_POINT):
        return ","
    # The file has both, so only the column itself can tell.
    point, comma = (text.str.contains(shows).any() for shows in (_SHOWS_POINT, _SHOWS_COMMA))
    return in_a_count if point == comma else "." if point else ","


def _choose(mark: str | None, column: Column) -> pl.Expr:
    point, comma = pl.col("point"), pl.col("comma")
    if mark:
        return point if mark == "." else comma
    maximum = 1 if column.kind in ("share", "election") else column.maximum
    if maximum is None:
        return pl.lit(None, pl.Float64)
    # Where the larger reading is out of range, only the smaller can be meant.
    return pl.when(pl.max_horizontal(point.abs(), comma.abs()) > maximum).then(
        pl.when(point.abs() < comma.abs()).then(point).otherwise(comma)
    )
