"""The fields of fixed-width lines, typed, with a cause for each that will not do."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from mssp.readers.cms.cclf.layouts import Field
from mssp.readers.cms.cclf.lines import STRAY
from mssp.schemas.claim_store import MONEY
from mssp.schemas.claims import LARGEST_AMOUNT

_MISSING = ("", "~")
_MISSING_DATES = ("1000-01-01", "9999-12-31")
_PLAUSIBLE_DATES = (date(1900, 1, 1), date(2199, 12, 31))
_EXPECTED = {
    "date": "a date as YYYY-MM-DD",
    "amount": "an amount such as 1234.50",
    "line": "a whole number",
    "adjustment": "0, 1 or 2",
}


def read_fields(lines: pl.DataFrame, fields: Sequence[Field]) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The records, and the `number` and `cause` of each line that will not do."""
    records, problems = _read(lines, fields), []
    # Whatever is unusual reads as null at first, so only a column with nulls needs the slower second look.
    for field in fields:
        for place in filter(None, (field, field.fallback)):
            if records[field.name].has_nulls():
                again = _read(lines, [place], leniently=True).to_series()
                records = records.with_columns(pl.col(field.name).fill_null(again))
                problems.append(_problems(lines.filter(records[field.name].is_null()), place))
    return records, problems


def stray_bytes(lines: pl.DataFrame, fields: Sequence[Field]) -> list[pl.DataFrame]:
    """Elsewhere they do no harm, but a damaged identifier would pass for another claim or person."""
    return [
        lines.filter(_text(field).str.contains(STRAY, literal=True)).select(
            "number", cause=pl.lit(f"{field.cms_name} holds a character that no identifier has.")
        )
        for field in fields
        if field.name.endswith("_id")
    ]


def _read(lines: pl.DataFrame, fields: Sequence[Field], *, leniently: bool = False) -> pl.DataFrame:
    texts = lines.lazy().select(_text(field).alias(field.name) for field in fields)
    if leniently:
        # An amount's padding can come before or after its sign, and a bare zero needs no point.
        amounts = pl.col([field.name for field in fields if field.kind == "amount"])
        texts = texts.with_columns(amounts.str.replace(r"^0*([-+]) *", "${1}").str.replace(r"^0+$", "0.00"))
    return texts.select(_value(field).alias(field.name) for field in fields).collect(engine="in-memory")


def _text(field: Field) -> pl.Expr:
    # Every line is ASCII by now, and slicing bytes is quicker than slicing characters.
    written = pl.col("line").cast(pl.Binary).bin.slice(field.start - 1, field.width).cast(pl.String)
    return written if field.kind == "date" else written.str.strip_chars()


def _value(field: Field) -> pl.Expr:
    text = pl.col(field.name)
    match field.kind:
        case "code":
            return text
        case "text":
            return pl.when(text != mark for mark in _MISSING).then(text)
        case "date":
            day = text.str.to_date("%Y-%m-%d", strict=False, cache=False)
            return pl.when(day.is_between(*_PLAUSIBLE_DATES), text.str.len_bytes() == field.width).then(day)
        case "amount":
            # Without a point, the cents could be implied.
            has_cents = text.cast(pl.Binary).bin.get(-3, null_on_oob=True) == ord(".")
            amount = text.cast(MONEY, strict=False)
            return pl.when(has_cents, amount.abs() <= LARGEST_AMOUNT).then(amount)
        case "line":
            return text.cast(pl.Int32, strict=False)
        case "adjustment":
            number = text.cast(pl.Int8, strict=False)
            return pl.when(number.is_between(0, 2)).then(number)


def _problems(lines: pl.DataFrame, field: Field) -> pl.DataFrame:
    """Of lines where the field is null. It is never quoted: in a shifted line it could be an identifier."""
    marks = _MISSING + (_MISSING_DATES if field.kind == "date" else ())
    where = f"{field.cms_name} (positions {field.start}-{field.end})"
    cause = (
        pl.when(_text(field).str.strip_chars().is_in(marks))
        .then(pl.lit(f"{where} is blank." if field.required else None, pl.String))
        .when(pl.col("line").str.len_bytes() < field.end)
        .then(pl.lit(f"the line is cut short, inside {where}. Download the file again."))
        .otherwise(pl.lit(f"{where} is not {_EXPECTED.get(field.kind)}."))
    )
    return lines.select("number", cause=cause).drop_nulls()
