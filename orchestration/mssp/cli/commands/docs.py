"""`mssp docs`."""

from typing import Annotated

import typer

from mssp.cli.console import say
from mssp.cli.options import Out, Port
from mssp.output.workspace import DEFAULT_OUT, Workspace


def docs(
    out: Out = DEFAULT_OUT,
    port: Port = 8080,
    serve: Annotated[bool, typer.Option(help="Serve the docs once they are built.")] = True,
) -> None:
    """Build dbt's docs, and serve them on 127.0.0.1."""
    from mssp.cli.servers import build_dbt_docs, serve_folder

    site = build_dbt_docs(Workspace(out))
    say(f"Built {site / 'index.html'}")
    if serve:
        serve_folder(site, port)
