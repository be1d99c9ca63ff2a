"""`mssp run`."""

import os
import re
from typing import Annotated

import typer

from mssp.cli.options import Input, Out
from mssp.errors import InputError
from mssp.output.workspace import DEFAULT_OUT, Workspace
from mssp.warehouse import memory


def _years(text: str | None) -> tuple[int, ...] | None:
    if text is None:
        return None
    years: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(20\d\d)(?:\s*-\s*(20\d\d))?\s*", part)
        if not span or span[1] > (span[2] or span[1]):
            raise InputError(
                f"--years {text}: write a year, a range such as 2018-2024, or several with commas."
            )
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(years))


def run(
    input: Input,
    out: Out = DEFAULT_OUT,
    years: Annotated[str | None, typer.Option(help="Publish only these years, such as 2018-2024.")] = None,
    keep_going: Annotated[
        bool,
        typer.Option("--keep-going", help="Publish what can be determined, list the rest, and exit with 3."),
    ] = False,
    memory_limit: Annotated[
        str | None, typer.Option(help="DuckDB's memory, such as 2GB. Past it, the run spills to disk.")
    ] = None,
    broker: Annotated[
        str | None, typer.Option(help="Build each ACO's claims on Celery workers, through this Redis URL.")
    ] = None,
    rules: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Turn on a named set of rules, such as proposed-2027."),
    ] = None,
) -> None:
    """Compute every result for an input, and publish them."""
    from mssp.cli.running import run_request
    from mssp.pipeline.request import Request

    if memory_limit:
        os.environ[memory.LIMIT] = memory_limit
    # A bad size is refused before any file is read.
    memory.duckdb_environment()
    chosen = tuple(sorted({name.strip().lower() for name in rules or ()}))
    request = Request(input, Workspace(out), _years(years), keep_going, chosen)
    raise typer.Exit(run_request(request, broker=broker))
