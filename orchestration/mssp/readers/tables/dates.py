"""Dates as people write them: ISO, US, with a month's name or a time, or as Excel's serial number."""

import re
from datetime import date, timedelta

import polars as pl

from mssp.readers.tables.grids import Grid

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = r"(?i)(t|,? +|:)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? *([ap]m)? *(z|utc|[-+]\d\d(:?\d\d)?)?$"
_WEEKDAY = r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +"
_PAST_TWELVE, _TO_TWELVE = r"(1[3-9]|2\d|3[01])", r"(0?[1-9]|1[0-2])"
_SHOWS = r"^{}[-/.]{}[-/.](\d\d|\d{{4}})($|[ T])"
_SHOWS_DAY_FIRST = _SHOWS.format(_PAST_TWELVE, _TO_TWELVE)
_SHOWS_MONTH_FIRST = _SHOWS.format(_TO_TWELVE, _PAST_TWELVE)

_YEAR, _DAY = r"(?P<year>\d{4}|\d\d)", r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR_LAST = re.compile(rf"(?P<month>\d\d?)(?P<mark>[-/.])(?P<day>\d\d?)(?P=mark){_YEAR}")
_FORMS = (
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]{3,})[-/.](?P<day>\d\d?)"),
    re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?"),
    re.compile(rf"{_DAY}[-/. ]*(?P<month>[a-z]{{3,}})[-/., ]*{_YEAR}"),
    re.compile(rf"(?P<month>[a-z]{{3,}})[-/. ]*{_DAY}[-/, ]+{_YEAR}"),
    _YEAR_LAST,
)
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")  # 1982 to 2091
_EXCEL_EPOCH, _MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)

NOT_A_DATE = "is not a date. Write it as YYYY-MM-DD"
DAY_FIRST = "has the day first, but dates are read month first. Write dates as YYYY-MM-DD"
AMBIGUOUS = "is ambiguous: the file seems to put the day first. Write dates as YYYY-MM-DD"


def read_dates(text: pl.Series, grid: Grid) -> pl.DataFrame:
    """A `value`, or else a `cause`, for each filled cell. A column has few dates, so each is read once."""
    if text.str.contains(r"[: ]").any():
        text = text.str.replace(_TIME, "").str.replace(_WEEKDAY, "")
    written = text.drop_nulls().unique()
    read = [_date(cell.lower(), grid) for cell in written]
    values = pl.Series([item if isinstance(item, date) else None for item in read], dtype=pl.Date)
    causes = pl.Series([item if isinstance(item, str) else None for item in read], dtype=pl.String)
    lookup = pl.DataFrame({"text": written, "value": values, "cause": causes})
    return text.to_frame("text").join(lookup, on="text", how="left", maintain_order="left").drop("text")


def order_warnings(name: str, grid: Grid) -> list[str]:
    """Semicolons hint at a country that puts the day first, which is not enough to refuse a US date."""
    if grid.delimiter != ";" or grid.as_text.shows(_SHOWS_MONTH_FIRST):
        return []
    dates = filter(None, map(_YEAR_LAST.match, grid.as_text.frame[name].drop_nulls().unique()))
    if all(int(found["day"]) == int(found["month"]) for found in dates):
        return []
    return [f"{grid.place}: {name} is read month first. If the day is first, write dates as YYYY-MM-DD."]


def _date(text: str, grid: Grid) -> date | str:
    if serial := _SERIAL.fullmatch(text):
        return (_MAC_EPOCH if grid.is_1904 else _EXCEL_EPOCH) + timedelta(int(serial[1]))
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not found:
        return NOT_A_DATE
    year, month, day = int(found["year"]), _month(found["month"]), int(found["day"])
    if len(found["year"]) == 2:
        year += 2000 if year < 69 else 1900
    if found.re is _YEAR_LAST and day <= 12 and day != month:
        if 12 < month <= 31:
            return DAY_FIRST
        if found["mark"] == "." or grid.shows(_SHOWS_DAY_FIRST):
            return AMBIGUOUS
    try:
        return date(year, month, day) if year >= 1000 else NOT_A_DATE
    except ValueError:
        return NOT_A_DATE


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(text)), 0)
