"""`mssp worker`."""

from typing import Annotated

import typer


def worker(
    broker: Annotated[str, typer.Option(help="The Redis URL.")] = "redis://127.0.0.1:6379/0",
    count: Annotated[int, typer.Option(min=1, help="How many shards this machine builds at once.")] = 1,
) -> None:
    """Start Celery workers for `mssp run --broker`. Needs the celery extra."""
    from mssp.cli.servers import serve_workers

    raise typer.Exit(serve_workers(broker, count))
