"""`mssp explain`."""

from typing import Annotated

import typer

from mssp.cli.options import Aco, Half, Out, Year
from mssp.output.workspace import DEFAULT_OUT


def explain(
    aco: Aco,
    year: Year,
    out: Out = DEFAULT_OUT,
    half: Half = None,
    brief: Annotated[
        bool, typer.Option("--brief", help="Stop before the worksheet. With --step, go back one step only.")
    ] = False,
    step: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show one step, with all that it was computed from.")
    ] = None,
    since: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="Split the change from this year, not from the year before."),
    ] = None,
) -> None:
    """Print one determination: its outcome and main steps, then its worksheet."""
    from mssp.cli.views.outcome import heading, outcome
    from mssp.cli.views.paging import page
    from mssp.cli.views.worksheet import steps, worksheet
    from mssp.questions.explain import determinations, published_aco, trace, year_before

    published = published_aco(aco, out)
    rows = determinations(published, aco, year, half)
    lines = []
    for row in rows:
        sheet = published.worksheet(row)
        if step is not None:
            lines += [heading(row), *steps(row, sheet, trace(sheet, step, deep=not brief))]
        else:
            earlier = (
                determinations(published, aco, since, None)[-1] if since else year_before(published, row)
            )
            lines += outcome(published, row, earlier)
    if step is None and not brief:
        lines += [line for row in rows for line in worksheet(row, published.worksheet(row))]
    page(lines)
