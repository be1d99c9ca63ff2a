"""One determination, step by step."""

import textwrap
from typing import Any

import polars as pl
from rich.console import Group
from rich.text import Text

from mssp.cli.console import plain
from mssp.reports.figures import ENROLLMENT_LABELS, money, step_value, year_label

_WIDTH = 78


def worksheet(determination: dict[str, Any], steps: pl.DataFrame) -> Group:
    """A step that has one value per enrollment type states its formula once."""
    name = f" {determination['aco_name']}" if determination["aco_name"] else ""
    lines = [
        plain(
            f"{determination['aco_id']}{name}, {year_label(determination)}, track {determination['track']}",
            "bold",
        ),
        plain(
            f"{determination['outcome']}: {money(determination['amount'])} ({determination['status']}). "
            f"{determination['reason']}"
        ),
    ]
    if determination["caveats"]:
        lines.append(plain(determination["caveats"], "yellow"))
    for (section,), rows in steps.group_by("section", maintain_order=True):
        lines += [plain(""), plain(section, "bold underline")]
        for (step,), group in rows.group_by("step", maintain_order=True):
            lines += _step(str(step), group.to_dicts())
    return Group(*lines)


def _step(step: str, rows: list[dict[str, Any]]) -> list[Text]:
    def valued(label: str, row: dict[str, Any]) -> Text:
        value = step_value(row["value"], row["unit"])
        origin = "" if row["origin"] == "computed" else row["origin"]
        return plain(f"{label} {value:>{max(0, 64 - len(label))}}  {origin}".rstrip())

    formulas = "; ".join(dict.fromkeys(row["formula"] for row in rows))
    explanation = textwrap.fill(
        f"{formulas} [{rows[0]['citation']}]", _WIDTH, initial_indent="      ", subsequent_indent="      "
    )
    if rows[0]["enrollment_type"] is None:
        return [valued(f"  {step}", rows[0]), plain(explanation, "dim")]
    by_type = (valued(f"    {ENROLLMENT_LABELS[row['enrollment_type']]}", row) for row in rows)
    return [plain(f"  {step}"), plain(explanation, "dim"), *by_type]
