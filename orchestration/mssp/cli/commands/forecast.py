"""`mssp forecast`."""

import json
from typing import Annotated

import typer

from mssp.cli.console import show
from mssp.cli.options import Aco, AsJson, Out
from mssp.output.workspace import DEFAULT_OUT


def forecast(
    aco: Aco,
    year: Annotated[
        int | None,
        typer.Argument(metavar="[YEAR]", help="Default: the latest open year, or else the coming one."),
    ] = None,
    out: Out = DEFAULT_OUT,
    as_json: AsJson = False,
) -> None:
    """Print an open or coming year's forecast, with its range, odds and assumptions."""
    from mssp.output.tables import as_record
    from mssp.questions.forecast import published_forecast

    found = published_forecast(aco, year, out)
    if as_json:
        parts = {
            key: [as_record(table, row) for row in rows.to_dicts()]
            for key, table, rows in (
                ("assumptions", "assumptions", found.assumptions),
                ("path", "forecast_path", found.path),
                ("replays", "forecast_replays", found.replays),
            )
        }
        print(json.dumps(as_record("forecasts", found.row) | parts, indent=2))
    else:
        from mssp.cli.views.forecast import outlook

        show(outlook(found))
