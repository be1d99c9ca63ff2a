"""Drafting the whole output in private, then putting it in place as one act."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import cached_property
from pathlib import Path

import polars as pl

from mssp.formulas.determination.payoff import payoff_curves
from mssp.output.tables import read_csv
from mssp.output.workspace import FORMAT_VERSION, REPORT, RUN_RECORD, SNAPSHOT, WORKBOOK
from mssp.pipeline.request import versions
from mssp.pipeline.stages import Pipeline
from mssp.reports.site import write_report
from mssp.reports.workbook import write_workbook
from mssp.schemas.outputs import output_tables
from mssp.warehouse import marts
from mssp.warehouse.claims.store import write_parquet


class Publisher:
    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline, self.workspace = pipeline, pipeline.workspace

    @cached_property
    def draft(self) -> Path:
        """The draft folder, with the tables and the warehouse in it."""
        pipeline = self.pipeline
        project_dir, draft = pipeline.marts_project, self.workspace.fresh_folder("draft")
        extras = {
            "national_expenditures": pipeline.claim_tables["national_expenditures"],
            "derived_cut_points": pipeline.plan.quality.cut_points,
            "input_files": pl.DataFrame(self._files),
            "versions": pl.DataFrame([{"format_version": FORMAT_VERSION, **versions()}]),
        }
        marts.export(project_dir, draft, extras)
        return draft

    @cached_property
    def tables(self) -> dict[str, pl.DataFrame]:
        return {table.name: read_csv(table.name, self.draft) for table in output_tables()}

    @cached_property
    def report(self) -> Path:
        pipeline = self.pipeline
        determined = pipeline.published_years(pipeline.engine.settlement.table.drop_nulls("amount"))
        # The pages are Python's work and the workbook is polars's, so they can share two cores.
        with ThreadPoolExecutor(1) as pool:
            workbook = pool.submit(write_workbook, self.tables, self.draft / WORKBOOK, versions())
            curves = payoff_curves(determined)
            write_report(self.tables, curves, self.draft / REPORT, versions())
            workbook.result()
        return self.draft / REPORT

    def publish(self) -> list[str]:
        """Returns the names of the entries now in the output folder."""
        pipeline, draft = self.pipeline, self.report.parent
        for part, frames in (("tables", pipeline.inputs.tables), ("claims", pipeline.engine.claims)):
            (draft / SNAPSHOT / part).mkdir(parents=True)
            for name, frame in frames.items():
                write_parquet(frame, draft / SNAPSHOT / part / f"{name}.parquet")
        names = sorted([RUN_RECORD, *(entry.name for entry in draft.iterdir())])
        record = {
            "format_version": FORMAT_VERSION,
            **versions(),
            "years": pipeline.request.years,
            "rules": pipeline.request.rules,
            "input_files": self._files,
            "warnings": pipeline.warnings,
            "published": names,
        }
        (draft / RUN_RECORD).write_bytes(json.dumps(record, indent=2).encode() + b"\n")
        # A full disk can show itself only when the data is flushed, and that must be before the swap.
        for path in draft.glob("*.*"):
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        self.workspace.publish(draft)
        # A backfill can pass over a failed year outside its range, where `mssp run` would have stopped.
        if pipeline.request.keep_going or self.tables["undetermined"].is_empty():
            pipeline.request.mark_published(names)
        return names

    @property
    def _files(self) -> list[dict[str, object]]:
        return [asdict(file) for file in self.pipeline.discovery.files]
