"""Running the claims stage on a folder, without Dagster."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mssp.formulas.engine import Plan
from mssp.readers.files.discovery import discover
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.common import ENROLLMENT_TYPES
from mssp.warehouse import claims
from support.cms_files import write_table


@dataclass
class Run:
    work: Path
    tables: dict
    claims: claims.Catalog
    lists: claims.Catalog
    units: list

    @property
    def stale(self):
        return {(unit.aco_id, unit.calendar_year) for unit in self.units if not unit.is_cached}

    def build(self, units=None):
        wanted = [unit for unit in self.units if not unit.is_cached] if units is None else units
        claims.build(wanted, self.tables, self.work / "cache", self.work / "build")
        return self

    def collect(self):
        return claims.collect(self.units, self.work / "cache")


def plan(folder, work):
    inputs = read_folder(discover(folder))
    assert inputs.problems == []
    tables = with_rules(inputs.tables)
    catalogs = _catalogs(inputs.claim_sources, work / "store", tables["file_details"])
    return Run(
        work, tables, *catalogs, claims.plan_units(catalogs, Plan(tables).periods, tables, work / "cache")
    )


def ingest(folder, work, file_details=None):
    """Both catalogs of a folder."""
    return _catalogs(discover(folder).sources, work, file_details)


def _catalogs(sources, work, file_details):
    return [read(sources, work, file_details) for read in (claims.ingest_claims, claims.ingest_assignments)]


def stored(catalog, kind):
    paths = [part.path for part in catalog.parts if part.kind == kind]
    return pl.read_parquet(paths, glob=False)


def write_years(folder, years, thresholds=range(2013, 2026)):
    """`years` holds each ACO's agreement start and performance years. Nothing is truncated or completed."""
    agreements = [
        {"aco_id": aco_id, "start_date": f"{start}-01-01", "entry": "initial"}
        for aco_id, (start, _) in years.items()
    ]
    performance_years = [
        {"aco_id": aco_id, "performance_year": year, "track": "1" if start < 2019 else "A"}
        for aco_id, (start, wanted) in years.items()
        for year in wanted
    ]
    national = [
        {"year": year, "enrollment_type": kind, "truncation_threshold": 1_000_000, "completion_factor": 1}
        for year in thresholds
        for kind in ENROLLMENT_TYPES
    ]
    write_table(folder / "agreements.csv", agreements)
    write_table(folder / "performance_years.csv", performance_years)
    write_table(folder / "national.csv", national)
