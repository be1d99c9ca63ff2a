"""`mssp init`."""

from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.console import say


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")]) -> None:
    """Write empty input tables, with a description of each column."""
    from mssp.readers.tables.templates import write_templates
    from mssp.schemas.inputs import INPUT_TABLES

    written = write_templates(folder, INPUT_TABLES)
    say(
        f"Wrote {len(written)} files in {folder}, leaving any that were there. Its README.md describes each column."
    )
    say("Start with agreements.csv and performance_years.csv. A table left empty is ignored.")
