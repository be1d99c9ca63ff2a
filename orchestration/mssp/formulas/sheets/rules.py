"""Looking up dated rule values. Outside its dates a rule is null, never zero."""

from collections.abc import Mapping, Sequence
from datetime import date

import polars as pl

# Input tables and seeds together, by name.
Tables = Mapping[str, pl.DataFrame]

_ABOUT = ("origin", "basis", "citation")
_PRECEDENCE = (pl.col("origin") == "supplied", pl.col("effective_from"))


def with_rule(
    frame: pl.DataFrame, seed: pl.DataFrame, prefix: str, on: str, by: Sequence[str] = ()
) -> pl.DataFrame:
    """Join the seed row in force on the date in column `on`. A user's row wins, then the latest to begin."""
    wanted = frame.select(*by, on).unique()
    matches = wanted.join(seed, on=list(by)) if by else wanted.join(seed, how="cross")
    in_force = (
        matches.filter(
            pl.col("effective_from") <= pl.col(on),
            (pl.col(on) <= pl.col("effective_to")).fill_null(True),
        )
        .sort(_PRECEDENCE)
        .unique([*by, on], keep="last")
        .drop("effective_from", "effective_to", "source_file", "source_row")
        .rename({name: f"{prefix}_{name}" for name in _ABOUT})
    )
    return frame.join(in_force, on=[*by, on], how="left", maintain_order="left")


def with_parameters(frame: pl.DataFrame, seed: pl.DataFrame, on: str, *names: str) -> pl.DataFrame:
    """The named values of a seed that has one row per name and date, chosen as `with_rule` chooses."""
    seed = seed.sort(_PRECEDENCE, descending=True)
    spans = list(enumerate(seed.select("name", "effective_from", "effective_to").rows()))
    columns = []
    for name in names:
        in_force = (
            pl.when(pl.col(on).is_between(start, end or date.max)).then(index)
            for index, (owner, start, end) in spans
            if owner == name
        )
        row = pl.coalesce(*in_force, pl.lit(None, pl.Int32))
        columns.append(pl.lit(seed["value"]).gather(row).alias(name))
        columns += [pl.lit(seed[about]).gather(row).alias(f"{name}_{about}") for about in _ABOUT]
    return frame.with_columns(columns)


def with_band(
    frame: pl.DataFrame, seed: pl.DataFrame, prefix: str, on: str, size: str, floor: str
) -> pl.DataFrame:
    """Join the row in force with the highest `floor` that `size` reaches, or else the lowest."""
    bands = with_rule(
        frame.select(on).unique().join(seed.select(floor).unique(), how="cross"), seed, prefix, on, [floor]
    )
    bands = bands.drop_nulls(f"{prefix}_origin").with_columns(
        _lowest=pl.col(floor) == pl.col(floor).min().over(on)
    )
    chosen = (
        frame.select(on, size)
        .drop_nulls()
        .unique()
        .join(bands, on=on)
        .filter((pl.col(floor) <= pl.col(size)) | pl.col("_lowest"))
        .sort(floor)
        .unique([on, size], keep="last")
        .drop("_lowest")
    )
    return frame.join(chosen, on=[on, size], how="left", maintain_order="left")
