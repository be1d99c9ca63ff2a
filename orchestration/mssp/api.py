"""The public Python interface, for notebooks. It loads neither Dagster nor dbt."""

from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path
from typing import Literal

import polars as pl

from mssp.errors import InputError
from mssp.formulas import outputs
from mssp.formulas.assumptions.proposals import with_proposals
from mssp.formulas.engine import Engine, Plan
from mssp.output import tables as published
from mssp.output.workspace import DEFAULT_OUT
from mssp.pipeline.results import RESULTS
from mssp.questions.diff import moved_determinations
from mssp.questions.what_if import WhatIf, published_subject
from mssp.readers.layers import named_tables, with_rules
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.headers import column_names
from mssp.readers.tables.parsing import parse
from mssp.schemas.claim_totals import with_claim_totals

Folder = str | PathLike[str]
Half = Literal[1, 2] | None


def read_table(name: str, out: Folder = DEFAULT_OUT) -> pl.DataFrame:
    """A published table, such as `determinations` or `worksheet`."""
    return published.read_table(name, Path(out))


def what_if(
    aco_id: str,
    year: int,
    changes: Mapping[str, object],
    *,
    out: Folder = DEFAULT_OUT,
    half: Half = None,
    rules: Collection[str] = (),
) -> WhatIf:
    """One determination beside itself with `changes`, such as `{"track": "E", "spending": "-2%"}`."""
    return published_subject(aco_id, year, Path(out), half).what_if(changes, rules)


def compare_tracks(
    aco_id: str,
    year: int,
    changes: Mapping[str, object] | None = None,
    *,
    out: Folder = DEFAULT_OUT,
    half: Half = None,
    rules: Collection[str] = (),
) -> pl.DataFrame:
    """A row of `determinations` for each track that the agreement could be in that year."""
    return published_subject(aco_id, year, Path(out), half).compare_tracks(changes or {}, rules)


def diff(old: Folder, new: Folder) -> pl.DataFrame:
    """The determinations that differ between two output folders, each with the first step that does."""
    return moved_determinations(Path(old), Path(new))


def reconcile(tables: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Input tables by name in, with no claims; unrounded result tables by name out.

    Raises InputError if a table is malformed or an ACO-year cannot be determined.
    """
    engine = Engine(Plan(with_rules(checked(tables))), with_claim_totals({}))
    settled = engine.settlement.table
    if causes := outputs.causes(outputs.undetermined(settled)):
        raise InputError(causes)
    frames = {
        "expenditures": outputs.expenditures(engine.populations.table),
        "benchmarks": outputs.benchmarks(settled),
        "quality_scores": engine.plan.quality.scores.table,
        "prior_savings": outputs.prior_savings(settled),
        "determinations": outputs.determinations(with_proposals(engine)),
        "assumptions": engine.settlement.assumptions,
    }
    makers = {name: make for asset in RESULTS.values() for name, make in asset.tables.items()}
    frames |= {name: makers[name](engine) for name in ("forecasts", "renewals")}
    return {name: published.shaped(name, frame) for name, frame in frames.items()}


def checked(tables: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Frames put through the same checks as files."""
    typed, problems = {}, []
    for name, frame in tables.items():
        if name not in named_tables():
            problems.append(f"{name}: not an input table that reconcile takes.")
            continue
        cells = frame.select(pl.all().cast(pl.String).str.strip_chars().replace("", None))
        cells.columns = column_names(frame.columns)
        cells = cells.with_columns(source_row=pl.int_range(1, pl.len() + 1))
        parsed = parse(Grid(name, None, tuple(frame.columns), cells), named_tables()[name])
        typed[name] = parsed.frame
        # A notebook has no place for warnings, and a misspelt column must not pass unseen.
        problems += [*parsed.problems, *parsed.warnings]
    if problems:
        raise InputError(problems)
    return typed
