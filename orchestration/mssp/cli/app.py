"""The commands, assembled, and how each of them ends."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from mssp.cli.commands import (
    backtest,
    check,
    demo,
    diff,
    docs,
    explain,
    forecast,
    init,
    renewal,
    run,
    ui,
    what_if,
    worker,
)
from mssp.cli.console import complain, say
from mssp.cli.stopping import stop_on_signals
from mssp.errors import MsspError

app = typer.Typer(
    help="Medicare Shared Savings Program reconciliation, from raw claims to the determination.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

for command in (
    demo.demo,
    run.run,
    init.init,
    check.check,
    explain.explain,
    what_if.what_if,
    forecast.forecast,
    renewal.renewal,
    backtest.backtest,
    diff.diff,
    ui.ui,
    docs.docs,
    worker.worker,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from mssp.pipeline.request import versions

        say("mssp-ledger {product_version}, rules {rules_version}".format(**versions()))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    # Everything that a run writes is derived from protected health information.
    os.umask(0o077)


def main() -> None:
    stop_on_signals()
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    for stream in (sys.stdout, sys.stderr):
        # On Windows, output to a file or pipe is in a code page that lacks most characters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Our imports and tables make millions of objects and little garbage.
    gc.set_threshold(200_000)
    # A reading thread makes many short calls into numpy and polars, and would wait out an interval after each.
    sys.setswitchinterval(0.0002)
    try:
        app()
    except MsspError as error:
        complain(error.problems)
        sys.exit(1)
    except OSError as error:
        complain([f"{error.filename}: {error.strerror}." if error.filename else str(error)])
        sys.exit(1)
    finally:
        # Or the interpreter collects them all on its way out.
        gc.freeze()
