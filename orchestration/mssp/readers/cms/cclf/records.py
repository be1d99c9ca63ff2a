"""CCLF files as typed records, read in bounded memory. Only the fields of the layouts are ever kept."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.cclf import lines as cclf_lines
from mssp.readers.cms.cclf.fields import read_fields, stray_bytes
from mssp.readers.cms.cclf.layouts import Layout
from mssp.readers.cms.cclf.uniform import read_uniform
from mssp.readers.files.source import Source
from mssp.readers.tables.messages import SHOWN, counted
from mssp.schemas.claim_store import Batch

_CHUNKS_AT_ONCE = 2
_CUT_FILE = (
    "the file stops in the middle of a line. Download it again, or, if the line is whole, add a line break."
)


@dataclass(frozen=True)
class _Chunk:
    line_count: int
    records: pl.DataFrame
    # The number within the chunk, and the cause, of each line that will not do.
    faults: pl.DataFrame
    may_be_cut: bool = False


def read_cclf(source: Source, layout: Layout, warnings: list[str]) -> Iterator[Batch]:
    """Reading stops at the first chunk with a fault, and names its faults."""
    lines_before = 0
    for chunk in _parsed_chunks(source, layout):
        if chunk.faults.height:
            faults = chunk.faults.unique("number", keep="first", maintain_order=True).sort("number")
            shown = faults.head(SHOWN).iter_rows()
            problems = [f"{source.name}, line {lines_before + number}: {cause}" for number, cause in shown]
            raise InputError(counted(problems, faults.height))
        lines_before += chunk.line_count
        if chunk.may_be_cut:
            warnings.append(
                f"{source.name}, line {lines_before}: no line break ends it, so the file may be cut."
            )
        yield Batch(layout.kind, chunk.records)


def _parsed_chunks(source: Source, layout: Layout) -> Iterator[_Chunk]:
    """Chunks are parsed while the next is read and the last is written."""
    pending: deque[Future[_Chunk]] = deque()
    with source.open() as stream, ThreadPoolExecutor(_CHUNKS_AT_ONCE) as pool:
        for position, chunk in enumerate(cclf_lines.chunks(stream, layout)):
            if position == 0:
                _check_start(chunk[: cclf_lines.LONGEST_LINE], source.name)
            pending.append(pool.submit(_parse, chunk, layout))
            if len(pending) > _CHUNKS_AT_ONCE:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _check_start(start: bytes, name: str) -> None:
    if b"\0" in start:
        raise InputError(f"{name}, line 1: binary data, not a fixed-width CCLF file.")
    if b"CUR_CLM_UNIQ_ID" in start.upper():
        raise InputError(
            f"{name}, line 1: a table with headers, not a fixed-width CCLF file. Give it as the table claims."
        )


def _parse(chunk: bytes, layout: Layout) -> _Chunk:
    if (records := read_uniform(chunk, layout)) is not None:
        return _Chunk(records.height, records, pl.DataFrame())
    lines, count = cclf_lines.split(chunk, layout)
    faults = [cclf_lines.length_faults(lines, layout)]
    is_open = not chunk.endswith(b"\n") and lines.height and lines["number"][-1] == count
    whole = cclf_lines.ends_whole(lines, layout) if is_open else True
    if whole is False:
        faults.append(lines.tail(1).select("number", cause=pl.lit(_CUT_FILE)))
    records, bad_fields = read_fields(lines, layout.fields)
    if cclf_lines.STRAY.encode() in chunk:
        bad_fields += stray_bytes(lines, layout.fields)
    return _Chunk(count, records, pl.concat([*faults, *bad_fields]), whole is None)
