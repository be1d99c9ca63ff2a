"""The identifier is invented."""

from types import SimpleNamespace

import polars as pl

from mssp.output.workspace import Workspace
from mssp.pipeline.steps.run import Step


def test_an_unforeseen_error_is_quoted_only_in_the_work_folder(tmp_path):
    run = SimpleNamespace(pipeline=SimpleNamespace(workspace=Workspace(tmp_path)))
    (problem,) = Step("Parsing", lambda _: pl.Series(["1EG4TE5MK73"]).cast(pl.Int64)).take(run).problems
    assert "InvalidOperationError" in problem and "1EG4TE5MK73" not in problem
    assert "1EG4TE5MK73" in (tmp_path / ".work" / "error.log").read_text()
