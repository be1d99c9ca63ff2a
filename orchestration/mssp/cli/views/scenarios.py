"""A what-if beside its baseline, and the tracks beside each other."""

from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl
from rich.console import Group

from mssp.cli.console import plain
from mssp.cli.views.tables import table_of
from mssp.reports.figures import money, percent, year_label

c = pl.col
_Shown = Callable[[Any], str]
_dollars, _chance = partial(money, places=0), partial(percent, places=0)


def _compared(total: _Shown) -> tuple[tuple[str, str, _Shown], ...]:
    return (
        ("Track", "track", str),
        ("Prior savings adjustment", "prior_savings_adjustment", money),
        ("Applied adjustment", "applied_adjustment", str),
        ("Total benchmark", "total_benchmark", total),
        ("Total expenditure", "total_expenditure", total),
        ("Savings rate", "savings_rate", percent),
        ("Minimum savings rate", "minimum_savings_rate", percent),
        ("Savings begin at", "savings_begin_at", total),
        ("Losses begin at", "losses_begin_at", total),
        ("Quality score", "quality_score", percent),
        ("Quality standard", "quality_standard", str),
        ("Sharing rate", "sharing_rate", percent),
        ("Loss rate", "loss_rate", percent),
        ("Outcome", "outcome", str),
        ("Amount", "amount", total),
        ("Expected amount", "expected_amount", _dollars),
        ("Chance of a payment", "chance_of_savings", _chance),
        ("Chance of a loss", "chance_of_losses", _chance),
        ("Status", "status", str),
    )


def what_if(baseline: dict[str, Any], scenario: dict[str, Any]) -> Group:
    sides = (baseline, scenario)
    total = money if all(side["status"] == "final" for side in sides) else _dollars
    rows = [
        (label, *("" if side[name] is None else shown(side[name]) for side in sides))
        for label, name, shown in _compared(total)
        if any(side.get(name) is not None for side in sides)
    ]
    table = table_of(
        ("", ">Baseline", ">Scenario", ""),
        ((*row, "" if row[1] == row[2] else "changed") for row in rows),
        f"{baseline['aco_id']} {year_label(baseline)}",
    )
    lines = [
        f"The amount moves by {total(scenario['amount'] - baseline['amount'])}. {scenario['reason']}",
        scenario["caveats"],
    ]
    if all(row[1] == row[2] for row in rows):
        lines.append(
            "Nothing moved. Either this year does not turn on that value, or a supplied figure wins over it."
        )
    return Group(table, *(plain(line) for line in lines if line))


def tracks(rows: pl.DataFrame) -> Group:
    columns: list[tuple[str, str, _Shown]] = [
        ("Track", "track", str),
        (">MSR", "minimum_savings_rate", percent),
        (">Sharing", "sharing_rate", percent),
    ]
    if "expected_amount" in rows:
        columns += [
            (">Expected amount", "expected_amount", _dollars),
            (">80% range from", "amount_low", _dollars),
            (">to", "amount_high", _dollars),
            (">Chance of a loss", "chance_of_losses", _chance),
        ]
    else:
        columns += [
            (">Savings begin at", "savings_begin_at", _dollars),
            (">Losses begin at", "losses_begin_at", _dollars),
            (">Amount", "amount", money if (rows["status"] == "final").all() else _dollars),
        ]
    table = table_of(
        [header for header, _, _ in columns],
        (
            [
                "unknown" if row[name] is None and "amount" in name else shown(row[name])
                for _, name, shown in columns
            ]
            for row in rows.iter_rows(named=True)
        ),
    )
    # Each sentence is said once, with the tracks that it is about.
    said = pl.when(c("amount").is_null()).then("reason").otherwise("caveats")
    sentences = rows.select("track", sentence=said.str.replace_all(r"\. ([A-Z])", ".\n$1").str.split("\n"))
    grouped = (
        sentences.explode("sentence").drop_nulls().group_by("sentence", maintain_order=True).agg("track")
    )
    return Group(
        table,
        *(
            plain(sentence if len(which) == rows.height else f"{', '.join(which)}: {sentence}")
            for sentence, which in grouped.rows()
        ),
    )
