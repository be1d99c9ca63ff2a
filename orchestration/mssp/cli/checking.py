"""`mssp check`: every problem at once, and how far each ACO-year gets. Nothing is published or kept."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import polars as pl

from mssp import progress
from mssp.cli.console import complain, say, show, warn
from mssp.cli.stopping import tidying
from mssp.cli.views.readiness import readiness
from mssp.cli.watching import watching
from mssp.errors import MsspError
from mssp.formulas import outputs
from mssp.output.workspace import CHECK_PREFIX, DEFAULT_OUT, Workspace
from mssp.pipeline.privacy import unforeseen_errors_logged
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.readers.layers import formula_tables
from mssp.schemas.table import Table


def check_input(input: Path, out: Path = DEFAULT_OUT) -> None:
    Request(input, Workspace(out)).check_paths()
    warnings, ready = [], None
    with _scratch(Workspace(out)) as scratch, watching(), unforeseen_errors_logged(Workspace(out)):
        pipeline = Pipeline(Request(input, scratch))
        progress.begin("Reading the input")
        problems = _set_problems_aside(pipeline)
        try:
            progress.begin("Computing each year")
            _ = pipeline.years
            settled = pipeline.engine.settlement.table
        except MsspError as error:
            warnings = pipeline.inputs.warnings
            problems += error.problems
        else:
            warnings, ready = (
                [*pipeline.warnings, *outputs.provisional_warnings(settled)],
                outputs.readiness(settled),
            )
            aside = " (with the problems above set aside)" if problems else ""
            problems += [cause + aside for cause in outputs.causes(outputs.undetermined(settled))]
    warn(warnings)
    if ready is not None:
        show(readiness(ready))
    if problems:
        complain(list(dict.fromkeys(problems)), most=None)
        sys.exit(1)
    say("No problems.")


@contextmanager
def _scratch(workspace: Workspace) -> Iterator[Workspace]:
    """A place for the parsed claims inside the work folder, so that not even a kill leaves any outside it."""
    absent = [folder for folder in (workspace.work, *workspace.work.parents) if not folder.exists()]
    try:
        workspace.forget_checks()
        folder = Path(tempfile.mkdtemp(prefix=CHECK_PREFIX, dir=workspace.folder()))
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix=f"mssp-{CHECK_PREFIX}"))

    def remove() -> None:
        # On Ctrl-C, readers may still be writing.
        for _ in range(5):
            shutil.rmtree(folder, ignore_errors=True)
        for made in absent:
            with suppress(OSError):
                made.rmdir()

    with tidying(remove), Workspace(folder).locked(lambda: None):
        yield Workspace(folder)


def _set_problems_aside(pipeline: Pipeline) -> list[str]:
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
