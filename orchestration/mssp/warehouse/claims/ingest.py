"""Bringing the store up to date with an input's files, and gathering every problem that they have."""

import os
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, TypeVar

import polars as pl

from mssp import progress
from mssp.errors import InputError
from mssp.readers.cms import kinds
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.cclf.summary import Delivered, check_counts
from mssp.readers.cms.contents import CCLF, PLAIN, read_contents
from mssp.readers.cms.lists import INITIAL_LIST, is_initial
from mssp.readers.cms.names import Details, covers, details_of, details_within
from mssp.readers.files.ahead import ahead
from mssp.readers.files.source import Source
from mssp.readers.identifiers import is_quotable
from mssp.schemas.claim_store import CLAIM_KINDS, Batch, StandIn
from mssp.schemas.claims import ASSIGNMENTS, FILE_DETAILS, NATIONAL_POPULATION
from mssp.warehouse.claims.catalog import Catalog, Part
from mssp.warehouse.claims.folders import code_version, fingerprint, keep_only
from mssp.warehouse.claims.reissues import settle_reissues
from mssp.warehouse.claims.store import Shelf, Stored

T = TypeVar("T")
# One more than the cores fills their waits for Python's lock. Past a few, the threads only wait on each other.
_FILES_AT_ONCE = min(4, 1 + (os.cpu_count() or 2))
_LISTS = (kinds.ASSIGNMENT_LIST, ASSIGNMENTS.name, NATIONAL_POPULATION.name)
_MIXED = StandIn(
    "files_and_table_both_count",
    "the year has dollars both in CMS's files and in a plain table, which are taken not to overlap.",
    "the year's claims, and its payments, in one form each",
)


@dataclass(frozen=True, eq=False)
class _Item:
    """One file, or one sheet of it."""

    file: Delivered
    kind: str
    sheet: str | None
    overrides: pl.DataFrame

    @property
    def key(self) -> str:
        # A long identifier's key is polars' hash of it, which changes between versions.
        return fingerprint(self.file.source.name, self.sheet, code_version(), pl.__version__)

    def details_of(self, origin: str | None) -> Details:
        return details_within(self.file.source.name, origin, self.overrides) if origin else self.file.details

    def shelf(self, folder: Path) -> Shelf:
        return Shelf(folder / self.key, self.file.source, self.details_of)


def ingest_claims(
    sources: Sequence[Source],
    store_dir: Path,
    file_details: pl.DataFrame | None = None,
    *,
    prune: bool = True,
) -> Catalog:
    """Claims, diagnoses, crosswalks and other payments. Any other source is passed over.

    With `prune`, the store forgets every file that is not among these.
    """
    catalog = Catalog()
    items = [item for item in _items(sources, file_details, catalog) if item.kind not in _LISTS]
    readable = [item for item in items if item.kind not in (kinds.SUMMARY, kinds.UNUSED)]
    stored = _store_all(readable, store_dir / "claims", catalog, prune)
    # A run records the hash of every file, and now is when the cores are free for it.
    _each(items, lambda item, _: item.file.source.on_disk.value)
    _check_counts(items, stored, catalog)
    settle_reissues(catalog, _payment_files(stored))
    catalog.data_through = _data_through(readable, catalog)
    _declare_mixed_routes(catalog)
    catalog.warnings += _idle_details(sources, file_details)
    return catalog


def ingest_assignments(
    sources: Sequence[Source],
    store_dir: Path,
    file_details: pl.DataFrame | None = None,
    *,
    prune: bool = True,
) -> Catalog:
    """Assignment lists and the national population. Any other source is passed over."""
    catalog = Catalog()
    # ingest_claims reports a file that cannot even be recognised.
    items = [item for item in _items(sources, file_details, Catalog()) if item.kind in _LISTS]
    initial = [item for item in items if item.kind == kinds.ASSIGNMENT_LIST and is_initial(item.file.details)]
    catalog.warnings += [f"{item.file.source.name}: {INITIAL_LIST}" for item in initial]
    _store_all([item for item in items if item not in initial], store_dir / "assignments", catalog, prune)
    return catalog


@contextmanager
def _collecting(catalog: Catalog) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        catalog.problems += error.problems


def _items(sources: Sequence[Source], file_details: pl.DataFrame | None, catalog: Catalog) -> list[_Item]:
    overrides = FILE_DETAILS.frame() if file_details is None else file_details
    items = []
    for source in sorted(sources, key=lambda source: source.name):
        with _collecting(catalog):
            file = Delivered(source, details_of(source.name, overrides))
            items += [_Item(file, kind, sheet, overrides) for kind, sheet in kinds.contents(source)]
    return items


def _each(items: Sequence[_Item], work: Callable[[_Item, threading.Event], T]) -> dict[_Item, T | InputError]:
    """Several at once, the largest first so that no core is left with one at the end. The event says to give up."""
    stop = threading.Event()

    def attempt(item: _Item) -> T | InputError:
        try:
            return work(item, stop)
        except InputError as error:
            return error

    by_size = sorted(items, key=lambda item: -item.file.source.size)
    with ThreadPoolExecutor(_FILES_AT_ONCE) as pool:
        try:
            return dict(zip(by_size, pool.map(attempt, by_size), strict=True))
        finally:
            stop.set()


def _store_all(items: list[_Item], folder: Path, catalog: Catalog, prune: bool) -> dict[_Item, Stored | None]:
    """Adds the items to the catalog, and gives what is stored of each: None if it was refused."""
    if prune:
        keep_only(folder, {item.key for item in items})
    found = _each(items, lambda item, _: item.shelf(folder).kept())
    unread = [item for item in items if found[item] is None]
    progress.expect(files=len(unread), size=sum(item.file.source.size for item in unread))
    found |= _each(unread, lambda item, stop: _store(item, folder, stop))
    stored: dict[_Item, Stored | None] = dict.fromkeys(items)
    for item in items:
        if isinstance(entry := found[item], InputError):
            catalog.problems += entry.problems
        elif entry:
            stored[item] = entry
            catalog.add(entry.catalog)
    return stored


def _store(item: _Item, folder: Path, stop: threading.Event) -> Stored:
    source, streams, done = item.file.source, list[IO[bytes]](), 0

    @contextmanager
    def watched() -> Iterator[IO[bytes]]:
        with source.open() as stream:
            streams.append(stream)
            yield stream

    def read(warnings: list[str]) -> Iterator[Batch]:
        nonlocal done
        for batch in read_contents(
            replace(source, open=watched), item.kind, item.sheet, item.details_of, warnings
        ):
            if stop.is_set():
                raise KeyboardInterrupt
            # A stream that is closed has no position.
            with suppress(ValueError, IndexError):
                reached = max(done, min(source.size, streams[-1].tell()))
                progress.advance(size=reached - done)
                done = reached
            yield batch

    try:
        return item.shelf(folder).fill(
            lambda warnings: ahead(read(warnings), source.size),
            is_plain=item.kind in PLAIN,
            is_cclf=item.kind in CCLF,
        )
    finally:
        progress.advance(files=1, size=source.size - done)


def _check_counts(items: list[_Item], stored: dict[_Item, Stored | None], catalog: Catalog) -> None:
    counts = {
        item.file: entry.records if entry else None
        for item, entry in stored.items()
        if item.kind in CCLF and LAYOUTS[CCLF[item.kind]].fields
    }
    by_delivery = defaultdict[object, dict[Delivered, int | None]](dict)
    for file, count in counts.items():
        by_delivery[file.delivery][file] = count
    summaries = [item.file for item in items if item.kind == kinds.SUMMARY]
    for summary in summaries:
        with _collecting(catalog):
            catalog.problems += check_counts(summary, by_delivery[summary.delivery], catalog.warnings)
    # Most deliveries have no payment reductions.
    may_be_empty = {item.file for item in stored if item.kind in ("cclfA", "cclfB")}
    catalog.warnings += [
        f"{file.source.name}: the file is empty."
        for file, count in counts.items()
        if count == 0 and file not in may_be_empty and not any(map(file.closeness, summaries))
    ]


def _payment_files(stored: dict[_Item, Stored | None]) -> dict[str, Details]:
    return {
        f"{item.file.source.name}/{origin}" if origin else item.file.source.name: item.details_of(origin)
        for item, entry in stored.items()
        if entry and item.kind == kinds.NCBP
        for origin in entry.origins or (None,)
    }


def _data_through(items: list[_Item], catalog: Catalog) -> dict[str, str]:
    """An empty delivery counts too: it shows that there was nothing more to load."""
    claims = [part for part in catalog.parts if part.kind in CLAIM_KINDS]
    days: list[tuple[str, object]] = [
        (part.aco_id, day)
        for part in claims
        for day in (part.last_load, (part.delivered or "").partition(" ")[0])
    ]
    days += [
        (item.file.details.aco_id, item.file.details.delivered)
        for item in items
        if item.kind in CCLF and LAYOUTS[CCLF[item.kind]].kind in CLAIM_KINDS and item.file.details.aco_id
    ]
    return dict(sorted((aco_id, str(day)) for aco_id, day in days if day))


def _declare_mixed_routes(catalog: Catalog) -> None:
    """CMS's file and a plain table may hold the same dollars under different identifiers."""

    def subject(part: Part) -> tuple[str, int, str]:
        return part.aco_id, part.year or 0, "claims" if part.kind in CLAIM_KINDS else part.kind

    dollars = [part for part in catalog.parts if part.year and part.kind in (*CLAIM_KINDS, "other_payments")]
    plain, from_cms = (
        {subject(part) for part in dollars if part.is_plain == is_plain} for is_plain in (True, False)
    )
    mixed = plain & from_cms
    catalog.parts = [part.assuming(_MIXED) if subject(part) in mixed else part for part in catalog.parts]
    catalog.warnings += [
        f"{aco_id if is_quotable(aco_id) else 'An ACO in'} {year}: both CMS's files and the table {table} count. "
        "Check that they do not overlap."
        for aco_id, year, table in sorted(mixed)
    ]


def _idle_details(sources: Sequence[Source], file_details: pl.DataFrame | None) -> list[str]:
    return [
        f"{row['source_file']}, row {row['source_row']}: no claim file or assignment list has this name."
        for row in ([] if file_details is None else file_details.iter_rows(named=True))
        if not any(covers(row["file"], source.name) for source in sources)
    ]
