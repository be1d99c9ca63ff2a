"""Sorting an input's files by what they are, and reading all but the claims."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms import counties
from mssp.readers.cms.kinds import kind_of
from mssp.readers.cms.results.layouts import is_results
from mssp.readers.cms.results.rows import read_results
from mssp.readers.files.discovery import Discovery
from mssp.readers.files.source import Source
from mssp.readers.layers import formula_tables, named_tables, overlay
from mssp.readers.tables.grids import Grid, Header, peek_headers, read_grids
from mssp.readers.tables.headers import place
from mssp.readers.tables.parsing import Parsed, merge, misnamed, parse, table_for
from mssp.schemas.financial import AGREEMENTS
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


def read_folder(found: Discovery) -> Inputs:
    reader = _Reader(Inputs(problems=[*found.problems], warnings=[*found.warnings]))
    for source in found.sources:
        with reader.collecting():
            reader.read(source)
    return reader.finish()


class _Reader:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.own: dict[str, list[Parsed]] = defaultdict(list)
        self.published: dict[str, list[pl.DataFrame]] = defaultdict(list)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """One bad file must not hide the faults of the next."""
        try:
            yield
        except InputError as error:
            self.inputs.problems += error.problems

    def read(self, source: Source) -> None:
        if kind_of(source, []):
            self.inputs.claim_sources.append(source)
            return
        if source.file_name.lower().startswith("readme"):
            return
        by_file = table_for(source.file_name, named_tables())
        headers = peek_headers(source, by_file.schema if by_file else None)
        if by_file and not any(table_for(header.sheet or "", named_tables()) for header in headers):
            self._read_table(source, by_file, None)
        elif not headers:
            self._not_read(source.name)
        else:
            for header in headers:
                with self.collecting():
                    self._read_sheet(source, header)

    def _read_sheet(self, source: Source, header: Header) -> None:
        if table := table_for(header.sheet or "", named_tables()):
            self._read_table(source, table, header.sheet)
        elif is_results(header.names):
            for grid in read_grids(source, is_results, sheet=header.sheet):
                self._read_results(grid)
        elif table := counties.kind_of(header.names):
            grids = read_grids(source, lambda names: bool(counties.kind_of(names)), sheet=header.sheet)
            self.own[table.name] += [counties.read_counties(grid, table) for grid in grids]
        elif kind_of(source, header.names):
            if source not in self.inputs.claim_sources:
                self.inputs.claim_sources.append(source)
        else:
            self._not_read(source.name, header.sheet)

    def _read_table(self, source: Source, table: Table, sheet: str | None) -> None:
        grids = read_grids(source, table.schema, sheet=sheet)
        if not grids:
            raise InputError(f"{place(source.name, sheet)}: no header row with the columns of {table.name}.")
        self.own[table.name] += [parse(grid, table) for grid in grids]

    def _read_results(self, grid: Grid) -> None:
        tables, warnings = read_results(grid)
        self.inputs.warnings += warnings
        for name, rows in tables.items():
            self.published[name].append(rows)

    def _not_read(self, name: str, sheet: str | None = None) -> None:
        advice = misnamed(sheet or name, INPUT_TABLES | named_tables())
        self.inputs.warnings.append(advice or f"{place(name, sheet)}: not recognised, so not read.")

    def finish(self) -> Inputs:
        inputs = self.inputs
        for name, table in formula_tables().items():
            if name in self.own or name in self.published:
                own, published = merge(table, *self.own[name]), self._from_results(table)
                inputs.tables[name] = overlay(table, published.frame, own.frame)
                inputs.problems += own.problems
                inputs.warnings += own.warnings
                # Two files of one year disagree in every table. Once is enough to say so.
                if name == "performance_years":
                    inputs.problems += published.problems
        return inputs

    def _from_results(self, table: Table) -> Parsed:
        frames = self.published[table.name]
        if table is AGREEMENTS and frames:
            # Every year's file repeats the agreement, sometimes under a new name. The latest stands.
            frames = [
                pl.concat(frames)
                .sort("performance_year", "source_file")
                .unique(table.key, keep="last", maintain_order=True)
            ]
        return merge(table, *(Parsed(table.conform(frame)) for frame in frames))
