"""`mssp init`."""

from pathlib import Path
from typing import Annotated

import typer

from mssp.cli.console import say, warn


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")]) -> None:
    """Write the input tables, filled with what CMS's downloads in the folder say, and a guide to their columns."""
    from mssp.readers.files.discovery import Discovery, discover
    from mssp.readers.folder import read_folder
    from mssp.readers.prefill import prefilled
    from mssp.readers.tables.templates import write_templates
    from mssp.schemas.inputs import INPUT_TABLES

    found = discover(folder) if folder.is_dir() and any(folder.iterdir()) else Discovery()
    inputs = read_folder(found)
    warn(inputs.problems)
    rows = prefilled(found, inputs)
    written = write_templates(folder, INPUT_TABLES, rows)
    say(
        f"Wrote {len(written)} files in {folder}, leaving any that were there. Its README.md describes each column."
    )
    if filled := [path.name for path in written if path.stem in rows]:
        say(f"Filled from the downloads: {', '.join(filled)}. `mssp check` says what is still missing.")
        say("A typed figure wins over any later report, so delete the rows that you do not change.")
    else:
        say("Start with agreements.csv and performance_years.csv. A table left empty is ignored.")
