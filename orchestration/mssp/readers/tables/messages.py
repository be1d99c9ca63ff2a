"""Messages about rows, kept to a length that a person will read."""

from collections.abc import Callable

import polars as pl

SHOWN = 5
_QUOTED_LENGTH = 40


def row_messages(place: str, rows: pl.Series, cause: Callable[[int], str], shown: int = SHOWN) -> list[str]:
    """A line for each of the first rows, the last of which counts the rest. `cause` takes an index."""
    return counted([f"{place}, row {row}: {cause(i)}" for i, row in enumerate(rows.head(shown))], rows.len())


def counted(lines: list[str], total: int) -> list[str]:
    rest = total - len(lines)
    if not rest:
        return lines
    return [*lines[:-1], f"{lines[-1]} Likewise {rest:,} more {'row' if rest == 1 else 'rows'}."]


def quoted(text: str) -> str:
    """A cell on one line, with no control characters."""
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "...")
