"""The cells of a workbook, and the labels, numbers and dates that CMS writes in them."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from math import isfinite

from mssp.readers.tables.headers import place

_MARKS = re.compile(r"\[\w{1,3}\]")
_LETTER = re.compile(r"\[([A-Z]{1,2}\d?)\]")
_NOT_APPLICABLE = re.compile(r"[-\u2010-\u2015\u2212]*|n/?a|not applicable|none", re.IGNORECASE)
_NUMBER = re.compile(
    r"([-+]?)(\(?)((?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?|\.\d+)(e[-+]?\d{1,3})?(%?)(\)?)"
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_DATE = re.compile(
    r"(?P<m>\d\d?)/(?P<d>\d\d?)/(?P<y>\d{4})|(?P<iy>\d{4})-(?P<im>\d\d)-(?P<id>\d\d)"
    rf"|(?P<name>{_MONTHS.replace(' ', '|')})[a-z]*\.? (?P<nd>\d\d?),? (?P<ny>\d{{4}})",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Cell:
    file: str
    sheet: str
    row: int
    # From 0.
    column: int
    text: str

    @property
    def address(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return f"{letters}{self.row}"

    @property
    def place(self) -> str:
        return f"{place(self.file, self.sheet)}, cell {self.address}"

    @property
    def words(self) -> str:
        return words(self.text)

    @property
    def letter(self) -> str | None:
        found = _LETTER.match(self.text)
        return found[1] if found else None

    @property
    def is_blank(self) -> bool:
        """CMS's ways to say that a figure does not apply. None of them is zero."""
        return bool(_NOT_APPLICABLE.fullmatch(self.text))

    @cached_property
    def decimal(self) -> Decimal | None:
        """The number with the digits that it is written with."""
        found = _NUMBER.fullmatch(re.sub(r"[$ ]", "", self.text.lower().replace("\u2212", "-")))
        if not found or bool(found[2]) != bool(found[6]):
            return None
        value = Decimal(found[3].replace(",", "") + (found[4] or "")).scaleb(-2 if found[5] else 0)
        if not isfinite(float(value)):
            return None
        return -value if found[1] == "-" or found[2] else value

    @property
    def number(self) -> float | None:
        return None if (value := self.decimal) is None else float(value)

    @property
    def dates(self) -> list[date]:
        """Each date in the text. CMS writes the month first."""
        try:
            return [_date(found) for found in _DATE.finditer(self.text)]
        except ValueError:
            return []


Row = list[Cell]
# The filled cells of each filled row, by sheet.
Book = dict[str, list[Row]]


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """A label without its letter, footnote marks, case or punctuation. A unit becomes a word."""
    plain = _MARKS.sub(" ", text).lower().replace("($)", " dollars").replace("(%)", " percent")
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"\(y/n.*\)", "", plain)))


def _date(found: re.Match[str]) -> date:
    month = found["m"] or found["im"] or _MONTHS.split().index(found["name"].lower()) + 1
    year, day = found["y"] or found["iy"] or found["ny"], found["d"] or found["id"] or found["nd"]
    return date(int(year), int(month), int(day))
