"""Input tables to fill in, and the description of their columns, both from the declarations."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import polars as pl

from mssp.errors import InputError
from mssp.schemas.table import PROVENANCE, Column, Table

_INTRODUCTION = """\
# Input tables

Put CMS's downloads in this folder, zipped or not. `mssp check` on the folder says what is still missing. Fill in
only that, and leave the other tables empty or delete them.

A figure in these tables wins over CMS's reports, later ones included. So where a table was filled from your
downloads, delete the rows that you do not change.

Required columns are in **bold**. Any other may be empty or absent.

"""
_KINDS = {
    "text": "text",
    "code": "identifier",
    "election": "`variable` or a rate",
    "integer": "whole number",
    "number": "number",
    "dollars": "dollars",
    "share": "`0.925` or `92.5%`",
    "rate": "number",
    "date": "date",
    "boolean": "`true` or `false`",
}


def write_templates(
    folder: Path,
    tables: Mapping[str, Table] | Iterable[Table],
    rows: Mapping[str, pl.DataFrame] | None = None,
) -> list[Path]:
    """Writes a CSV for each table, with any `rows` of it, and README.md. Returns the files that it wrote."""
    listed = _listed(tables)
    texts = {
        f"{table.name}.csv": _csv(table, (rows or {}).get(table.name, table.frame())) for table in listed
    }
    texts["README.md"] = _INTRODUCTION + describe(listed)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return [folder / name for name, text in texts.items() if _create(folder / name, text)]
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be written ({error.strerror}).") from None


def _csv(table: Table, rows: pl.DataFrame) -> str:
    # A spreadsheet would run a name that begins like a formula.
    cells = (
        table.conform(rows).drop(PROVENANCE).with_columns(pl.col(pl.String).str.strip_chars_start("=+-@\t\r"))
    )
    return cells.write_csv(float_scientific=False)


def _create(path: Path, text: str) -> bool:
    """Leaves a file that is there, unless it is our own empty template and there are rows for it now."""
    header, _, rows = text.partition("\n")
    if rows and path.suffix == ".csv" and path.is_file() and path.read_bytes().strip() == header.encode():
        path.unlink()
    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
    except FileExistsError:
        return False
    return True


def describe(tables: Mapping[str, Table] | Iterable[Table]) -> str:
    """Markdown, with a second-level heading for each table."""
    return "\n".join(map(_section, _listed(tables)))


def _listed(tables: Mapping[str, Table] | Iterable[Table]) -> list[Table]:
    return list(tables.values() if isinstance(tables, Mapping) else tables)


def _section(table: Table) -> str:
    key = f" Key: {', '.join(f'`{name}`' for name in table.key)}." if table.key else ""
    lines = [f"## {table.name}", "", _one_line(table.description) + key, ""]
    lines += ["| column | value | meaning |", "| --- | --- | --- |"]
    for column in table.columns:
        name = f"**{column.name}**" if column.required else column.name
        meaning = _one_line(column.description).replace("|", r"\|")
        lines.append(f"| {name} | {_value(column)} | {meaning} |")
    return "\n".join(lines) + "\n"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _value(column: Column) -> str:
    if column.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in column.choices)
    bounds = (("at least", column.minimum), ("at most", column.maximum))
    return ", ".join([_KINDS[column.kind], *(f"{word} {at:g}" for word, at in bounds if at is not None)])
