"""Looking up dated rule values. Outside its dates a rule is null, never zero."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from typing import Any

import polars as pl

# Input tables and seeds together, by name.
Tables = Mapping[str, pl.DataFrame]

_ABOUT = ("origin", "basis", "citation")
# A seed may have any of these columns. A row that fills one holds only for the ACO-years that fit it.
_NARROWING: dict[str, tuple[str, Callable[[Any], pl.Expr]]] = {
    "first_performance_year": ("performance_year", lambda year: pl.col("performance_year") >= year),
    "last_performance_year": ("performance_year", lambda year: pl.col("performance_year") <= year),
    "first_agreement_year": ("agreement_start", lambda year: pl.col("agreement_start").dt.year() >= year),
    "last_agreement_year": ("agreement_start", lambda year: pl.col("agreement_start").dt.year() <= year),
    "only_track": ("track", lambda track: pl.col("track") == track),
}
_DORMANT = "dormant_"


def _ranked(seed: pl.DataFrame) -> pl.DataFrame:
    """Weakest first. A user's row wins, then a rule set's, then the narrowest, then the latest to begin."""
    filled = [pl.col(name).is_not_null() for name in _NARROWING if name in seed]
    narrow = [pl.sum_horizontal(filled)] if filled else []
    of_set = [pl.col("rule_set").is_not_null()] if "rule_set" in seed else []
    ranks = (pl.col("origin") == "supplied", *of_set, *narrow, pl.col("effective_from"))
    return seed.sort([rank.alias(f"_{place}") for place, rank in enumerate(ranks)], maintain_order=True)


def with_rule(
    frame: pl.DataFrame, seed: pl.DataFrame, prefix: str, on: str, by: Sequence[str] = ()
) -> pl.DataFrame:
    """Join the seed row in force on the date in column `on`."""
    narrowing = [name for name in _NARROWING if name in seed and seed[name].count()]
    keys = list(dict.fromkeys([*by, on, *(_NARROWING[name][0] for name in narrowing)]))
    wanted, rows = frame.select(keys).unique(), _ranked(seed).with_row_index("_rank")
    matches = wanted.join(rows, on=list(by)) if by else wanted.join(rows, how="cross")
    in_force = (
        matches.filter(
            pl.col("effective_from") <= pl.col(on),
            pl.col("effective_to").is_null() | (pl.col(on) <= pl.col("effective_to")),
            *(pl.col(name).is_null() | _NARROWING[name][1](pl.col(name)) for name in narrowing),
        )
        .sort("_rank")
        .unique(keys, keep="last")
        .drop("_rank", "effective_from", "effective_to", "source_file", "source_row")
        .drop(*_NARROWING, "rule_set", strict=False)
        .rename({name: f"{prefix}_{name}" for name in _ABOUT})
    )
    return frame.join(in_force, on=keys, how="left", maintain_order="left", nulls_equal=True)


def with_parameters(frame: pl.DataFrame, seed: pl.DataFrame, on: str, *names: str) -> pl.DataFrame:
    """The named values of a seed that has one row per name and date, chosen as `with_rule` chooses."""
    seed = _ranked(seed.filter(pl.col("name").is_in(names))).reverse()
    rows = list(enumerate(seed.iter_rows(named=True)))
    columns = []
    for name in names:
        in_force = (
            pl.when(
                pl.col(on).is_between(row["effective_from"], row["effective_to"] or date.max),
                *(fits(row[only]) for only, (_, fits) in _NARROWING.items() if row.get(only) is not None),
            ).then(index)
            for index, row in rows
            if row["name"] == name
        )
        chosen = pl.coalesce(*in_force, pl.repeat(None, pl.len(), dtype=pl.Int32))
        columns.append(pl.lit(seed["value"]).gather(chosen).alias(name))
        columns += [pl.lit(seed[about]).gather(chosen).alias(f"{name}_{about}") for about in _ABOUT]
    return frame.with_columns(columns)


def with_rule_sets(tables: Tables, names: Collection[str]) -> dict[str, pl.DataFrame]:
    """The tables with just these named sets of rules in force. The rows of any other are held apart."""
    result = dict(tables)
    is_on = pl.col("rule_set").is_null() | pl.col("rule_set").is_in(list(names))
    for name, seed in tables.items():
        if {"rule_set", "origin"} <= set(seed.columns) and not name.startswith(_DORMANT):
            rows = pl.concat([seed, dormant_rows(tables, name)])
            result[name], result[_DORMANT + name] = rows.filter(is_on), rows.filter(~is_on)
    return result


def dormant_rows(tables: Tables, seed: str) -> pl.DataFrame:
    return tables.get(_DORMANT + seed, tables[seed].clear())


def dormant_seeds(tables: Tables) -> list[pl.DataFrame]:
    return [seed for name, seed in tables.items() if name.startswith(_DORMANT)]


def rule_sets(tables: Tables, *, dormant: bool) -> list[str]:
    """The named sets that are off, or those that are in force."""
    seeds = (
        seed
        for name, seed in tables.items()
        if {"rule_set", "origin"} <= set(seed.columns) and name.startswith(_DORMANT) == dormant
    )
    return sorted({name for seed in seeds for name in seed["rule_set"].drop_nulls()})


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
