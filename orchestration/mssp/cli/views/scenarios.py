"""A what-if beside its baseline, and the tracks beside each other."""

from typing import Any

import polars as pl
from rich.console import Group

from mssp.cli.console import plain
from mssp.cli.views.tables import table_of
from mssp.reports.figures import money, percent, year_label

c = pl.col
_COMPARED = (
    ("Track", "track", str),
    ("Prior savings adjustment", "prior_savings_adjustment", money),
    ("Applied adjustment", "applied_adjustment", str),
    ("Total benchmark", "total_benchmark", money),
    ("Total expenditure", "total_expenditure", money),
    ("Savings rate", "savings_rate", percent),
    ("Minimum savings rate", "minimum_savings_rate", percent),
    ("Savings begin at", "savings_begin_at", money),
    ("Losses begin at", "losses_begin_at", money),
    ("Quality score", "quality_score", percent),
    ("Quality standard", "quality_standard", str),
    ("Sharing rate", "sharing_rate", percent),
    ("Loss rate", "loss_rate", percent),
    ("Outcome", "outcome", str),
    ("Amount", "amount", money),
)


def what_if(baseline: dict[str, Any], scenario: dict[str, Any]) -> Group:
    rows = [
        (label, *("" if side[name] is None else shown(side[name]) for side in (baseline, scenario)))
        for label, name, shown in _COMPARED
        if baseline[name] is not None or scenario[name] is not None
    ]
    table = table_of(
        ("", ">Baseline", ">Scenario", ""),
        ((*row, "" if row[1] == row[2] else "changed") for row in rows),
        f"{baseline['aco_id']} {year_label(baseline)}",
    )
    notes = [
        f"The amount moves by {money(scenario['amount'] - baseline['amount'])}. {scenario['reason']}",
        scenario["caveats"],
    ]
    if all(row[1] == row[2] for row in rows):
        notes.append("Nothing moved: these figures do not depend on that change in this year and track.")
    return Group(table, *(plain(note) for note in notes if note))


def tracks(rows: pl.DataFrame) -> Group:
    table = table_of(
        ("Track", ">MSR", ">Sharing", ">Savings begin at", ">Losses begin at", ">Amount"),
        (
            (
                row["track"],
                percent(row["minimum_savings_rate"]),
                percent(row["sharing_rate"]),
                money(row["savings_begin_at"], 0),
                money(row["losses_begin_at"], 0),
                "unknown" if row["amount"] is None else money(row["amount"]),
            )
            for row in rows.iter_rows(named=True)
        ),
    )
    notes = rows.select(
        "track", note=pl.when(c("amount").is_null()).then("reason").otherwise("caveats")
    ).drop_nulls()
    grouped = notes.group_by("note", maintain_order=True).agg(c("track").str.join(", "))
    return Group(table, *(plain(f"{which}: {note}") for note, which in grouped.rows()))
