"""What a run determined."""

import polars as pl
from rich.table import Table

from mssp.cli.views.tables import table_of
from mssp.reports.figures import money, percent, year_label

c = pl.col
_SHORT_TABLE = 24


def results(determinations: pl.DataFrame) -> Table:
    """Each determination, or each year's totals where there are many."""
    if determinations.height <= _SHORT_TABLE:
        return table_of(
            ("ACO", "Year", "Track", ">Savings", ">MSR", "Outcome", ">Amount", "Status"),
            (
                (
                    row["aco_id"],
                    year_label(row),
                    row["track"],
                    percent(row["savings_rate"]),
                    percent(row["minimum_savings_rate"]),
                    row["outcome"].removeprefix("shared_"),
                    money(row["amount"]),
                    row["status"],
                )
                for row in determinations.iter_rows(named=True)
            ),
        )
    paid, owed = c("amount").filter(c("amount") > 0), c("amount").filter(c("amount") < 0)
    years = determinations.group_by("performance_year").agg(
        pl.len(),
        paid=paid.len(),
        to=paid.sum(),
        owe=owed.len(),
        owed=owed.sum(),
        open=(c("status") != "final").sum(),
    )
    return table_of(
        ("Year", ">ACOs", ">Paid", ">CMS pays", ">Owing", ">ACOs owe", ">Not final"),
        (
            (year, acos, paid, money(to, 0), owe, money(-owed, 0), rest)
            for year, acos, paid, to, owe, owed, rest in sorted(years.rows())
        ),
    )


def unfinished(determinations: pl.DataFrame) -> list[str]:
    provisional = determinations.filter(status="provisional").height
    return [f"{provisional:,} of these are provisional, not final: see their caveats."] if provisional else []
