"""The report folder: an index, a page for each ACO, and a statement for each ACO-year."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from mssp.reports.aco.page import AcoPages, standings
from mssp.reports.index import render_index
from mssp.reports.names import ACOS, STATEMENTS, aco_path
from mssp.reports.published import Published
from mssp.reports.statement import Statements


def write_report(
    tables: Mapping[str, pl.DataFrame], payoff: pl.DataFrame, folder: Path, about: Mapping[str, str]
) -> None:
    """Write every page, from the published tables and their payoff curves."""
    published = Published(tables)
    acos, pages, statements = (
        standings(published),
        AcoPages(published, about),
        Statements(published, payoff, about),
    )
    for name in (ACOS, STATEMENTS):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for aco in acos:
        (folder / aco_path(aco.aco_id)).write_bytes(pages.render(aco).encode())
        for year in aco.years:
            (folder / year["file"]).write_bytes(statements.render(year).encode())
    (folder / "index.html").write_bytes(render_index(published, acos, about).encode())
