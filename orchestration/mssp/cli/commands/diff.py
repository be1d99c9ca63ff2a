"""`mssp diff`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.console import show
from mssp.cli.options import AsJson


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="An output folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    as_json: AsJson = False,
) -> None:
    """Show which determinations moved between two outputs, and the first step at which each did."""
    from mssp.cli.views.differences import differences
    from mssp.questions.diff import moved_determinations

    moved = moved_determinations(old, new)
    if as_json:
        print(json.dumps(moved.to_dicts(), indent=2, default=str))
    else:
        show(differences(moved))
