"""`mssp demo`."""

import typer

from mssp.cli.options import Out
from mssp.output.workspace import DEFAULT_OUT, DEMO_INPUT, Workspace


def demo(out: Out = DEFAULT_OUT) -> None:
    """Write a synthetic input folder inside the output folder, then run it."""
    from mssp.cli.running import run_request
    from mssp.pipeline.request import Request

    raise typer.Exit(run_request(Request(out / DEMO_INPUT, Workspace(out)), is_demo=True))
