"""Results as the data.cms.gov API gives them: a JSON array with an object for each ACO."""

import json

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.results.layouts import is_results
from mssp.readers.files import limits
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.headers import BLANKS, column_names

_HEAD = 16_384
# CMS's largest file is under 3 MiB in this form.
_LARGEST = 64 * limits.MIB


def results_grid(source: Source) -> Grid | None:
    """None for any other file. Rows are numbered from the first object."""
    with source.open() as stream:
        content = stream.read(_HEAD)
        head = content.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
        if not head.startswith((b"[", b"{")) or not (b'"abtotbnchmk"' in head or b'"aco identifier"' in head):
            return None
        content += stream.read(_LARGEST)
    try:
        # Numbers stay as they are written, since their digits set the comparison's tolerance.
        document = json.loads(content, parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        document = None
    objects = document.get("data", [document]) if isinstance(document, dict) else document
    if not isinstance(objects, list) or not all(isinstance(row, dict) for row in objects):
        raise InputError(
            f"{source.name}: not a whole JSON array of CMS's results. Download the CSV file instead."
        )
    headers = tuple(dict.fromkeys(name for row in objects for name in row))
    names = column_names(headers)
    if not is_results(names):
        return None
    cells = {
        name: [_text(row.get(header)) for row in objects] for name, header in zip(names, headers, strict=True)
    }
    frame = pl.DataFrame(cells, dict.fromkeys(names, pl.String))
    return Grid(source.name, None, headers, frame.with_columns(source_row=pl.int_range(1, pl.len() + 1)), ",")


def _text(value: object) -> str | None:
    return None if value is None else str(value).strip(BLANKS) or None
