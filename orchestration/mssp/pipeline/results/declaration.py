"""How a polars asset is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import polars as pl

from mssp.formulas.engine import Engine
from mssp.output.tables import shaped


@dataclass(frozen=True)
class Check:
    """A test of an asset's rows, which Dagster shows as an asset check. It warns, and stops no run."""

    name: str
    description: str
    # True for a row that passes, and null for one with nothing to check. With no row checked, it does not run.
    passes: pl.Expr
    # Which of the asset's tables it reads. Default: the first.
    table: str | None = None


@dataclass(frozen=True)
class ResultAsset:
    name: str
    group: str
    # The assets and dbt models that it reads.
    deps: tuple[str, ...]
    # The published tables that it writes. The first describes the asset.
    tables: Mapping[str, Callable[[Engine], pl.DataFrame]]
    # Headline figures of the first table, for each year's partition.
    totals: Mapping[str, pl.Expr]
    checks: tuple[Check, ...] = ()
    # Its rows for the year after one that is asked for are published too.
    looks_ahead: bool = False

    def tables_of(self, engine: Engine) -> dict[str, pl.DataFrame]:
        tables = {name: make(engine) for name, make in self.tables.items()}
        # The worksheet's mart turns its number and its text into one value.
        return {name: frame if name == "worksheet" else shaped(name, frame) for name, frame in tables.items()}
