"""The rule values in seeds/, typed by the YAML beside each, with the user's overrides laid on top."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import cache, partial
from typing import Any

import polars as pl
import yaml

from mssp.formulas.sheets.rules import with_rule_sets
from mssp.readers.tables.messages import quoted
from mssp.schemas.financial import RULE_SETS
from mssp.schemas.shipped import SEEDS
from mssp.schemas.table import PROVENANCE, Column, Kind, Table

_KINDS: dict[str, Kind] = {
    "varchar": "text",
    "integer": "integer",
    "double": "number",
    "date": "date",
    "boolean": "boolean",
}


def _column(declared: dict[str, Any], key: list[str]) -> Column:
    meta = declared.get("config", {}).get("meta", {})
    return Column(
        declared["name"],
        meta.get("kind", _KINDS[declared["data_type"]]),
        declared["description"],
        required=meta.get("required", declared["name"] in key),
        choices=tuple(meta.get("choices", ())),
        aliases=meta.get("aliases", {}),
        minimum=meta.get("minimum"),
        maximum=meta.get("maximum"),
    )


@cache
def parameter_columns(seed: str) -> dict[str, Column]:
    """What each named value of a seed may be. One that has always been a fraction must stay one."""
    highest = _shipped(seed).group_by("name").agg(pl.col("value").max())
    return {
        name: Column(
            name, "share" if value < 1 else "number", "", minimum=0, maximum=1 if value < 1 else 100 * value
        )
        for name, value in highest.rows()
    }


def _parameter_problem(seed: str, row: Mapping[str, Any]) -> str | None:
    known = parameter_columns(seed)
    if not (column := known.get(row["name"])):
        hint = "".join(f" Did you mean {name}?" for name in get_close_matches(row["name"], known, 1))
        return f"{quoted(row['name'])} is not the name of a rule in {seed}.{hint}"
    if not 0 <= row["value"] <= (column.maximum or 0):
        return f"{column.name} must be from 0 to {column.maximum:g}. A percentage needs its % sign."
    return None


def _track_problem(row: Mapping[str, Any]) -> str | None:
    """A term left blank would silently take away the track's losses, or a limit on them."""
    terms = _shipped("tracks").filter(track=row["track"]).select("^.*_rate$").row(-1, named=True)
    if blank := [name for name, value in terms.items() if value is not None and row[name] is None]:
        return f"it replaces all the terms of track {row['track']}, so it needs {', '.join(blank)} too."
    return None


_PROBLEMS: dict[str, Callable[[Mapping[str, Any]], str | None]] = {
    "tracks": _track_problem,
    **{
        seed: partial(_parameter_problem, seed)
        for seed in ("parameters", "quality_parameters", "claim_parameters")
    },
}


@cache
def seed_tables() -> dict[str, Table]:
    """The schema of each seed, which is also that of an input table that overrides it."""
    tables = {}
    for path in sorted(SEEDS.glob("*.yml")):
        for seed in yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["seeds"]:
            meta = seed["config"]["meta"]
            tables[seed["name"]] = Table(
                seed["name"],
                seed["description"],
                tuple(_column(column, meta["key"]) for column in seed["columns"]),
                key=tuple(meta["key"]),
                replaces=tuple(meta.get("replaces", ())),
                problem_of=_PROBLEMS.get(seed["name"]),
            )
    return tables


@cache
def _shipped(name: str) -> pl.DataFrame:
    table = seed_tables()[name]
    types = {column: dtype for column, dtype in table.schema.items() if column not in PROVENANCE}
    rows = pl.read_csv(SEEDS / f"{name}.csv", schema_overrides=types)
    return table.conform(rows).with_columns(origin=pl.lit("rule"))


def read_rules(overrides: Mapping[str, pl.DataFrame] | None = None) -> dict[str, pl.DataFrame]:
    """Every seed by name. The `origin` column is `rule`, or `supplied` on a row from the user."""
    rules = {}
    for name, table in seed_tables().items():
        rules[name] = _shipped(name)
        supplied = (overrides or {}).get(name)
        if supplied is not None and supplied.height:
            supplied = table.conform(supplied).with_columns(origin=pl.lit("supplied"))
            on = list(table.replaces or table.key)
            kept = rules[name].join(supplied, on=on, how="anti", nulls_equal=True, maintain_order="left")
            rules[name] = pl.concat([kept, supplied])
    chosen = (overrides or {}).get(RULE_SETS.name, RULE_SETS.frame())
    return with_rule_sets(rules, chosen["name"].drop_nulls().to_list())
