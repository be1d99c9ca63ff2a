"""Which determinations moved between two output folders, and the first step at which each did."""

from pathlib import Path

import polars as pl

from mssp.output.tables import read_table
from mssp.schemas.common import KEY

c = pl.col
_FIGURES = (
    "total_benchmark",
    "total_expenditure",
    "minimum_savings_rate",
    "sharing_rate",
    "loss_rate",
    "amount",
    "due_date",
)
_STEP = (*KEY, "step", "enrollment_type")


def moved_determinations(old: Path, new: Path) -> pl.DataFrame:
    """One row per determination that was added, removed or changed."""
    both = _side_by_side("determinations", old, new, KEY)
    moved = both.filter(pl.any_horizontal(c(f"old_{name}").ne_missing(c(f"new_{name}")) for name in _FIGURES))
    first_steps = (
        _side_by_side("worksheet", old, new, _STEP)
        .filter(c("old_value").ne_missing(c("new_value")))
        # A step that only one side has follows from a change in one that both have.
        .sort(c("old_value").is_null() | c("new_value").is_null(), pl.coalesce("new_line", "old_line"))
        .unique(KEY, keep="first")
        .select(*KEY, "enrollment_type", "old_value", "new_value", first_step="step")
    )
    in_both = c("old_amount").is_not_null() & c("new_amount").is_not_null()
    return (
        moved.join(first_steps, on=KEY, how="left")
        .select(
            *KEY,
            pl.when(in_both)
            .then(pl.lit("changed"))
            .when(c("old_amount").is_null())
            .then(pl.lit("added"))
            .otherwise(pl.lit("removed"))
            .alias("change"),
            "old_amount",
            "new_amount",
            pl.when(in_both).then(c("first_step", "enrollment_type", "old_value", "new_value")),
        )
        .sort(KEY)
    )


def _side_by_side(name: str, old: Path, new: Path, on: tuple[str, ...]) -> pl.DataFrame:
    before, after = (
        read_table(name, folder).select(*on, pl.exclude(on).name.prefix(prefix))
        for prefix, folder in (("old_", old), ("new_", new))
    )
    return before.join(after, on=on, how="full", coalesce=True, nulls_equal=True)
