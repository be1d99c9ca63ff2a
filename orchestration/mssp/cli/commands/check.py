"""`mssp check`."""

from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.console import say
from mssp.cli.options import Input, Out
from mssp.errors import InputError
from mssp.output.workspace import DEFAULT_OUT

Labels = Annotated[
    bool,
    typer.Option(
        "--labels", help="Print the labels of CMS's workbooks, without their figures, for a bug report."
    ),
]


def check(input: Input, out: Out = DEFAULT_OUT, labels: Labels = False) -> None:
    """Report every problem in an input at once, and what can be computed for each ACO-year."""
    if labels:
        _print_labels(input)
        return
    from mssp.cli.checking import check_input

    check_input(input, out)


def _print_labels(input: Path) -> None:
    from mssp.readers.cms.reports.labels import labels_in
    from mssp.readers.files.discovery import discover

    found = discover(input)
    lines = list(labels_in(found.sources))
    if not lines:
        raise InputError(
            [*found.problems, f"{input}: it holds no settlement, benchmark or expenditure workbook."]
        )
    say("Rows marked * were read, and rows marked ? were not understood. Figures in a label are shown as #.")
    say("\n".join(lines))
