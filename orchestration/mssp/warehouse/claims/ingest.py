"""Bringing the store up to date with an input's files, and gathering every problem that they have."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms import kinds
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.cclf.records import read_cclf
from mssp.readers.cms.cclf.summary import Delivered, check_counts
from mssp.readers.cms.lists import read_list
from mssp.readers.cms.names import Details, covers, details_of
from mssp.readers.cms.payments import read_payments
from mssp.readers.files.source import Source
from mssp.readers.plain_claims import read_plain
from mssp.schemas.claim_store import CLAIM_KINDS, Batch
from mssp.schemas.claims import ASSIGNMENTS, FILE_DETAILS, NATIONAL_POPULATION, PLAIN_TABLES
from mssp.warehouse.claims.catalog import Catalog
from mssp.warehouse.claims.folders import code_version, fingerprint, keep_only
from mssp.warehouse.claims.store import stored

_FILES_AT_ONCE = 2
_CCLF = {f"cclf{number}": layout for number, layout in LAYOUTS.items()}
_PLAIN = {table.name: table for table in PLAIN_TABLES}
_LISTS = (kinds.ASSIGNMENT_LIST, ASSIGNMENTS.name, NATIONAL_POPULATION.name)


@dataclass(frozen=True)
class _Item:
    """One file, or one sheet of it."""

    file: Delivered
    kind: str
    sheet: str | None

    @property
    def key(self) -> str:
        source = self.file.source
        return fingerprint(
            source.digest, source.name, self.sheet, self.file.details, code_version(), pl.__version__
        )

    def read(self, warnings: list[str]) -> Iterator[Batch]:
        source = self.file.source
        if self.kind in _CCLF:
            return read_cclf(source, _CCLF[self.kind], warnings)
        if self.kind in _PLAIN:
            return read_plain(source, self.sheet, _PLAIN[self.kind], warnings)
        if self.kind == kinds.NCBP:
            return read_payments(source, self.sheet, warnings)
        if self.kind == kinds.ASSIGNMENT_LIST:
            return read_list(source, self.sheet, self.file.details.quarter, warnings)
        raise InputError(f"{source.name}: named as a CCLF delivery, but not a zip. Download it again.")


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
    counts = _store_all(readable, store_dir / "claims", catalog, prune)
    cclf_counts = {item.file: count for item, count in counts.items() if item.kind in _CCLF}
    summaries = [item.file for item in items if item.kind == kinds.SUMMARY]
    for summary in summaries:
        with _collecting(catalog):
            catalog.problems += check_counts(summary, cclf_counts)
    catalog.warnings += [
        f"{file.source.name}: the file is empty."
        for file, count in cclf_counts.items()
        if count == 0 and not any(map(file.closeness, summaries))
    ]
    catalog.data_through = _data_through(readable, catalog)
    catalog.warnings += _mixed_routes(catalog) + _idle_details(sources, file_details)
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
    initial = [
        item for item in items if item.kind == kinds.ASSIGNMENT_LIST and _is_initial(item.file.details)
    ]
    catalog.warnings += [
        f"{item.file.source.name}: not used, since an initial list covers no month of its performance year."
        for item in initial
    ]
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
            items += [_Item(file, kind, sheet) for kind, sheet in kinds.contents(source)]
    return items


def _is_initial(details: Details) -> bool:
    return details.year is None and details.performance_year is not None


def _store_all(items: list[_Item], folder: Path, catalog: Catalog, prune: bool) -> dict[_Item, int | None]:
    """Adds the items to the catalog, and gives each one's records: None if it was refused."""
    if prune:
        keep_only(folder, {item.key for item in items})
    counts: dict[_Item, int | None] = dict.fromkeys(items)
    # Each file has stretches that use one core, so two are read at once.
    with ThreadPoolExecutor(_FILES_AT_ONCE) as pool:
        for item, entry in zip(items, pool.map(lambda item: _store(item, folder), items), strict=True):
            counts[item] = None if entry.problems else sum(part.records for part in entry.parts)
            catalog.parts += entry.parts
            catalog.long_identifiers += entry.long_identifiers
            catalog.problems += entry.problems
            catalog.warnings += entry.warnings
            catalog.files_parsed += entry.files_parsed
            catalog.files_reused += entry.files_reused
    return counts


def _store(item: _Item, folder: Path) -> Catalog:
    try:
        return stored(
            folder / item.key, item.file.source.name, item.file.details, item.read, item.kind in _CCLF
        )
    except InputError as error:
        return Catalog(problems=error.problems)


def _data_through(items: list[_Item], catalog: Catalog) -> dict[str, str]:
    """An empty delivery counts too: it shows that there was nothing more to load."""
    claims = [part for part in catalog.parts if part.kind in CLAIM_KINDS]
    delivered = {item.file.source.name: item.file.details.delivered for item in items}
    days = [(part.aco_id, day) for part in claims for day in (part.last_load, delivered[part.source])]
    days += [
        (item.file.details.aco_id, item.file.details.delivered)
        for item in items
        if item.kind in _CCLF and _CCLF[item.kind].kind in CLAIM_KINDS and item.file.details.aco_id
    ]
    return dict(sorted((aco_id, str(day)) for aco_id, day in days if day))


def _mixed_routes(catalog: Catalog) -> list[str]:
    """CMS's file and a plain table may hold the same dollars under different identifiers."""
    routes: dict[bool, set[tuple[str, int, str]]] = {True: set(), False: set()}
    for part in catalog.parts:
        if part.year and part.kind in (*CLAIM_KINDS, "other_payments"):
            table = "claims" if part.kind in CLAIM_KINDS else part.kind
            routes[part.is_plain].add((part.aco_id, part.year, table))
    return [
        f"{aco_id} {year}: both CMS's files and the table {table} count. Check that they do not overlap."
        for aco_id, year, table in sorted(routes[True] & routes[False])
    ]


def _idle_details(sources: Sequence[Source], file_details: pl.DataFrame | None) -> list[str]:
    return [
        f"{row['source_file']}, row {row['source_row']}: no claim file or assignment list has this name."
        for row in ([] if file_details is None else file_details.iter_rows(named=True))
        if not any(covers(row["file"], source.name) for source in sources)
    ]
