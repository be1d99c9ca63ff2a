"""How a formula is declared.

A step is written once. Its column, its worksheet row, its missing-input error and its line on the
reference page all derive from that declaration.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

import polars as pl

from mssp.formulas.sheets.notes import (
    KEY_SCHEMA,
    AnyNote,
    Assumption,
    Problem,
    as_notes,
    columns_of,
    notes_on,
)
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

Unit = Literal["dollars", "per_capita", "rate", "factor", "person_years", "count", "points", "flag", "text"]

ALWAYS = pl.lit(True)
_UNSURE = ["fitted", "unconfirmed", "proposed"]
WORKSHEET_SCHEMA = KEY_SCHEMA | {
    "position": pl.Int64(),
    "section": pl.String(),
    "step": pl.String(),
    "enrollment_type": pl.String(),
    "number": pl.Float64(),
    "text": pl.String(),
    "unit": pl.String(),
    "formula": pl.String(),
    "citation": pl.String(),
    "origin": pl.String(),
}


@dataclass(frozen=True)
class Cite:
    """A citation that depends on the row, such as on its track."""

    column: str
    paragraphs: Mapping[str, str]
    # The first that holds takes the place of the usual paragraph.
    exceptions: tuple[tuple[pl.Expr, "str | Cite"], ...] = ()

    def unless(self, when: pl.Expr, paragraph: "str | Cite") -> "Cite":
        return replace(self, exceptions=(*self.exceptions, (when, paragraph)))

    def __str__(self) -> str:
        others = (part for _, paragraph in self.exceptions for part in str(paragraph).split(", "))
        return ", ".join(dict.fromkeys([*self.paragraphs.values(), *others]))


@dataclass(frozen=True)
class Step:
    """A figure. It is null, and off the worksheet, wherever `when` does not hold."""

    name: str
    unit: Unit
    citation: str | Cite | pl.Expr
    formula: str
    expr: pl.Expr
    _: KW_ONLY
    when: pl.Expr = ALWAYS
    # One value per enrollment type, not one per ACO-year.
    per_type: bool = False
    # The column `supplied_<name>` wins where it is filled, and `computed_<name>` keeps our own figure.
    suppliable: bool = False
    origin: str | pl.Expr = "computed"
    # The problem to report where it applies and is null.
    missing: str | pl.Expr | None = None
    # For a rule value: the prefix of the seed row's `_origin`, `_basis` and `_citation` columns.
    seed: str | None = None


def rule(
    name: str,
    unit: Unit,
    citation: str | Cite | pl.Expr,
    meaning: str,
    *,
    seed: str | None = None,
    when: pl.Expr = ALWAYS,
) -> Step:
    """A seed value that `rules.py` has joined on. It is required wherever `when` holds."""
    seed = seed or name
    missing = f"the rules on file have no {name} for this year"
    origin = pl.col(f"{seed}_origin")
    return Step(
        name, unit, citation, meaning, pl.col(name), when=when, origin=origin, missing=missing, seed=seed
    )


def _text(value: str | pl.Expr | Cite) -> pl.Expr:
    if isinstance(value, Cite):
        usual = pl.col(value.column).replace_strict(value.paragraphs, default=str(value))
        others = (pl.when(when).then(_text(paragraph)) for when, paragraph in value.exceptions)
        return pl.coalesce(*others, usual)
    return pl.lit(value, pl.String) if isinstance(value, str) else value


@dataclass(frozen=True)
class Result:
    """What a calculation gives. The worksheet is lazy, because a what-if seldom reads it."""

    table: pl.DataFrame
    worksheet: pl.LazyFrame
    notes: pl.DataFrame


@dataclass(frozen=True)
class Sheet:
    """Steps in order, over a frame with one row per ACO-year, or per enrollment type or item of one."""

    section: str
    # Where the sheet stands in the worksheet.
    order: int
    # What its notes bear on. A determination takes a note only if it needs that topic.
    topic: str
    steps: Sequence[Step]
    notes: Sequence[AnyNote] = ()
    # The column that tells rows apart, such as a measure. The worksheet shows `step[item]`.
    item: str | None = None
    # The rows worth a place on the worksheet, judged after the last step.
    shown: pl.Expr = ALWAYS
    _: KW_ONLY
    # Where each column that it reads comes from: a module of the formulas, an input table or a seed.
    takes: Mapping[str, str] = field(default_factory=dict)

    def run(self, frame: pl.DataFrame) -> Result:
        for step in self.steps:
            value: pl.Expr = pl.when(step.when).then(step.expr)
            if step.suppliable:
                frame = frame.with_columns(value.alias(f"computed_{step.name}"))
                supplied = pl.when(step.when).then(f"supplied_{step.name}")
                value = pl.coalesce(supplied, f"computed_{step.name}")
            frame = frame.with_columns(value.alias(step.name))
        worksheet = pl.defer(lambda: self._worksheet(frame), schema=WORKSHEET_SCHEMA)
        return Result(frame, worksheet, self._notes(frame))

    def _worksheet(self, frame: pl.DataFrame) -> pl.DataFrame:
        row = pl.int_range(pl.len()).over(KEY)
        every = frame.with_columns(_row=row).filter(self.shown)
        first = every if self.item else every.filter(pl.col("_row") == 0)
        parts = [
            part
            for index, step in enumerate(self.steps)
            for part in self._rows((every if step.per_type else first).lazy(), step, 3 * index)
        ]
        return pl.concat([pl.LazyFrame(schema=WORKSHEET_SCHEMA), *parts]).collect()

    def _rows(self, frame: pl.LazyFrame, step: Step, place: int) -> Iterable[pl.LazyFrame]:
        def rows(offset: int, name: str, value: pl.Expr, formula: pl.Expr, origin: pl.Expr) -> pl.LazyFrame:
            item, within = (pl.col("_row"), pl.lit(0)) if self.item else (pl.lit(0), pl.col("_row"))
            position = ((item.cast(pl.Int64) + self.order * 1000) * 1000 + place + offset) * len(
                ENROLLMENT_TYPES
            )
            is_text = step.unit in ("text", "flag")
            columns = {
                "position": position + within,
                "section": pl.lit(self.section),
                "step": pl.format(name + "[{}]", self.item) if self.item else pl.lit(name),
                "enrollment_type": pl.col("enrollment_type") if step.per_type else pl.lit(None),
                "number": pl.lit(None) if is_text else value,
                "text": value if is_text else pl.lit(None),
                "unit": pl.lit(step.unit),
                "formula": formula,
                "citation": _text(step.citation),
                "origin": origin,
            }
            typed = (expr.cast(WORKSHEET_SCHEMA[column]).alias(column) for column, expr in columns.items())
            return frame.filter(value.is_not_null()).select(*KEY, *typed)

        value, formula, origin = pl.col(step.name), _text(step.formula), _text(step.origin)
        if step.seed:
            formula = (
                pl.when(origin == "supplied").then(formula + ", overridden by the input").otherwise(formula)
            )
        if not step.suppliable:
            return [rows(0, step.name, value, formula, origin)]
        supplied = pl.col(f"supplied_{step.name}").is_not_null()
        ours = pl.when(supplied).then(f"computed_{step.name}")
        shown = pl.when(supplied).then(pl.lit("as supplied")).otherwise(formula)
        parts = [
            rows(0, step.name, value, shown, pl.when(supplied).then(pl.lit("supplied")).otherwise(origin)),
            rows(1, f"{step.name}_as_computed", ours, formula, pl.lit("computed")),
        ]
        if step.unit not in ("text", "flag"):
            parts.append(
                rows(2, f"{step.name}_gap", value - ours, pl.lit("supplied - computed"), pl.lit("computed"))
            )
        return parts

    def _notes(self, frame: pl.DataFrame) -> pl.DataFrame:
        return notes_on(frame, self.topic, self.every_note)

    @cached_property
    def every_note(self) -> list[AnyNote]:
        """Its own notes, and those that follow from its steps."""
        notes = [*self.notes]
        for step in self.steps:
            value = pl.col(step.name)
            if step.missing is not None:
                notes.append(Problem(step.when & value.is_null(), step.missing))
            if step.seed:
                basis = pl.col(f"{step.seed}_basis")
                meaning = pl.lit(f"{step.formula} ({step.name})")
                notes.append(
                    Assumption(
                        f"rule_{step.name}",
                        value.is_not_null() & basis.is_in(_UNSURE),
                        pl.format("A rule value is {}, not published by CMS as final: {}.", basis, meaning),
                        value=value,
                        supply=f"an override of the rule {step.name}",
                    )
                )
        return notes

    @cached_property
    def reads(self) -> frozenset[str]:
        """The columns that must be there before it runs."""
        wanted, made = set[str](), set[str]()
        for step in self.steps:
            wanted |= _names(step.expr, step.when) - made
            made |= {step.name, f"computed_{step.name}"}
            if step.suppliable:
                wanted.add(f"supplied_{step.name}")
        shown = (_text(part) for step in self.steps for part in (step.citation, step.origin))
        said = (part for note in self.every_note for part in (note.when, *columns_of(note).values()))
        return frozenset(wanted | (_names(self.shown, *shown, *said) - made))


def _names(*expressions: pl.Expr) -> set[str]:
    return {name for expression in expressions for name in expression.meta.root_names()}


def combine(table: pl.DataFrame, *results: Result) -> Result:
    """One result with this table, and the worksheets and notes of all."""
    return Result(
        table,
        pl.concat([pl.LazyFrame(schema=WORKSHEET_SCHEMA), *(result.worksheet for result in results)]),
        as_notes(*(result.notes for result in results)),
    )


def run_sheets(frame: pl.DataFrame, *sheets: Sheet) -> Result:
    """Sheets of one grain in turn, each reading the columns of those before it."""
    results = []
    for sheet in sheets:
        results.append(sheet.run(frame))
        frame = results[-1].table
    return combine(frame, *results)
