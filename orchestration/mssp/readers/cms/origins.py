"""A warehouse stacks CMS's deliveries in one table, with a column that names the file of each row."""

from collections.abc import Iterator

import polars as pl

from mssp.readers.cms.names import is_cms_name
from mssp.schemas.table import Column

_SPELLINGS = (
    "FILE_NAME",
    "SOURCE_FILE_NAME",
    "SOURCE_FILE",
    "SRC_FILE_NAME",
    "ORIGINAL_FILE_NAME",
    "FILE_PATH",
)
ORIGIN_COLUMNS = {
    name: Column(f"origin_{place}", "text", "The file that the row came from.")
    for place, name in enumerate(_SPELLINGS)
}


def file_names(rows: pl.DataFrame) -> pl.Series:
    """From the first of ORIGIN_COLUMNS that is filled."""
    columns = [rows[column.name] for column in ORIGIN_COLUMNS.values()]
    return next((names for names in columns if names.null_count() < rows.height), columns[0])


def by_origin(rows: pl.DataFrame) -> Iterator[tuple[str | None, pl.DataFrame]]:
    """The rows of each of CMS's files. Any other name is passed over: the cell could hold anything."""
    written = file_names(rows)
    names = {text: text.replace("\\", "/").rpartition("/")[2] for text in written.drop_nulls().unique()}
    names = {text: name for text, name in names.items() if is_cms_name(name)}
    if not names:
        yield None, rows
        return
    origins = written.replace_strict(names, default=None, return_dtype=pl.String)
    for (origin,), part in rows.with_columns(origin=origins).partition_by("origin", as_dict=True).items():
        yield origin, part
