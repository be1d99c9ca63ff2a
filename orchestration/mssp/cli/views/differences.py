"""What moved between two outputs, or between two years, and why."""

from rich.text import Text

from mssp.cli.console import plain
from mssp.questions.diff import Moved
from mssp.reports.changes.split import CAUSES, Split
from mssp.reports.figures import money, signed, year_label


def differences(moved: list[Moved]) -> list[Text]:
    lines = []
    for row, change, places in moved:
        amounts = " -> ".join(money(row[side], places) or "none" for side in ("old_amount", "new_amount"))
        lines.append(plain(f"{row['aco_id']} {year_label(row)} {row['change']}: {amounts}", "bold"))
        if row["first_step"]:
            kind = f", {row['enrollment_type']}" if row["enrollment_type"] else ""
            values = " -> ".join(row[side] or "absent" for side in ("old_value", "new_value"))
            lines.append(plain(f"  first at {row['first_step']}{kind}: {values}"))
        if change and change.causes:
            lines += causes(change, places)
    return [
        *lines,
        plain(f"{len(moved):,} of the determinations moved." if moved else "No determination moved."),
    ]


def causes(change: Split, places: int) -> list[Text]:
    def line(label: str, savings: float, amount: float) -> Text:
        return plain(f"  {label:<25}{signed(savings, places):>18}{signed(amount, places):>18}")

    return [
        plain(f"  {'':<25}{'In savings':>18}{'In the amount':>18}", "dim"),
        *(line(CAUSES[cause][0], change.savings[cause], change.amount[cause]) for cause in change.causes),
        line("Together", sum(change.savings.values()), sum(change.amount.values())),
    ]
