"""How a table is declared. Readers, templates and the reference pages all derive from this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import polars as pl

Kind = Literal[
    "text",  # kept as written, trimmed
    "code",  # an identifier: trimmed and upper-cased, leading zeros kept
    "choice",  # one of Column.choices, whatever its case, spacing or punctuation
    "election",  # "variable", or a flat MSR as a fraction in text, such as "0.005"
    "integer",
    "number",  # a percent sign divides by 100
    "dollars",
    "share",  # 0 to 1, as a fraction or with a percent sign
    "rate",  # a measure's own unit: "70%" is 70
    "date",
    "boolean",
]

DTYPES: dict[str, pl.DataType] = {
    **dict.fromkeys(("text", "code", "choice", "election"), pl.String()),
    **dict.fromkeys(("number", "dollars", "share", "rate"), pl.Float64()),
    "integer": pl.Int64(),
    "date": pl.Date(),
    "boolean": pl.Boolean(),
}

# Every row remembers where it was read, so that a later error can name the place.
PROVENANCE: dict[str, pl.DataType] = {"source_file": pl.String(), "source_row": pl.Int64()}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    description: str
    required: bool = False
    choices: tuple[str, ...] = ()
    # Other spellings of a choice, beyond case, spacing and punctuation.
    aliases: Mapping[str, str] = field(default_factory=dict)
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]
    # No two rows share these values. Empty where rows may repeat.
    key: tuple[str, ...] = ()
    # Rows describe beneficiaries, so no message may quote a cell.
    protected: bool = False
    # For a seed: a user's rows displace the seed's rows that share these columns. Default: the key.
    replaces: tuple[str, ...] = ()
    # What is wrong with a row whose cells are each well formed, or None.
    problem_of: Callable[[Mapping[str, Any]], str | None] | None = None

    @property
    def schema(self) -> dict[str, pl.DataType]:
        return {column.name: DTYPES[column.kind] for column in self.columns} | PROVENANCE

    def frame(self, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """Typed rows, with null in every column that they leave out."""
        return pl.DataFrame(list(rows), schema=self.schema)

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame with exactly this table's columns and types."""
        absent = [pl.lit(None).alias(name) for name in self.schema if name not in frame.columns]
        filled = frame.with_columns(absent).head(frame.height)
        return filled.select(pl.col(name).cast(dtype) for name, dtype in self.schema.items())
