"""Finding a table's header among its first rows, and naming its columns."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mssp.errors import InputError
from mssp.readers.files import limits

# Which row is the header: a test of its normalised names, the names to expect, or None for the likeliest.
Expected = Callable[[list[str]], bool] | Collection[str] | None

# Joins a row's cells on their way to polars. No text file or workbook can hold it.
JOINER = "\0"
# Trimmed from every cell: white space of all widths, and stray byte order and end-of-file marks.
BLANKS = " \t\r\n\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"

_LABEL = re.compile(r"[^\W\d_]")
_PUNCTUATION = re.compile(r"[\W_]+")


def normalize(name: str) -> str:
    """Lower case, with `_` for each run of spaces and punctuation."""
    return _PUNCTUATION.sub("_", name.lower()).strip("_")


def squash(name: str) -> str:
    """Letters and digits alone, so that `ACO ID`, `aco_id` and `AcoId` are one name."""
    return _PUNCTUATION.sub("", name.lower())


@dataclass(frozen=True)
class Header:
    sheet: str | None
    # The last line or row of the header. 0 for Parquet.
    row: int
    # As written.
    headers: tuple[str, ...]
    # None for a workbook or Parquet.
    delimiter: str | None = None

    @cached_property
    def names(self) -> list[str]:
        return column_names(self.headers)


@dataclass
class Body:
    """A header, and the filled rows below it as their number and their cells joined by JOINER."""

    header: Header
    rows: Iterator[tuple[int, str]]
    # Grows as the rows are read.
    warnings: list[str] = field(default_factory=list)
    is_1904: bool = False


def column_names(headers: Sequence[str]) -> list[str]:
    """Distinct names. A repeat is `name__2`, and the fifth column is `__5` if it has no name."""
    seen = Counter(["source_row"])
    names = []
    for position, name in enumerate(map(normalize, headers), 1):
        seen[name] += 1
        names.append(f"__{position}" if not name else name if seen[name] == 1 else f"{name}__{seen[name]}")
    return names


def place(source: str, sheet: str | None) -> str:
    return source if sheet is None else f"{source}, sheet {sheet}"


def find_header(candidates: Iterable[Header], expected: Expected, source: str) -> Header | None:
    """The row with the most expected names, or else the one with the most labels and fewest figures."""
    rows = list(candidates)
    scores: dict[Header, int] = {}
    if callable(expected):
        scores = {row: max(1, _labels(row)) for row in rows if expected(list(map(normalize, row.headers)))}
    elif expected:
        known = set(map(squash, expected))
        scores = {row: count for row in rows if (count := len(known & set(map(squash, row.headers))))}
    if not scores and not callable(expected):
        scores = {row: count for row in rows if (count := _labels(row)) > 1}
    if not scores:
        return None
    best = max(scores, key=scores.__getitem__)
    # What lies above the header is passed over, so a like header further up must win or its rows are lost.
    header = next(
        row for row in scores if row.delimiter == best.delimiter and scores[row] >= 0.7 * scores[best]
    )
    if any(header.headers[limits.COLUMNS :]):
        raise NotATable(f"{place(source, header.sheet)}: over the limit of {limits.COLUMNS:,} columns.")
    return header


def _labels(row: Header) -> int:
    """Cells with letters, less cells without."""
    return sum(1 if _LABEL.search(cell) else -1 for cell in set(row.headers) if cell)


class NotATable(InputError):
    """The file is something else, which is a problem only if it was meant to be a table."""
