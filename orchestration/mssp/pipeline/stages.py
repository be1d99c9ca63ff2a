"""One run, stage by stage. Each step calls one stage.

A stage that is asked for first computes any earlier one that has not run. Claims are cached and the formulas
are cheap, so whichever assets are selected, nothing is ever built on a stale result.
"""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from pathlib import Path

import polars as pl

from mssp.errors import InputError
from mssp.formulas import outputs
from mssp.formulas.comparison.audit import differences
from mssp.formulas.engine import Engine, Plan
from mssp.pipeline.readings import Readings
from mssp.pipeline.request import Request
from mssp.pipeline.results import RESULTS
from mssp.readers.files.discovery import Discovery, discover
from mssp.readers.folder import Inputs, read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.financial import RULE_SETS
from mssp.warehouse import claims, marts
from mssp.warehouse.builds import Build, Outcome, empty_project, with_compiled_sql
from mssp.warehouse.claims.store import write_parquet
from mssp.warehouse.unknown_acos import UNKNOWN_ACO, known_acos, shown_aco

c = pl.col


class Pipeline:
    """The caller holds the workspace's lock."""

    def __init__(self, request: Request, build: Build = with_compiled_sql) -> None:
        self.request, self.workspace = request, request.workspace
        self._build = build
        # Of each dbt model and test that this run has executed.
        self.outcomes: list[Outcome] = []
        self.store = self.workspace.folder("store").absolute()
        self.unit_cache = self.workspace.folder("units")
        self._results: dict[str, dict[str, pl.DataFrame]] = {}

    def dbt(self, project_dir: Path, tag: str) -> list[Outcome]:
        outcomes = self._build(project_dir, tag)
        self.outcomes += outcomes
        return outcomes

    @cached_property
    def discovery(self) -> Discovery:
        return discover(self.request.input, skip=[self.workspace.out], digests=self.request.digests)

    @cached_property
    def inputs(self) -> Inputs:
        (column,) = RULE_SETS.columns
        raise_problems(
            [
                f"--rules {name}: no such set of rules. Choose from {', '.join(column.choices)}."
                for name in self.request.rules
                if name not in column.choices
            ]
        )
        readings = Readings(self.workspace.folder("readings"))
        inputs = read_folder(self.discovery, readings)
        readings.forget_others()
        if self.request.rules:
            # As a table, they reach the snapshot, and so any later what-if.
            chosen = RULE_SETS.frame({"name": name, "source_file": "--rules"} for name in self.request.rules)
            named = pl.concat([inputs.tables.get(RULE_SETS.name, RULE_SETS.frame()), chosen])
            inputs.tables[RULE_SETS.name] = named.unique("name", keep="first", maintain_order=True)
        return inputs

    @cached_property
    def known_acos(self) -> set[str]:
        return known_acos(self.inputs.tables)

    @cached_property
    def raw_claims(self) -> claims.Catalog:
        return self._ingest(claims.ingest_claims)

    @cached_property
    def assignment_lists(self) -> claims.Catalog:
        return self._ingest(claims.ingest_assignments)

    def _ingest(self, ingest: Callable[..., claims.Catalog]) -> claims.Catalog:
        return ingest(self.inputs.claim_sources, self.store, self.inputs.tables.get("file_details"))

    @cached_property
    def plan(self) -> Plan:
        raise_problems(self.inputs.problems)
        return Plan(with_rules(self.inputs.tables))

    @cached_property
    def years(self) -> pl.DataFrame:
        """The ACO-years that this run is asked to publish."""
        years = self.published_years(self.plan.years.table.filter("reconciled"))
        if years.is_empty():
            which = f" in {', '.join(map(str, self.request.years))}" if self.request.years else ""
            unread = [*self.inputs.warnings[:5]]
            raise InputError(
                [
                    f"{self.request.input}: nothing to determine{which}. That takes one of CMS's settlement or "
                    "benchmark reports, or a results file, or rows in performance_years and agreements. "
                    "`mssp init` writes those tables.",
                    *unread,
                ]
            )
        return years

    @cached_property
    def units(self) -> list[claims.Unit]:
        catalogs = (self.raw_claims, self.assignment_lists)
        return claims.plan_units(catalogs, self.plan.periods, self.plan.tables, self.unit_cache)

    @cached_property
    def unused_claims(self) -> pl.DataFrame:
        return claims.unused_claims(self.raw_claims, self.units, self.plan.periods, self.plan.tables)

    @cached_property
    def claim_tables(self) -> dict[str, pl.DataFrame]:
        stale = [unit for unit in self.units if not unit.is_cached]
        claims.build(stale, self.plan.tables, self.unit_cache, self.workspace.folder("claims"), self.dbt)
        claims.prune_cache(self.units, self.unit_cache)
        return claims.collect(self.units, self.unit_cache, self.unused_claims)

    @cached_property
    def engine(self) -> Engine:
        return Engine(self.plan, with_claim_totals(self.claim_tables))

    def results(self, asset: str) -> Mapping[str, pl.DataFrame]:
        """An asset's tables, written as Parquet for the marts to read."""
        if asset not in self._results:
            # Quality does not wait for the claims.
            engine = Engine(self.plan, {}) if asset == "quality_scores" else self.engine
            tables = {
                name: self.published_years(frame, RESULTS[asset].looks_ahead)
                for name, frame in RESULTS[asset].tables_of(engine).items()
            }
            for name, frame in tables.items():
                write_parquet(frame, self._result_path(name))
            self._results[asset] = tables
        return self._results[asset]

    def require(self, years: Collection[int] | None = None) -> None:
        """Stop at any ACO-year of these years that cannot be determined. None means every year."""
        failed = self.results("determinations")["undetermined"]
        if years is not None:
            failed = failed.filter(c("performance_year").is_in(list(years)))
        if not self.request.keep_going:
            raise_problems(outputs.causes(failed))

    @cached_property
    def marts_project(self) -> Path:
        """Where dbt built the marts."""
        results = {name: self._result_path(name) for asset in RESULTS for name in self.results(asset)}
        models = {name: self.published_years(frame) for name, frame in self.claim_tables.items()}
        project_dir = empty_project(self.workspace.folder("marts"))
        marts.stage(project_dir, results, models)
        self.dbt(project_dir, "marts")
        return project_dir

    @cached_property
    def warnings(self) -> list[str]:
        lists = (self.inputs.warnings, self.raw_claims.warnings, self.assignment_lists.warnings)
        listed = {
            (shown_aco(part.aco_id, part.source, self.known_acos), part.source)
            for part in self.assignment_lists.parts
            if part.kind == "assignments"
        }
        has_reports = "report_figures" in self.inputs.tables
        claimed = {aco_id for aco_id, _ in listed} - {UNKNOWN_ACO}
        return [
            *(line for lines in lists for line in lines),
            *claims.unused_warnings(self.unused_claims),
            *(
                f"{source}: some rows have an aco_id that no other table has, so they are not used. "
                "Check that its columns are in the order of its header."
                for aco_id, source in sorted(listed)
                if aco_id == UNKNOWN_ACO
            ),
            *outputs.left_out(self.plan.years.table, self.engine.settlement.table, self.plan.tables, claimed),
            *(differences(self.results("comparisons")["cms_comparison"]) if has_reports else ()),
        ]

    def published_years(self, frame: pl.DataFrame, and_next: bool = False) -> pl.DataFrame:
        if self.request.years is None or "performance_year" not in frame.columns:
            return frame
        years = [*self.request.years, *([max(self.request.years) + 1] if and_next else [])]
        # Dollars that no year uses belong to none.
        return frame.filter(c("performance_year").is_in(years) | c("performance_year").is_null())

    def _result_path(self, name: str) -> Path:
        return self.workspace.folder("results").absolute() / f"{name}.parquet"


def raise_problems(problems: Collection[str]) -> None:
    if problems:
        raise InputError(problems)
