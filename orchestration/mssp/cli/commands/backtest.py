"""`mssp backtest`."""

import json
import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.console import say, show
from mssp.cli.options import AsJson, Out
from mssp.cli.stopping import tidying
from mssp.errors import MsspError
from mssp.output.workspace import DEFAULT_OUT

_MONTHS = (0, 3, 8, 12)


def backtest(
    out: Out = DEFAULT_OUT,
    month: Annotated[
        list[int] | None,
        typer.Option(
            min=0, max=15, help="Replay to this month's end; 0 is before the year. Default: 0, 3, 8 and 12."
        ),
    ] = None,
    since: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Score only this year and later ones.")
    ] = None,
    simulate: Annotated[
        int | None,
        typer.Option(
            min=1, max=1000, metavar="ACOS", help="Score this many simulated ACOs in place of an output."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Which simulated market the ACOs are in.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Replay closed years as they stood at a month, and score the forecasts that they would have had."""
    from mssp.cli.views.forecast import scores
    from mssp.questions import backtest as question

    if simulate:
        from mssp.cli.watching import watching
        from mssp.pipeline.simulated import simulated_engine

        scratch = Path(tempfile.mkdtemp(prefix="mssp-"))
        with tidying(partial(shutil.rmtree, scratch, ignore_errors=True)), watching():
            engine = simulated_engine(simulate, seed, scratch)
    else:
        engine = question.published_engine(out)
    rows = question.backtest(engine, month or _MONTHS, since)
    if rows.is_empty():
        raise MsspError(
            f"There is nothing to replay{f' since {since}' if since else ''}. That takes an ACO with two closed "
            "years in a row and, for a month after 0, claims with load dates or quarterly reports."
        )
    if as_json:
        print(json.dumps({"simulated": bool(simulate), "scores": rows.to_dicts()}, indent=2))
        return
    show(scores(rows))
    say("Bias (forecast less actual) and errors (root mean square) are in points of the savings rate.")
    if simulate:
        say(f"These are {simulate} simulated ACOs. Real claims may behave differently.")
