"""What moved between two outputs."""

import polars as pl
from rich.console import Group

from mssp.cli.console import plain
from mssp.reports.figures import money, year_label


def differences(moved: pl.DataFrame) -> Group:
    lines = []
    for row in moved.iter_rows(named=True):
        amounts = " -> ".join(money(row[side]) or "none" for side in ("old_amount", "new_amount"))
        lines.append(plain(f"{row['aco_id']} {year_label(row)} {row['change']}: {amounts}", "bold"))
        if row["first_step"]:
            kind = f", {row['enrollment_type']}" if row["enrollment_type"] else ""
            values = " -> ".join(row[side] or "absent" for side in ("old_value", "new_value"))
            lines.append(plain(f"  first at {row['first_step']}{kind}: {values}"))
    return Group(
        *lines,
        plain(f"{moved.height:,} of the determinations moved." if lines else "No determination moved."),
    )
