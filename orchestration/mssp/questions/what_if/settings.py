"""The names that a what-if can set, and their values as the input's own readers would take them."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any

import polars as pl

from mssp.errors import InputError
from mssp.readers.seeds import parameter_columns, seed_tables
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.values import parse_column
from mssp.schemas.common import KEY
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS, RULE_SETS
from mssp.schemas.forecast import SETTINGS
from mssp.schemas.table import Column

MEASURE = "measure_"
PARAMETER_SEEDS = ("parameters", "quality_parameters")
OF_YEAR = {
    column.name: column for column in PERFORMANCE_YEARS.columns if column.name not in (*KEY, "reconciled")
}
OF_AGREEMENT = {
    column.name: column
    for column in AGREEMENTS.columns
    if column.name in ("msr_election", "regional_round", "termination_date", "terminated_by")
}
OF_FORECAST = {column.name: column for column in SETTINGS}
_RELATIVE = {
    "spending": Column("spending", "number", "Change in spending, such as -2%.", minimum=-0.9, maximum=0.9),
    "risk_scores": Column(
        "risk_scores", "number", "Change in HCC scores, such as +1%.", minimum=-0.5, maximum=0.5
    ),
}


def track_terms() -> dict[str, Column]:
    return {column.name: column for column in seed_tables()["tracks"].columns if column.kind == "share"}


@cache
def _settable() -> dict[str, Column]:
    rules = {name: column for seed in PARAMETER_SEEDS for name, column in parameter_columns(seed).items()}
    # It is applied to the claims, which a what-if does not read again.
    del rules["completion_factor"]
    return rules | track_terms() | OF_AGREEMENT | OF_YEAR | OF_FORECAST | _RELATIVE


def parse_changes(changes: Mapping[str, object]) -> dict[str, Any]:
    return {name: _parse(name, _column(name), value) for name, value in changes.items()}


def parse_rule_sets(names: Collection[str]) -> list[str]:
    return [
        _parse("rules", RULE_SETS.columns[0], name) for name in ([names] if isinstance(names, str) else names)
    ]


def is_measure(name: str) -> bool:
    return name.startswith(MEASURE) and name not in _settable()


def _column(name: str) -> Column:
    if is_measure(name):
        return Column(name, "rate", "A measure's rate.", required=True)
    if name not in _settable():
        close = get_close_matches(name, _settable(), 3)
        hint = f"Did you mean {' or '.join(close)}?" if close else "See `mssp what-if --help`."
        raise InputError(f"{name} cannot be set. {hint}")
    return _settable()[name]


def _parse(name: str, column: Column, value: object) -> Any:
    cell = pl.DataFrame(
        {"cell": [str(value).strip() or None], "source_row": [1]}, {"cell": pl.String, "source_row": pl.Int64}
    ).rename({"cell": name})
    parsed, problems = parse_column(Grid("", None, (name,), cell), name, column)
    if problems:
        raise InputError(problem.partition(": ")[2] for problem in problems)
    return parsed.item()
