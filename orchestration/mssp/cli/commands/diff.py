"""`mssp diff`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.options import AsJson


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="An output folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    as_json: AsJson = False,
) -> None:
    """Show which determinations moved between two outputs, where each first did, and why in dollars."""
    from mssp.cli.views.differences import differences
    from mssp.cli.views.paging import page
    from mssp.questions.diff import explained, moved_determinations

    if as_json:
        print(json.dumps(moved_determinations(old, new).to_dicts(), indent=2, default=str))
    else:
        page(differences(explained(old, new)))
