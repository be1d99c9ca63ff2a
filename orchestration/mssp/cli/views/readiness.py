"""How far each ACO-year of an input gets."""

import polars as pl
from rich.table import Table

from mssp.cli.views.tables import table_of
from mssp.reports.figures import year_label


def readiness(rows: pl.DataFrame) -> Table:
    """What `mssp check` found can be computed."""
    return table_of(
        ("ACO", "Year", "Spending", "Benchmark", "Quality", "Determination"),
        (
            (
                row["aco_id"],
                year_label(row),
                row["spending"],
                row["benchmark"],
                row["quality"],
                row["determination"],
            )
            for row in rows.iter_rows(named=True)
        ),
    )
