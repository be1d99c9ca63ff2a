"""`mssp check`: every problem at once, and how far each ACO-year gets. Nothing is published or kept."""

import sys
import tempfile
from contextlib import closing
from pathlib import Path

import polars as pl

from mssp.cli.console import complain, say, show, warn
from mssp.cli.views.readiness import readiness
from mssp.errors import MsspError
from mssp.formulas import outputs
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.readers.layers import formula_tables
from mssp.schemas.table import Table


def check_input(input: Path) -> None:
    with (
        tempfile.TemporaryDirectory(prefix="mssp-check-") as scratch,
        closing(Pipeline(Request(input, Workspace(Path(scratch))))) as pipeline,
    ):
        problems = _set_faults_aside(pipeline)
        try:
            _ = pipeline.years
            settled = pipeline.engine.settlement.table
        except MsspError as error:
            warn(pipeline.inputs.warnings)
            problems += error.problems
        else:
            warn([*pipeline.warnings, *outputs.doubts(settled)])
            show(readiness(outputs.readiness(settled)))
            aside = " (with the faults above set aside)" if problems else ""
            problems += [cause + aside for cause in outputs.causes(outputs.undetermined(settled))]
    if problems:
        complain(list(dict.fromkeys(problems)), most=None)
        sys.exit(1)
    say("No problems.")


def _set_faults_aside(pipeline: Pipeline) -> list[str]:
    """Take the readers' problems, and leave what they could read, so that the later stages are checked too."""
    problems = []
    for stage in (pipeline.inputs, pipeline.raw_claims, pipeline.assignment_lists):
        problems += stage.problems
        stage.problems.clear()
    tables = pipeline.inputs.tables
    for name, frame in tables.items():
        tables[name] = _whole_rows(frame, formula_tables()[name])
    return problems


def _whole_rows(frame: pl.DataFrame, table: Table) -> pl.DataFrame:
    rows = frame.drop_nulls([column.name for column in table.columns if column.required])
    return rows.unique(table.key, keep="first", maintain_order=True) if table.key else rows
