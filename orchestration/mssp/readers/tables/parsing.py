"""A grid as a declared table: its columns matched by name, typed, and checked against its key."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

import polars as pl

from mssp.readers.tables.clean_values import read_clean
from mssp.readers.tables.dates import order_warnings
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.headers import squash
from mssp.readers.tables.messages import SHOWN, counted, quoted
from mssp.readers.tables.values import parse_column
from mssp.schemas.table import DTYPES, PROVENANCE, Column, Table

_EXTENSION = re.compile(r"(\.(csv|tsv|tab|txt|psv|xlsx|xlsm|xls|parquet|pq|gz))+$", re.IGNORECASE)
_COPY = re.compile(r"^copy of |([-_ ]*(\(\d+\)|copy|old|new|final|backup|bak|v?\d+))+$", re.IGNORECASE)


@dataclass(frozen=True)
class Parsed:
    """A refused cell is null in the frame, which is therefore fit for use only if there are no problems."""

    frame: pl.DataFrame
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def table_for(name: str, tables: Mapping[str, Table] | Iterable[Table]) -> Table | None:
    """The table that a file or sheet is named for, in any case and spacing."""
    return _by_name(tables).get(squash(_stem(name)))


def misnamed(name: str, tables: Mapping[str, Table] | Iterable[Table]) -> str | None:
    """Advice for a file or sheet whose name is nearly a table's, as that of a copy is."""
    known = _by_name(tables)
    close = get_close_matches(squash(_COPY.sub("", _stem(name))), known, 1, 0.85)
    if not close or squash(_stem(name)) in known:
        return None
    return f"{name}: not read. If it is the table {known[close[0]].name}, give it exactly that name."


def _stem(name: str) -> str:
    return _EXTENSION.sub("", name.rpartition("/")[2].strip())


def _by_name(tables: Mapping[str, Table] | Iterable[Table]) -> dict[str, Table]:
    return {
        squash(table.name): table for table in (tables.values() if isinstance(tables, Mapping) else tables)
    }


def parse(grid: Grid, table: Table, *, missing_marks: Collection[str] = ()) -> Parsed:
    """The grid typed exactly as `table.schema`, with every problem that it has."""
    columns = {column.name: column for column in table.columns}
    parsed = parse_columns(grid, columns, missing_marks=missing_marks, protected=table.protected)
    warnings = [*parsed.warnings, *_unknown_columns(grid, table)]
    problems = parsed.problems
    if table.problem_of and not problems:
        causes = ((row["source_row"], table.problem_of(row)) for row in parsed.frame.iter_rows(named=True))
        problems = [f"{grid.place}, row {row}: {cause}" for row, cause in causes if cause]
    return merge(table, Parsed(parsed.frame, problems, warnings))


def parse_columns(
    grid: Grid,
    columns: Mapping[str, Column],
    *,
    missing_marks: Collection[str] = (),
    protected: bool = False,
) -> Parsed:
    """The columns that the file calls by these keys, under their declared names, with provenance.

    A column that the file lacks is null, and a problem if it is required. Other columns are ignored.
    """
    present: dict[str, list[str]] = {}
    for name in grid.names:
        present.setdefault(squash(name.partition("__")[0]) or name, []).append(name)
    if any(len(names) > 1 for names in present.values()):
        grid = grid.as_text
    frame, problems, warnings, typed = grid.frame, [], [*grid.warnings], []
    for wanted, column in columns.items():
        names = present.get(wanted if wanted.startswith("__") else squash(wanted), [])
        filled = [name for name in names if frame[name].null_count() < frame.height]
        if any(not frame[name].equals(frame[filled[0]]) for name in filled[1:]):
            problems.append(f"{grid.place}: {len(filled)} columns are named {wanted}, and they differ.")
        if not names and column.required:
            problems.append(_missing_column(grid, wanted, columns, protected))
        if not filled and not (names and column.required):
            typed.append(
                pl.Series(column.name, dtype=DTYPES[column.kind]).extend_constant(None, frame.height)
            )
            continue
        name = (filled or names)[0]
        values = read_clean(grid, name, column, missing_marks) if grid.is_as_stored else None
        if values is None:
            values, refused = parse_column(
                grid.as_text, name, column, missing_marks=missing_marks, protected=protected
            )
            problems += refused
        typed.append(values)
        if column.kind == "date":
            warnings += order_warnings(name, grid)
    result = pl.DataFrame([*typed, frame["source_row"]])
    result = result.insert_column(len(typed), pl.lit(grid.place, pl.String).alias("source_file"))
    return Parsed(result, problems, warnings)


def _quotable(grid: Grid, known: Collection[str], protected: bool) -> list[str]:
    """In a protected table with no header, a row about a person is taken for one. No name of ours has a digit."""
    if not protected:
        return list(grid.headers)
    is_header = any(squash(text) in known for text in grid.headers)
    return [text for text in grid.headers if is_header and not any(map(str.isdigit, text))]


def _missing_column(grid: Grid, wanted: str, known: Iterable[str], protected: bool) -> str:
    taken = set(map(squash, known))
    spare = {squash(text): text for text in _quotable(grid, taken, protected) if squash(text) not in taken}
    close = get_close_matches(squash(wanted), spare, 1, 0.75)
    hint = f" Is {quoted(spare[close[0]])} meant to be it?" if close else ""
    return f"{grid.place}: the required column {wanted} is missing.{hint}"


def _unknown_columns(grid: Grid, table: Table) -> list[str]:
    known = {squash(name): name for name in table.schema}
    absent = sorted(known.keys() - set(map(squash, (*grid.headers, *PROVENANCE))))
    warnings, others, quotable = [], [], _quotable(grid, known, table.protected)
    for name, text in zip(grid.names, grid.headers, strict=True):
        if squash(text) in known:
            continue
        if text in quotable and (
            close := get_close_matches(squash(text), absent, 1, 0.8 if table.protected else 0.65)
        ):
            warnings.append(
                f"{grid.place}: the column {quoted(text)} is not read. Did you mean {known[close[0]]}?"
            )
        else:
            others.append(quoted(text) if text else f"number {name.lstrip('_')}, which has no name")
    if others:
        listed = f"{len(others)} in all" if table.protected else ", ".join(others)
        warnings.append(f"{grid.place}: columns that {table.name} does not have are not read: {listed}.")
    return warnings


def merge(table: Table, *parts: Parsed) -> Parsed:
    """Several files of one table as one. A repeated row is kept once, and rows that conflict are named."""
    frame = pl.concat([table.frame(), *(part.frame for part in parts)])
    problems = [problem for part in parts for problem in part.problems]
    warnings = [warning for part in parts for warning in part.warnings]
    if len(parts) > 1:
        frame = frame.sort(*PROVENANCE, maintain_order=True)
    if table.key and frame.select(table.key).is_duplicated().any():
        frame = frame.unique([column.name for column in table.columns], keep="first", maintain_order=True)
        problems += _conflicts(frame, table)
    return Parsed(frame, list(dict.fromkeys(problems)), warnings)


def _conflicts(frame: pl.DataFrame, table: Table) -> list[str]:
    # A row without a required part of its key is already a problem.
    whole = frame.drop_nulls([c.name for c in table.columns if c.required and c.name in table.key])
    first = whole.unique(table.key, keep="first", maintain_order=True)
    later = whole.filter(~pl.struct(table.key).is_first_distinct())
    pairs = later.head(SHOWN).join(
        first, table.key, nulls_equal=True, suffix="__first", maintain_order="left"
    )
    lines = []
    for row in pairs.iter_rows(named=True):
        key = [
            name if table.protected else f"{name} {row[name]}" for name in table.key if row[name] is not None
        ]
        differing = [c.name for c in table.columns if row[c.name] != row.get(f"{c.name}__first", row[c.name])]
        lines.append(
            f"{row['source_file']}, row {row['source_row']}: the same {', '.join(key)} as "
            f"{row['source_file__first']}, row {row['source_row__first']}, "
            f"but another {', '.join(differing)}. Keep one of the rows."
        )
    return counted(lines, later.height)
