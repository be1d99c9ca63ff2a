"""A table's rows as grids, a batch at a time."""

import io
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import polars as pl

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.source import Source
from mssp.readers.tables.clean_text import CleanText
from mssp.readers.tables.delimited import read_rest
from mssp.readers.tables.headers import (
    BLANKS,
    JOINER,
    Body,
    Header,
    column_names,
    place,
    squash,
)
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parquet import ParquetFile, as_text

# Which columns to keep: their names, a test of a normalised name, or None for all.
Wanted = Callable[[str], bool] | Collection[str] | None

_BATCH_CELLS = 4_000_000
_BATCH_CHARACTERS = 32 * limits.MIB
# What an unquoted 1,234 leaves behind in a file of commas.
_SPLIT_NUMBER = r"(^|\x00)[-$( ]*\d{1,3}\x00\d{3}(\.\d+)?\)?(\x00|$)"


@dataclass(frozen=True, eq=False)
class Grid:
    source: str
    sheet: str | None
    # As written, one for each of `names`.
    headers: tuple[str, ...]
    # A text column for each of `names`, null where blank, and then source_row.
    frame: pl.DataFrame
    # None for a workbook or Parquet, whose numbers are written here with a decimal point.
    delimiter: str | None = ","
    warnings: tuple[str, ...] = ()
    # Whether a date's serial number counts from 1904, as in workbooks from older Macs.
    is_1904: bool = False
    # Its cells are as the file stores them, untrimmed or already typed. Only parsing.py reads such a grid's cells.
    is_as_stored: bool = False
    # By column, what each stored value was read as. The batches of one file share it.
    known_values: dict[str, dict[object, object]] = field(default_factory=dict)

    @cached_property
    def _trimmed(self) -> "Grid":
        text = self.frame.with_columns(as_text(self.frame[name]) for name in self.names)
        return replace(self, frame=_trimmed(text.lazy(), self.names), is_as_stored=False)

    @property
    def as_text(self) -> "Grid":
        return self._trimmed if self.is_as_stored else self

    @cached_property
    def names(self) -> list[str]:
        return self.frame.columns[:-1]

    @property
    def place(self) -> str:
        """The file and sheet, for messages and source_file."""
        return place(self.source, self.sheet)

    def shows(self, pattern: str) -> bool:
        """Whether any cell matches: evidence of how the file writes its numbers or dates."""
        if pattern not in self._shown:
            found = self.frame.select(pl.col(self.names).str.contains(pattern).any())
            self._shown[pattern] = any(found.row(0))
        return self._shown[pattern]

    @cached_property
    def _shown(self) -> dict[str, bool]:
        return {}


def clean_batches(source: Source, body: Body, wanted: Wanted, rows: int) -> Iterator[Grid]:
    header, keep = body.header, keeper(wanted)
    kept = {position: name for position, name in enumerate(header.names) if keep(name)}
    written = tuple(header.headers[position] for position in kept)
    with source.open() as stream:
        text = CleanText(cast("io.BufferedReader", stream), header)
        for frame in text.frames(kept) if header.delimiter else ():
            yield Grid(source.name, None, written, frame, header.delimiter, is_as_stored=True)
        if text.lines > header.row:
            body = read_rest(stream, source.name, header, text.offset, text.lines)
        if not text.is_at_end:
            yield from text_batches(source.name, header, body, wanted, False, rows)


def parquet_batches(
    source: str, header: Header, file: ParquetFile, wanted: Wanted, rows: int
) -> Iterator[Grid]:
    keep = keeper(wanted)
    kept = {text: name for text, name in zip(header.headers, header.names, strict=True) if keep(name)}
    for frame in file.batches(kept, max(1, min(rows, _BATCH_CELLS // max(1, len(kept))))):
        yield Grid(source, None, tuple(kept), frame, None, is_as_stored=True)


def keeper(wanted: Wanted) -> Callable[[str], bool]:
    """A repeated column is kept with its first, so that parsing can compare the two."""
    if wanted is None:
        return lambda name: True
    if callable(wanted):
        return lambda name: wanted(name.partition("__")[0])
    squashed = set(map(squash, wanted))
    return lambda name: squash(name.partition("__")[0]) in squashed


def text_batches(
    source: str, header: Header, content: Body | ParquetFile, wanted: Wanted, ragged: bool, rows: int
) -> Iterator[Grid]:
    if isinstance(content, ParquetFile):
        yield from (grid.as_text for grid in parquet_batches(source, header, content, wanted, rows))
        return
    keep = keeper(wanted)
    rows = max(1, min(rows, _BATCH_CELLS // max(1, len(header.headers))))
    named = max((position for position, text in enumerate(header.headers, 1) if text), default=0)
    told: set[str] = set()
    for lines in _chunks(content.rows, rows):
        # Joined files repeat their header.
        lines = lines.filter(pl.col("line").str.strip_chars(BLANKS) != JOINER.join(header.headers))
        lines = lines.with_columns(count=pl.col("line").str.count_matches(JOINER, literal=True) + 1)
        found = {"encoding": content.warnings}
        if header.delimiter and not ragged:
            found["short"] = _check_cell_counts(lines, header, named, source)
        warnings = tuple(text for kind in found if kind not in told for text in found[kind])
        told |= {kind for kind in found if found[kind]}
        width = named
        if ragged or not header.delimiter:
            width = max(named, min(limits.COLUMNS, lines.select(pl.col("count").max()).item() or 0))
        headers = (*header.headers[:named], *[""] * (width - named))
        kept_at = {position: name for position, name in enumerate(column_names(headers)) if keep(name)}
        cells = lines.lazy().select(pl.col("line").str.splitn(JOINER, width + 1), "source_row").unnest("line")
        cells = cells.select(
            *(pl.nth(position).alias(name) for position, name in kept_at.items()), "source_row"
        )
        written = tuple(headers[position] for position in kept_at)
        frame = _trimmed(cells, list(kept_at.values()))
        yield Grid(source, header.sheet, written, frame, header.delimiter, warnings, content.is_1904)


def _chunks(rows: Iterator[tuple[int, str]], height: int) -> Iterator[pl.DataFrame]:
    first = True
    while True:
        numbers, lines, size = [], [], 0
        for number, line in rows:
            numbers.append(number)
            lines.append(line)
            size += len(line)
            if len(lines) >= height or size > _BATCH_CHARACTERS:
                break
        if not lines and not first:
            return
        first = False
        yield pl.DataFrame(
            {"line": lines, "source_row": numbers}, {"line": pl.String, "source_row": pl.Int64}
        )


def _check_cell_counts(lines: pl.DataFrame, header: Header, named: int, source: str) -> list[str]:
    """Refuses rows whose cells have shifted past the header, and returns a warning for short ones."""
    line, count = pl.col("line"), pl.col("count")
    if (lines["count"] == named).all():
        return []
    shifted = line.str.strip_chars_end(BLANKS + JOINER).str.count_matches(JOINER, literal=True) >= named
    if header.delimiter == ",":
        # A shift can hide in an empty last cell, unless every row just ends with a delimiter.
        usual = pl.when(pl.len() > 1).then(count.min()).otherwise(0).clip(len(header.headers))
        shifted |= (count > usual) & line.str.contains(_SPLIT_NUMBER)
    long = lines.filter(shifted)["source_row"]
    if long.len():
        cause = (
            f"more cells than the header's {named}. Put quotes round a value with {header.delimiter!r} in it."
        )
        raise InputError(row_messages(source, long, lambda _: cause))
    short = lines.filter(count < named)["source_row"]
    cause = f"fewer cells than the header's {named}, so the last are read as empty."
    return row_messages(source, short, lambda _: cause, shown=1)


def _trimmed(cells: pl.LazyFrame, names: list[str]) -> pl.DataFrame:
    text = pl.col(names)
    return (
        cells.with_columns(text.str.strip_chars(BLANKS))
        .with_columns(pl.when(text != "").then(text))
        .collect()
    )


def tidy(grid: Grid) -> Grid:
    """The grid without the columns that have neither a name nor a value."""
    frame = grid.frame
    kept = {
        name: text
        for name, text in zip(grid.names, grid.headers, strict=True)
        if text or frame[name].null_count() < frame.height
    }
    if len(kept) == len(grid.names):
        return grid
    return replace(grid, headers=tuple(kept.values()), frame=frame.select(*kept, "source_row"))
