"""CCLF files as typed records, read in bounded memory. Only the fields of the layouts are ever kept."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.cclf import lines as cclf_lines
from mssp.readers.cms.cclf import tables
from mssp.readers.cms.cclf.fields import read_fields, stray_bytes
from mssp.readers.cms.cclf.layouts import LAYOUTS, Layout
from mssp.readers.cms.cclf.uniform import Columns, form_of, joined, linking_lines, matrix_of, read_uniform
from mssp.readers.cms.links import links_in
from mssp.readers.files.source import Source
from mssp.readers.identifiers import Bytes
from mssp.readers.tables.grids import is_text
from mssp.readers.tables.messages import SHOWN, counted
from mssp.schemas.claim_store import Batch, StandIn
from mssp.schemas.claims import INPATIENT_TYPES

# Chunks are joined up to this many records, so that each later step is taken less often.
_BATCH_ROWS = 250_000
# CMS sent a HICN for everyone until 2020, and for nobody since, so the first few hundred people tell.
_HICN_SAMPLE_BYTES = 200_000
_SHOWS_A_HICN = re.compile(r"[\r\n].{11} {0,10}[0-9A-Z]")
_HEADER = re.compile(r"CLM.?UNIQ.?ID|CRNT.?NUM|BENE.?MBI.?ID|BENE.?HIC.?NUM")
_CUT_FILE = (
    "the file stops in the middle of a line. Download it again, or, if the line is whole, add a line break."
)


@dataclass(frozen=True)
class _Chunk:
    line_count: int
    records: Columns
    # Lines that hold a person's other identifiers.
    linking: pl.DataFrame | None
    # The number within the chunk, and the cause, of each line that will not do.
    problems: pl.DataFrame | None = None
    may_be_cut: bool = False


def read_cclf(source: Source, number: str, warnings: list[str]) -> Iterator[Batch]:
    """A file named as CCLF, in whatever form."""
    layout = LAYOUTS[number]
    with source.open() as stream:
        start = stream.read(cclf_lines.LONGEST_LINE)
        stream.seek(0)
        text = cclf_lines.decoded(start)
        first = next(iter(text.lstrip("\r\n").splitlines()), "")
        if not is_text(start) or _HEADER.search(text.upper()):
            yield from tables.read_table(source, None, number, warnings)
        elif header := tables.header_in_order(first, number, source.name):
            yield from tables.read_table(source, None, number, warnings, header)
        elif not layout.fields:
            has_hicns = _SHOWS_A_HICN.search("\n" + cclf_lines.decoded(stream.read(_HICN_SAMPLE_BYTES)))
            stream.seek(0)
            if has_hicns:
                yield from _links_alone(cclf_lines.chunks(stream), layout)
        elif "\0" in text:
            raise InputError(f"{source.name}, line 1: binary data, not a CCLF file.")
        else:
            layout = layout.of_line(first)
            lacks_ime = layout.kind == "part_a" and not layout.older and len(first) < layout.last_position
            for batch in _fixed_width(cclf_lines.chunks(stream), layout, source.name, warnings):
                yield _without_ime(batch) if lacks_ime and batch.kind == "part_a" else batch


def _fixed_width(
    chunks: Iterator[memoryview], layout: Layout, name: str, warnings: list[str]
) -> Iterator[Batch]:
    """Reading stops at the first chunk with a problem, and names its problems."""
    lines_before = lines_given = 0
    waiting, links = list[Columns](), pl.DataFrame()
    for chunk in (_parse(content, layout) for content in chunks):
        if chunk.problems is not None and chunk.problems.height:
            found = chunk.problems.unique("number", keep="first", maintain_order=True).sort("number")
            shown = found.head(SHOWN).iter_rows()
            problems = [f"{name}, line {lines_before + number}: {cause}" for number, cause in shown]
            raise InputError(counted(problems, found.height))
        lines_before += chunk.line_count
        if chunk.may_be_cut:
            warnings.append(f"{name}, line {lines_before}: no line break ends it, so the file may be cut.")
        if chunk.linking is not None and (new := _links(chunk.linking, layout)).height:
            links = pl.concat([links, new]).unique(maintain_order=True)
        if waiting and (
            form_of(waiting[0]) != form_of(chunk.records) or lines_before - lines_given > _BATCH_ROWS
        ):
            yield Batch(layout.kind, joined(waiting))
            waiting, lines_given = [], lines_before
        waiting.append(chunk.records)
    if waiting:
        yield Batch(layout.kind, joined(waiting))
    if links.height:
        yield Batch("crosswalk", links, is_derived=True)


def _matrix(content: memoryview, layout: Layout) -> Bytes | None:
    matrix = matrix_of(content, layout)
    return matrix_of(bytearray(cclf_lines.as_ascii(content, layout)), layout) if matrix is None else matrix


def _parse(content: memoryview, layout: Layout) -> _Chunk:
    matrix = _matrix(content, layout)
    if matrix is not None and (columns := read_uniform(matrix, layout.fields)) is not None:
        return _Chunk(len(matrix), columns, linking_lines(matrix, layout.identities))
    chunk = cclf_lines.as_ascii(content, layout)
    lines, count = cclf_lines.split(chunk, layout)
    problems = [cclf_lines.length_problems(lines, layout)]
    is_open = not chunk.endswith(b"\n") and lines.height and lines["number"][-1] == count
    whole = cclf_lines.ends_whole(lines, layout) if is_open else True
    if whole is False:
        problems.append(lines.tail(1).select("number", cause=pl.lit(_CUT_FILE)))
    records, bad_fields = read_fields(lines, layout.fields)
    if cclf_lines.STRAY.encode() in chunk:
        bad_fields += stray_bytes(lines, layout.fields)
    linking = lines if layout.identities else None
    return _Chunk(count, dict(records.to_dict()), linking, pl.concat([*problems, *bad_fields]), whole is None)


def _links(lines: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    return links_in(read_fields(lines, layout.identities)[0])


def _links_alone(chunks: Iterator[memoryview], layout: Layout) -> Iterator[Batch]:
    """Nothing else is read from the file, so no line of it is a problem."""
    # Before the MBI a record began with the HICN, and an address followed.
    has_mbi = ~pl.col("line").str.contains(r"^\d{9}")
    for chunk in chunks:
        if (matrix := _matrix(chunk, layout)) is None:
            lines: pl.DataFrame | None = cclf_lines.split(cclf_lines.as_ascii(chunk, layout), layout)[0]
        else:
            lines = linking_lines(matrix, layout.identities)
        if lines is not None:
            yield Batch("crosswalk", _links(lines.filter(has_mbi), layout), is_derived=True)


def _without_ime(batch: Batch) -> Batch:
    message = "the Part A claims are in a layout that has no IME or DSH, so they stay in inpatient spending."
    is_inpatient = batch.frame["claim_type"].is_in(INPATIENT_TYPES).any()
    assumed = (StandIn("no_ime_dsh", message, "CCLF1 in a later layout"),) if is_inpatient else ()
    return replace(batch, assumptions=assumed)
