"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Input = Annotated[
    Path, typer.Argument(metavar="INPUT", help="A folder of input, searched to any depth, or one file.")
]
Out = Annotated[Path, typer.Option(help="The output folder.")]
Aco = Annotated[str, typer.Argument(metavar="ACO", help="The ACO's identifier.")]
Year = Annotated[int, typer.Argument(metavar="YEAR", help="The performance year.")]
Half = Annotated[int | None, typer.Option(min=1, max=2, help="1 or 2, for an ACO with both halves of 2019.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1.")]
