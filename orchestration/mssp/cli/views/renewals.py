"""One ACO's renewal outlook."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from mssp.cli.console import say, show
from mssp.cli.views.tables import table_of
from mssp.reports.figures import money, percent

_ADJUSTMENT_ALONE = (
    "That is the adjustment alone. Lower spending in a benchmark year also lowers the benchmark."
)
Row = Mapping[str, Any]


def show_renewals(rows: Sequence[Row]) -> None:
    show(
        table_of(
            ("Start", ">Average saved", ">Proration", ">Cap", ">Adjustment", ">Regional", ">Years forecast"),
            (
                (
                    row["agreement_start"].year,
                    money(row["average_per_capita_savings"], 0),
                    percent(row["proration_factor"], 0),
                    money(row["cap"], 0),
                    money(row["adjustment"], 0) or "unknown",
                    money(row["regional_adjustment"], 0),
                    f"{row['years_forecast']} of 3",
                )
                for row in rows
            ),
            f"{rows[0]['aco_id']}: prior savings per person-year if it renews (425.658)",
        )
    )
    if worth := [row for row in rows if row["adjustment_per_100"] is not None]:
        show(
            table_of(
                ("Start", ">Adjustment", ">Benchmark, whole agreement", ">Payments, at most", ""),
                (
                    (
                        row["agreement_start"].year,
                        money(row["adjustment_per_100"]),
                        money(row["benchmark_per_100"], 0),
                        money(row["payment_per_100"], 0),
                        row["why_nothing"],
                    )
                    for row in worth
                ),
                f"What a further $100 a head saved in {rows[0]['saved_in']} adds",
            )
        )
        say(_ADJUSTMENT_ALONE)
    _show_caveats(rows)


def _show_caveats(rows: Sequence[Row]) -> None:
    starts = defaultdict(list)
    for row in rows:
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", row["caveats"]) if row["caveats"] else ():
            starts[sentence].append(str(row["agreement_start"].year))
    if starts:
        say("")
    for sentence, years in starts.items():
        say(f"- {sentence}" if len(years) == len(rows) else f"- {', '.join(years)}: {sentence}")
