"""Which determinations moved between two output folders, the first step at which each did, and why."""

from pathlib import Path
from typing import NamedTuple

import polars as pl

from mssp.output.tables import read_table
from mssp.reports.changes.split import CAUSES, Side, Split, split
from mssp.reports.figures import places_for
from mssp.reports.published import Published, Row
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


class Moved(NamedTuple):
    row: Row
    # None for a determination that only one side has.
    change: Split | None
    places: int


def moved_determinations(old: Path, new: Path) -> pl.DataFrame:
    """One row per determination that was added, removed or changed. The `from_` columns sum to the change."""
    before, after = _read(old), _read(new)
    moved = _moved(before, after)
    changes = [change for _, change, _ in _split(moved, before, after, to_the_cent=True)]
    return moved.with_columns(
        pl.Series(f"from_{cause}", [change and change.amount[cause] for change in changes], pl.Float64)
        for cause in CAUSES
    )


def explained(old: Path, new: Path) -> list[Moved]:
    """The same for reading, so without cents where either side is an estimate."""
    before, after = _read(old), _read(new)
    return _split(_moved(before, after), before, after, to_the_cent=False)


def _read(out: Path) -> Published:
    return Published({name: read_table(name, out) for name in ("determinations", "worksheet")})


def _split(moved: pl.DataFrame, old: Published, new: Published, *, to_the_cent: bool) -> list[Moved]:
    sides = [
        Published({name: table.join(moved, on=KEY, how="semi") for name, table in side.tables.items()})
        for side in (old, new)
    ]
    found = []
    for row in moved.iter_rows(named=True):
        pair = [
            Side(year, side.worksheet(row)) for side in sides for year in side.of_year("determinations", row)
        ]
        places = 2 if to_the_cent else min(places_for(side.determination["status"]) for side in pair)
        found.append(Moved(row, split(pair[0], pair[1], places) if len(pair) == 2 else None, places))
    return found


def _moved(old: Published, new: Published) -> pl.DataFrame:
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


def _side_by_side(name: str, old: Published, new: Published, on: tuple[str, ...]) -> pl.DataFrame:
    before, after = (
        side.tables[name].select(*on, pl.exclude(on).name.prefix(prefix))
        for prefix, side in (("old_", old), ("new_", new))
    )
    return before.join(after, on=on, how="full", coalesce=True, nulls_equal=True)
