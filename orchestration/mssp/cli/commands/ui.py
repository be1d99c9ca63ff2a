"""`mssp ui`."""

from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.options import Out, Port
from mssp.output.workspace import DEFAULT_OUT, Workspace


def ui(
    input: Annotated[
        Path | None, typer.Argument(metavar="[INPUT]", help="The input. Default: the demo's.")
    ] = None,
    out: Out = DEFAULT_OUT,
    port: Port = 3000,
) -> None:
    """Serve Dagster on 127.0.0.1."""
    from mssp.cli.servers import serve_dagster

    raise typer.Exit(serve_dagster(input, Workspace(out), port))
