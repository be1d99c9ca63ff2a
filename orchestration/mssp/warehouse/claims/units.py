"""The unit of work and of caching: one ACO's calendar year, fingerprinted on all that bears on it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import InputError
from mssp.formulas.sheets.rules import with_parameters
from mssp.schemas.claim_store import CLAIM_KINDS, NATIONAL
from mssp.schemas.common import ENROLLMENT_TYPES, KEY
from mssp.schemas.shipped import DBT_PROJECT, MODELS, digest_of
from mssp.schemas.table import PROVENANCE
from mssp.warehouse.claims.catalog import Catalog, Part
from mssp.warehouse.claims.checksums import is_intact
from mssp.warehouse.claims.folders import code_version, fingerprint
from mssp.warehouse.claims.links import joining_links
from mssp.warehouse.claims.lists import AssignmentList, choose_list
from mssp.warehouse.claims.reach import (
    changes_touching,
    covid_parts,
    identifier_changes,
    stray_claims,
    strays_touching,
)
from mssp.warehouse.claims.store import clashing_identifiers

# The seeds that the claims models read.
RULES = (
    "claim_parameters",
    "claim_codes",
    "claim_types",
    "covid_diagnoses",
    "suspect_billing_codes",
    "national_figures",
)
PAID_KINDS = (*CLAIM_KINDS, "other_payments")
# These have no year of service, so each of an ACO's years reads all of them.
_OF_EVERY_YEAR = ("crosswalk", "exclusions", "reductions")


@dataclass(frozen=True)
class Period:
    """A performance year's use of a calendar year."""

    performance_year: int
    period_start: date
    period: str
    assignment_list: AssignmentList
    # Each enrollment type, with its truncation threshold if supplied, and its completion factor.
    thresholds: tuple[tuple[str, float | None, float], ...]


@dataclass(frozen=True)
class Unit:
    aco_id: str
    calendar_year: int
    periods: tuple[Period, ...]
    # Every stored file that it reads, other than its lists.
    parts: tuple[Part, ...]
    # How far the ACO's claims reach, but no later than matters to this year.
    data_through: date | None
    # Likewise, the latest dated delivery that vouches for this year's claims.
    delivered_through: date | None
    # The records and cents of the ACO's claims that belong to no year.
    undated: tuple[int, int]
    # Those of its people's claims that were filed under an ACO that nothing else knows.
    strays: tuple[int, int]
    # The fingerprint of the national unit whose thresholds it needs.
    national: str | None = None
    fingerprint: str = ""
    # When it was planned.
    is_cached: bool = False

    @property
    def is_national(self) -> bool:
        return self.aco_id == NATIONAL

    @property
    def own_parts(self) -> list[Part]:
        """The claims and payments of its own year."""
        return [part for part in self.parts if part.year == self.calendar_year and part.kind in PAID_KINDS]


def plan_units(
    catalogs: Iterable[Catalog], periods: pl.DataFrame, tables: Mapping[str, pl.DataFrame], cache_dir: Path
) -> list[Unit]:
    """A unit for each ACO and calendar year that has an assignment list and that some period needs."""
    planner = _Planner(list(catalogs), set(periods["aco_id"]), tables, cache_dir)
    national = planner.units_of(_national_periods(periods, tables), {})
    by_year = {unit.calendar_year: unit.fingerprint for unit in national}
    units = national + planner.units_of(periods, by_year)
    if planner.problems:
        raise InputError(dict.fromkeys(planner.problems))
    return units


class _Planner:
    def __init__(
        self, catalogs: list[Catalog], acos: set[str], tables: Mapping[str, pl.DataFrame], cache_dir: Path
    ) -> None:
        self.problems = [problem for catalog in catalogs for problem in catalog.problems]
        self.problems += clashing_identifiers(catalogs)
        self.tables, self.cache_dir = tables, cache_dir
        self.data_through = {aco: day for catalog in catalogs for aco, day in catalog.data_through.items()}
        self.parts: dict[str, list[Part]] = defaultdict(list)
        for part in sorted(
            (part for catalog in catalogs for part in catalog.parts), key=lambda part: part.digest
        ):
            self.parts[part.aco_id].append(part)
        listed = {
            part.aco_id for parts in self.parts.values() for part in parts if part.kind == "assignments"
        }
        unknown = self.parts.keys() - acos - listed - {NATIONAL}
        self.strays = stray_claims(
            [part for aco_id in sorted(unknown) for part in self.parts[aco_id] if part.is_plain]
        )
        rules = [sorted(map(repr, tables[name].drop(PROVENANCE).rows())) for name in RULES]
        models = digest_of(MODELS / "staging" / "claims", MODELS / "intermediate", DBT_PROJECT)
        self.version = fingerprint(rules, models, code_version())

    def units_of(self, periods: pl.DataFrame, national: Mapping[int, str]) -> list[Unit]:
        units = []
        periods = periods.filter(pl.col("aco_id").is_in(list(self.parts)))
        periods = periods.sort("aco_id", "calendar_year", *KEY[1:], "period", "enrollment_type")
        for (aco_id,), of_aco in periods.group_by("aco_id", maintain_order=True):
            self.parts[aco_id] += joining_links(self.parts[aco_id])
            changes = identifier_changes(self.parts[aco_id])
            for (year,), rows in of_aco.group_by("calendar_year", maintain_order=True):
                try:
                    if unit := self._unit(aco_id, year, rows, national.get(year)):
                        units.append(self._fingerprinted(unit, changes))
                except InputError as error:
                    self.problems += error.problems
        return units

    def _unit(self, aco_id: str, year: int, rows: pl.DataFrame, national: str | None) -> Unit | None:
        parts = self.parts[aco_id]
        periods = _periods(rows, [part for part in parts if part.kind == "assignments" and part.year == year])
        if not periods:
            return None
        own = [part for part in parts if part.year == year and part.kind in PAID_KINDS]
        covid = covid_parts(
            parts, year, self.tables["covid_diagnoses"], self._most("covid_months_after_discharge")
        )
        undated = [part for part in parts if part.year is None and part.kind in CLAIM_KINDS]
        lists = {part for period in periods for part in period.assignment_list.parts}
        return Unit(
            aco_id,
            year,
            periods,
            (*own, *covid, *(part for part in parts if part.kind in _OF_EVERY_YEAR)),
            self._held(self.data_through.get(aco_id), year),
            self._held(self._delivered_through(aco_id, year), year),
            (sum(part.records for part in undated), sum(part.cents for part in undated)),
            (0, 0) if aco_id == NATIONAL else strays_touching(self.strays, year, lists),
            national if rows["truncation_threshold"].has_nulls() else None,
        )

    def _delivered_through(self, aco_id: str, year: int) -> str | None:
        claims = [part for part in self.parts[aco_id] if part.kind in CLAIM_KINDS]
        shown = [day for part in claims for day in (part.last_load, delivered_on(part)) if day]
        latest = self.data_through.get(aco_id)
        if latest and shown and latest > max(shown):
            # The latest delivery was empty, which shows that no year had more to load.
            return latest
        return max(
            (day for part in claims if part.year == year and (day := delivered_on(part))), default=None
        )

    def _held(self, day: str | None, year: int) -> date | None:
        """Held at a day past the run-out, so that later deliveries leave a closed year alone."""
        years, month = divmod(self._most("run_out_months"), 12)
        return min(date.fromisoformat(day), date(year + 1 + years, month + 1, 1)) if day else None

    def _most(self, parameter: str) -> int:
        rows = self.tables["claim_parameters"].filter(pl.col("name") == parameter)
        return math.ceil(max(rows["value"]))

    def _fingerprinted(self, unit: Unit, changes: pl.DataFrame) -> Unit:
        def digests(parts: Iterable[Part]) -> list[str]:
            return [part.digest for part in parts if part.kind != "crosswalk"]

        periods = [
            (use.performance_year, use.period_start, use.period, use.thresholds, use.assignment_list.standing)
            for use in unit.periods
        ]
        lists = [period.assignment_list.parts for period in unit.periods]
        key = fingerprint(
            self.version,
            replace(unit, periods=(), parts=()),
            periods,
            [digests(parts) for parts in (unit.parts, *lists)],
            changes_touching(changes, {part for parts in lists for part in parts}),
        )
        return replace(unit, fingerprint=key, is_cached=is_intact(self.cache_dir / key))


def delivered_on(part: Part) -> str | None:
    """The day of its delivery, without the time stamp."""
    return (part.delivered or "").partition(" ")[0] or None


def _periods(rows: pl.DataFrame, lists: Sequence[Part]) -> tuple[Period, ...]:
    periods = []
    groups: Iterable[tuple[Any, pl.DataFrame]] = rows.group_by(
        "performance_year", "period_start", "period", "agreement_start", maintain_order=True
    )
    for (performance_year, start, period, agreement_start), types in groups:
        if chosen := choose_list(lists, performance_year, start, agreement_start):
            thresholds = types.select("enrollment_type", "truncation_threshold", "completion_factor").rows()
            periods.append(Period(performance_year, start, period, chosen, tuple(thresholds)))
    return tuple(periods)


def _national_periods(periods: pl.DataFrame, tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Each performance year takes a calendar year under its own rules, so the nation has a period for each pair."""
    supplied = tables["national"].filter(pl.col(name).is_null() for name in KEY)
    supplied = supplied.select(
        "enrollment_type", "truncation_threshold", calendar_year="year", own="completion_factor"
    )
    start = pl.date("performance_year", 1, 1)
    grid = (
        periods.select(pl.col("performance_year", "calendar_year").cast(pl.Int64))
        .unique()
        .join(pl.DataFrame({"enrollment_type": ENROLLMENT_TYPES}), how="cross")
        .join(supplied, on=["calendar_year", "enrollment_type"], how="left")
        .with_columns(
            aco_id=pl.lit(NATIONAL),
            period_start=start,
            period=pl.col("calendar_year").cast(pl.String),
            agreement_start=start,
        )
    )
    grid = with_parameters(grid, tables["parameters"], "period_start", "completion_factor")
    return grid.with_columns(completion_factor=pl.coalesce("own", "completion_factor"))
