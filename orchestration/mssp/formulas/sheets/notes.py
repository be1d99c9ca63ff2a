"""What a stage has to say about an ACO-year: a problem, a caveat or an assumption."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import polars as pl

from mssp.schemas.common import KEY

Text = str | pl.Expr

KEY_SCHEMA: dict[str, pl.DataType] = dict(zip(KEY, (pl.String(), pl.Int64(), pl.Date()), strict=True))
# The ways to say how much rests on an assumption.
SIZES = ("spending_change", "benchmark_change", "quality_score_change", "effect")
# `kind` is problem, caveat, or the status that an assumption gives: estimate or provisional.
NOTES_SCHEMA = (
    KEY_SCHEMA
    | dict.fromkeys(("kind", "topic", "message", "assumption", "value", "supply"), pl.String())
    | dict.fromkeys(SIZES, pl.Float64())
)
NO_NOTES = pl.DataFrame(schema=NOTES_SCHEMA)
IS_PROBLEM = pl.col("kind") == "problem"
IS_ASSUMPTION = pl.col("kind").is_in(["estimate", "provisional"])


@dataclass(frozen=True)
class Problem:
    """Stops an ACO-year that needs the topic."""

    when: pl.Expr
    message: Text


@dataclass(frozen=True)
class Caveat:
    """A sentence printed with the result. It leaves the status alone, so it must not hide a stand-in."""

    when: pl.Expr
    message: Text


@dataclass(frozen=True)
class Assumption:
    """A stand-in. A result that rests on one is not final.

    Rows that share a name are published as one, with their messages joined and their sizes added.
    """

    name: Text
    when: pl.Expr
    message: Text
    _: KW_ONLY
    # What stood in.
    value: Text
    # The table and column, or the file, that would replace it.
    supply: Text
    # The data are unfinished, as in an open year.
    provisional: bool = False
    # How the ACO-year's totals would move if it were wrong, as signed fractions of each.
    spending_change: pl.Expr | float | None = None
    benchmark_change: pl.Expr | float | None = None
    # The same in points of the score, where 1 is 100%.
    quality_score_change: pl.Expr | float | None = None
    # Or the dollars of the amount itself. Zero means that it cannot move the amount, and it is not listed.
    effect: pl.Expr | float | None = None


AnyNote = Problem | Caveat | Assumption


def as_text(value: Text) -> pl.Expr:
    return pl.lit(value, pl.String) if isinstance(value, str) else value.cast(pl.String)


def columns_of(note: AnyNote) -> dict[str, pl.Expr]:
    """The cells that a note fills."""
    if not isinstance(note, Assumption):
        kind = "problem" if isinstance(note, Problem) else "caveat"
        return {"kind": pl.lit(kind), "message": as_text(note.message)}
    sizes = {name: size for name in SIZES if (size := getattr(note, name)) is not None}
    return {
        "kind": pl.lit("provisional" if note.provisional else "estimate"),
        "message": as_text(note.message),
        "assumption": as_text(note.name),
        "value": as_text(note.value),
        "supply": as_text(note.supply),
        **{name: size if isinstance(size, pl.Expr) else pl.lit(size) for name, size in sizes.items()},
    }


def as_notes(*frames: pl.DataFrame) -> pl.DataFrame:
    """Rows with some of the columns of NOTES_SCHEMA, stacked with all of them."""
    typed = [
        frame
        if frame.schema == NO_NOTES.schema
        else frame.select(
            (pl.col(name) if name in frame.columns else pl.lit(None)).cast(dtype).alias(name)
            for name, dtype in NOTES_SCHEMA.items()
        )
        for frame in frames
        if frame.height
    ]
    return pl.concat(typed) if typed else NO_NOTES


def notes_on(frame: pl.DataFrame, topic: str, notes: Sequence[AnyNote]) -> pl.DataFrame:
    """The notes whose condition holds, as rows of NOTES_SCHEMA."""
    holds = frame.select(note.when.any().alias(str(index)) for index, note in enumerate(notes))
    parts = [
        frame.select(*KEY, _holds=note.when, topic=pl.lit(topic), **columns_of(note)).filter(
            # An assumption must not vanish because a figure in its sentence is missing.
            "_holds",
            pl.col("message").is_not_null() | IS_ASSUMPTION,
        )
        for index, note in enumerate(notes)
        if holds[str(index)].item()
    ]
    if not parts:
        return NO_NOTES
    unworded = pl.format("The result assumes {}.", pl.col("assumption").str.replace_all("_", " "))
    return as_notes(*parts).with_columns(message=pl.coalesce("message", unworded)).unique(maintain_order=True)
