"""A workbook's cells. Opening one is slow, so a run keeps what it has read."""

import hashlib
import json
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from unicodedata import normalize

from mssp.errors import InputError
from mssp.readers.cms.reports.cells import Book, Cell, words
from mssp.readers.files import limits
from mssp.readers.files.archives import ZIP_MAGIC
from mssp.readers.files.source import Source
from mssp.readers.tables import workbooks
from mssp.readers.tables.headers import JOINER

_ZERO_WIDTH = re.compile("[\u200b-\u200f\u2060\ufeff]|_x000[DA]_")
# Footnote marks, which would otherwise turn into digits.
_RAISED = re.compile("[\u00b2\u00b3\u00b9\u2070-\u2079]")
_NO_FIGURES = ("glossary", "toc")

# By sheet: each filled row's number, and the text of its cells.
Texts = dict[str, list[tuple[int, list[str]]]]


def read_book(source: Source, kept: Path | None = None) -> Book | None:
    """None for a file that is not a workbook. `kept` is the folder of those already read."""
    path = kept / _name(source) if kept else None
    texts = _recalled(path) if path else None
    if texts is None:
        texts = _texts(source)
        if path and texts is not None:
            path.write_bytes(zlib.compress(json.dumps(texts).encode()))
    if texts is None:
        return None
    return {
        sheet: [
            [Cell(source.name, sheet, number, at, text) for at, text in enumerate(row) if text]
            for number, row in rows
        ]
        for sheet, rows in texts.items()
    }


def forget_others(sources: Iterable[Source], kept: Path) -> None:
    names = set(map(_name, sources))
    for path in kept.iterdir():
        if path.name not in names:
            path.unlink()


def _name(source: Source) -> str:
    return hashlib.sha256(source.digest.encode() + _reader()).hexdigest()[:32]


@cache
def _reader() -> bytes:
    """What was kept is stale once the code that read it changes."""
    return hashlib.sha256(Path(__file__).read_bytes() + Path(workbooks.__file__).read_bytes()).digest()


def _recalled(path: Path) -> Texts | None:
    # zlib has a checksum, so a damaged copy is read afresh.
    with suppress(OSError, zlib.error):
        texts: Texts = json.loads(zlib.decompress(path.read_bytes()))
        return texts
    return None


def _texts(source: Source) -> Texts | None:
    with source.open() as stream:
        if stream.read(4) not in (*ZIP_MAGIC, workbooks.XLS_MAGIC):
            return None
        if source.size > limits.TABLE_BYTES:
            raise InputError(f"{source.name}: over the limit of {limits.TABLE_BYTES // limits.MIB} MiB.")
        stream.seek(0)
        content = stream.read()
    texts: Texts = {}
    for sheet, rows in workbooks.read_sheets(content, source.name):
        wanted = () if words(sheet) in _NO_FIGURES else rows
        cleaned = ((number, list(map(_clean, line.split(JOINER)))) for number, line in wanted)
        texts[sheet] = [(number, row) for number, row in cleaned if any(row)]
    return texts


def _clean(text: str) -> str:
    return " ".join(_ZERO_WIDTH.sub("", normalize("NFKC", _RAISED.sub("", text))).split())
