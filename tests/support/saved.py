"""Files as people save them, built in memory."""

import io
import zipfile
from pathlib import Path

import openpyxl
import polars as pl

from mssp.readers.files.source import Source
from mssp.readers.identifiers import keys
from mssp.readers.tables.grids import read_grids


def source(content, name="t.csv"):
    data = content.encode() if isinstance(content, str) else content
    # With a member's name, the reader uses `open` and never the path.
    return Source(
        name, Path("unused.zip"), (name,), len(data), "", lambda: io.BufferedReader(io.BytesIO(data))
    )


def grid(content, is_header=None, name="t.csv", **options):
    (only,) = read_grids(source(content, name), is_header, **options)
    return only


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(formats=None, **sheets):
    """Each sheet is a list of rows. `formats` gives number formats on the last sheet, by cell."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def parquet(frame):
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def key(identifier):
    return keys(pl.Series([identifier]))[0]


def keyed(frame):
    """With every identifier as its key, whichever way the reader gave it."""
    return frame.with_columns(
        keys(ids) for ids in frame if ids.name.endswith("_id") and ids.dtype == pl.String
    )
