"""Sorting an input's files by what they are, and reading all but the claims."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms import counties
from mssp.readers.cms.kinds import kind_of
from mssp.readers.cms.reports import kinds as reports
from mssp.readers.cms.reports.books import read_book
from mssp.readers.cms.reports.precedence import combine
from mssp.readers.cms.reports.report import Report, read_report
from mssp.readers.cms.results.json_rows import results_grid
from mssp.readers.cms.results.layouts import is_results
from mssp.readers.cms.results.releases import combine_releases
from mssp.readers.cms.results.rows import Release, read_results
from mssp.readers.files.discovery import Discovery
from mssp.readers.files.source import Source
from mssp.readers.layers import formula_tables, named_tables
from mssp.readers.precedence import merge_layers
from mssp.readers.tables.grids import Header, peek_headers, read_grids
from mssp.readers.tables.headers import place
from mssp.readers.tables.parsing import Parsed, merge, misnamed, parse, table_for
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS
from mssp.schemas.inputs import INPUT_TABLES
from mssp.schemas.table import Table


@dataclass
class Inputs:
    """`tables` holds only what was supplied, and is fit for use only if there are no problems."""

    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    # Files about beneficiaries, which the claims stage reads.
    claim_sources: list[Source] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # What CMS's report workbooks alone give.
    reported: dict[str, pl.DataFrame] = field(default_factory=dict)
    # The tables in which the user has written rows.
    typed: set[str] = field(default_factory=set)


# Gives what was read from this file before, or else reads it.
Remember = Callable[[Source, Callable[[], "_Reader"]], "_Reader"]


def read_folder(found: Discovery, remember: Remember = lambda source, read: read()) -> Inputs:
    reader = _Reader(Inputs(problems=[*found.problems], warnings=[*found.warnings]))
    for source in found.sources:
        if kind_of(source, []):
            reader.inputs.claim_sources.append(source)
        else:
            reader.add(source, remember(source, partial(_read_one, source)))
    return reader.finish()


def _read_one(source: Source) -> "_Reader":
    reader = _Reader(Inputs())
    with reader.collecting():
        reader.read(source)
    return reader


class _Reader:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.own: dict[str, list[Parsed]] = defaultdict(list)
        self.releases: list[Release] = []
        self.reports: list[Report] = []
        self.has_claims = False

    def add(self, source: Source, one: "_Reader") -> None:
        self.inputs.problems += one.inputs.problems
        self.inputs.warnings += one.inputs.warnings
        self.inputs.claim_sources += [source] if one.has_claims else []
        self.releases += one.releases
        self.reports += one.reports
        for name, parts in one.own.items():
            self.own[name] += parts

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """One bad file must not hide the problems of the next."""
        try:
            yield
        except InputError as error:
            self.inputs.problems += error.problems

    def read(self, source: Source) -> None:
        if source.file_name.lower().startswith("readme") or reports.is_passed_over(source.name):
            return
        if reports.is_named_as_report(source.file_name) and self._read_report(source):
            return
        if grid := results_grid(source):
            self.releases.append(read_results(grid))
            return
        by_file = table_for(source.file_name, named_tables())
        headers = peek_headers(source, by_file.schema if by_file else None)
        if reports.may_be_report(header.sheet for header in headers):
            # CMS sends lists as workbooks too, and a user's workbook can have a sheet of parameters.
            tables = [header for header in headers if _is_table(source, header)]
            if not tables and not by_file and self._read_report(source):
                return
            if reports.is_cms_named(source.file_name):
                headers = tables
        if by_file and not any(table_for(header.sheet or "", named_tables()) for header in headers):
            self._read_table(source, by_file, None)
        elif not headers:
            self._not_read(source.name)
        else:
            for header in headers:
                with self.collecting():
                    self._read_sheet(source, header)

    def _read_report(self, source: Source) -> bool:
        """Whether it is one of CMS's workbooks, whose sheet Parameters is no override of the seed."""
        book = read_book(source)
        if book is None:
            return False
        kind = reports.kind_of(source.file_name, book)
        if report := kind and read_report(source.name, kind, book):
            self.reports.append(report)
            return True
        is_cms = reports.is_cms_named(source.file_name) or reports.is_cms_workbook(book)
        if kind and is_cms:
            self.inputs.warnings.append(
                f"{source.name}: no line of this {kind} report was understood, so it is passed over. "
                "`mssp check --labels` lists its labels, without figures, for a bug report."
            )
        return is_cms

    def _read_sheet(self, source: Source, header: Header) -> None:
        if table := table_for(header.sheet or "", named_tables()):
            self._read_table(source, table, header.sheet)
        elif is_results(header.names):
            self.releases += map(read_results, read_grids(source, is_results, sheet=header.sheet))
        elif table := counties.kind_of(header.names):
            grids = read_grids(source, lambda names: bool(counties.kind_of(names)), sheet=header.sheet)
            self.own[table.name] += [counties.read_counties(grid, table) for grid in grids]
        elif kind_of(source, header.names):
            self.has_claims = True
        else:
            self._not_read(source.name, header.sheet)

    def _read_table(self, source: Source, table: Table, sheet: str | None) -> None:
        grids = read_grids(source, table.schema, sheet=sheet)
        if not grids:
            raise InputError(f"{place(source.name, sheet)}: no header row with the columns of {table.name}.")
        self.own[table.name] += [parse(grid, table) for grid in grids]

    def _not_read(self, name: str, sheet: str | None = None) -> None:
        advice = misnamed(sheet or name, INPUT_TABLES | named_tables())
        self.inputs.warnings.append(advice or f"{place(name, sheet)}: not recognised, so not read.")

    def finish(self) -> Inputs:
        inputs, tables = self.inputs, formula_tables()
        own = {name: merge(tables[name], *parts) for name, parts in self.own.items()}
        results = combine_releases(self.releases, inputs.problems, inputs.warnings)
        for name in (name for name in tables if name in own):
            inputs.problems += own[name].problems
            inputs.warnings += own[name].warnings
        typed = {name: table.frame for name, table in own.items()}
        agreements = (layer[AGREEMENTS.name] for layer in (results, typed) if AGREEMENTS.name in layer)
        starts = [row for rows in agreements for row in rows.select(AGREEMENTS.key).drop_nulls().rows()]
        reported = combine(self.reports, starts)
        inputs.problems += reported.problems
        inputs.warnings += reported.warnings
        inputs.tables = merge_layers(results, reported.tables, typed)
        inputs.problems += _still_missing(inputs.tables, reported.tables)
        inputs.reported, inputs.typed = reported.tables, {name for name, rows in typed.items() if rows.height}
        return inputs


def _is_table(source: Source, header: Header) -> bool:
    """Whether a sheet is one that is read as a table, other than by the name Parameters."""
    named = table_for(header.sheet or "", named_tables())
    is_named = named is not None and named.name != "parameters"
    return bool(
        is_named
        or is_results(header.names)
        or counties.kind_of(header.names)
        or kind_of(source, header.names)
    )


def _still_missing(tables: dict[str, pl.DataFrame], reported: dict[str, pl.DataFrame]) -> list[str]:
    """The required cells of rows that a report began, and that nothing else fills."""
    problems = []
    for table, column in ((AGREEMENTS, "entry"), (PERFORMANCE_YEARS, "track")):
        if table.name in reported:
            rows = tables[table.name].join(reported[table.name], on=table.key, how="semi", nulls_equal=True)
            problems += [
                f"{file.partition(', sheet ')[0]}: it does not give the {column}. "
                f"Give it in {table.name}, which `mssp init` fills in as far as the downloads go."
                for file in rows.filter(pl.col(column).is_null())["source_file"]
            ]
    return problems
