"""Long text, a screen at a time."""

import os
import textwrap
from collections.abc import Sequence

from rich.text import Text

from mssp.cli.console import console, plain

WIDTH = 78


def paragraph(text: str, indent: int = 0, style: str = "") -> Text:
    """A file's name is never broken, so that it can be copied."""
    margin = " " * indent
    lines = textwrap.wrap(
        text,
        WIDTH,
        initial_indent=margin,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return plain("\n".join(lines), style)


def titled(title: str) -> list[Text]:
    return [plain(""), plain(title, "bold")]


def page(lines: Sequence[Text]) -> None:
    """Through the user's pager on a terminal that is too short, and otherwise straight out."""
    screen, text = console(), Text("\n").join(lines)
    if not screen.is_terminal or text.plain.count("\n") < screen.height:
        screen.print(text, soft_wrap=True)
        return
    # As git does: what was read stays on the screen after `less` ends. K lets Ctrl-C end it.
    os.environ.setdefault("LESS", "FRXK")
    with screen.pager():
        screen.print(text, soft_wrap=True)
