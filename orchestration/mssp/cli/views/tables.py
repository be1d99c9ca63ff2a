"""The look that every table shares."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from mssp.cli.console import plain


def table_of(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> Table:
    """A header that begins with > is a column of figures."""
    table = Table(
        box=box.SIMPLE_HEAD,
        title=title and plain(title, "bold"),
        title_justify="left",
        pad_edge=False,
        collapse_padding=True,
    )
    for header in headers:
        is_figure = header.startswith(">")
        table.add_column(
            plain(header.lstrip(">")),
            justify="right" if is_figure else "left",
            no_wrap=is_figure,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(plain, row))
    return table
