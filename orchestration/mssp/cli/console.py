"""Printing. Results go to standard output; progress, warnings and errors to standard error."""

import re
from collections.abc import Sequence

from rich.console import Console, RenderableType
from rich.text import Text

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PIPED_WIDTH = 120


def plain(value: object, style: str = "") -> Text:
    """Users' text stays text: no markup, and no terminal control codes."""
    return Text(_CONTROLS.sub("?", "" if value is None else str(value)), style)


def console(stderr: bool = False) -> Console:
    screen = Console(stderr=stderr, highlight=False)
    return screen if screen.is_terminal else Console(stderr=stderr, highlight=False, width=_PIPED_WIDTH)


def show(renderable: RenderableType) -> None:
    console().print(renderable)


def say(line: str) -> None:
    console().print(plain(line), soft_wrap=True)


def warn(lines: Sequence[str]) -> None:
    for line in lines:
        console(stderr=True).print(plain("warning: ", "yellow") + plain(line), soft_wrap=True)


def complain(lines: Sequence[str], most: int | None = 25) -> None:
    for line in lines[:most]:
        console(stderr=True).print(plain("error: ", "bold red") + plain(line), soft_wrap=True)
    if most and len(lines) > most:
        complain([f"{len(lines) - most:,} more. `mssp check` lists them all."])
