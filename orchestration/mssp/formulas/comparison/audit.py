"""Each line of CMS's settlement or benchmark report beside our own, which is what a reopening needs (425.315)."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from mssp.formulas.comparison.lines import LINES, Line
from mssp.formulas.determination.settlement import Settlement
from mssp.formulas.sheets.notes import KEY_SCHEMA
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.years import with_period_start
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

c = pl.col
Cells = Mapping[str, Any]

_SCHEMA = (
    KEY_SCHEMA
    | dict.fromkeys(("figure", "period", "enrollment_type", "line", "unit", "ours", "published"), pl.String())
    | dict.fromkeys(("cause", "source_file", "source_sheet", "source_cell"), pl.String())
    | dict.fromkeys(("tolerance", "dollars"), pl.Float64())
    | dict.fromkeys(("matches", "first_difference"), pl.Boolean())
    | {"line_number": pl.Int64()}
)
_PLACES = {"dollars": 2, "per_capita": 2, "person_years": 4, "count": 0}
# Half of the last digit that CMS prints, and of the last that is worth an argument.
_COARSEST = {"factor": 0.0005, "rate": 0.0005}
_FINEST = {"dollars": 0.005, "per_capita": 0.0005, "person_years": 0.0005, "count": 0.0}
_FLOAT_NOISE = 1e-9
# Negative in the one real report. No other report's signs are known, so only sizes are compared.
_UNSIGNED = (
    *("total_losses", "minimum_loss_rate", "minimum_loss", "guardrail_losses", "guardrail_minimum_loss"),
    *("sequestration", "shared_losses", "loss_limit", "limited_losses", "disaster_relief", "payment_due"),
    *("advance_outstanding", "advance_recouped", "advance_carried_forward"),
)
_WORDS = {
    "applied_adjustment": {
        "regional": "regional",
        "prior": "prior_savings",
        "equity": "health_equity",
        "population": "health_equity",
    },
    "realized": {
        "neither": "neither",
        "no ": "neither",
        "not ": "neither",
        "savings": "savings",
        "loss": "losses",
    },
}
_OTHERWISE = {"applied_adjustment": "none", "realized": "neither"}
_INDEX = {(line.figure, line.period, line.by_type): index for index, line in enumerate(LINES)}


def audit(settlement: Settlement, agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Rows of cms_comparison: one for each figure that CMS computed and that we can compute too."""
    if tables["report_figures"].is_empty():
        return pl.DataFrame(schema=_SCHEMA)
    theirs = with_period_start(tables["report_figures"], agreements)
    unread = with_period_start(tables["report_facts"], agreements).select(*KEY, "not_understood")
    ours = _ours(settlement, theirs.select(KEY).unique())
    rows: list[dict[str, Any]] = []
    for key, figures in theirs.join(unread, on=KEY, how="left").partition_by(KEY, as_dict=True).items():
        by_type = {kind: ours.get((*key, kind)) for kind in ENROLLMENT_TYPES}
        rows += _explained(list(_compared(_with_amount(figures.to_dicts()), by_type)))
    return pl.DataFrame(rows, schema=_SCHEMA).sort(*KEY, "line_number")


def _ours(settlement: Settlement, keys: pl.DataFrame) -> dict[tuple[Any, ...], Cells]:
    years = settlement.table.join(keys, on=KEY, how="semi")
    # Where both have a column, by_type's is as the input and the rules gave it, whatever the outcome.
    of_year = years.select(*KEY, pl.exclude(settlement.by_type.columns))
    frame = settlement.by_type.join(of_year, on=KEY, maintain_order="left")
    columns: dict[str, pl.Expr] = {}
    for index, line in enumerate(LINES):
        columns |= {f"{index} {at}": reading for at, reading in enumerate((line.ours, *line.others))}
        columns |= {
            f"{index} {part}": value
            for part in ("worth", "scale")
            if (value := getattr(line, part)) is not None
        }
    found = frame.select(*KEY, "enrollment_type", **columns)
    return dict(found.rows_by_key([*KEY, "enrollment_type"], named=True, unique=True))


def _with_amount(figures: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """CMS has one line for a payment and one for losses. The one that applies is the amount."""
    owed = next((row for row in figures if row["figure"] == "payment_due" and row["number"]), None)
    paid = next((row for row in figures if row["figure"] == "earned_payment"), None)
    if owed:
        owed.update(figure="amount", number=-abs(owed["number"]))
    elif paid:
        paid.update(figure="amount")
    return figures


def _compared(figures: list[dict[str, Any]], ours: Mapping[str, Cells | None]) -> Iterator[dict[str, Any]]:
    inputs = {(row["figure"], row["period"], row["enrollment_type"]): row for row in figures if row["taken"]}
    for row in figures:
        index = _INDEX.get((row["figure"], row["period"], row["enrollment_type"] is not None))
        cells = ours[row["enrollment_type"] or ENROLLMENT_TYPES[0]]
        # An input cannot be checked against itself.
        if index is None or cells is None or (row["taken"] and not row["replaced_by"]):
            continue
        line = LINES[index]
        readings = [cells[f"{index} {at}"] for at in range(1 + len(line.others))]
        if readings[0] is None:
            continue
        if line.unit == "text":
            outcome = _words(row, readings[0])
        else:
            outcome = _numbers(row, line, readings, cells.get(f"{index} worth"), cells.get(f"{index} scale"))
        yield (
            row
            | outcome
            | {
                "order": (index, ENROLLMENT_TYPES.index(row["enrollment_type"]) if line.by_type else 0),
                "unit": line.unit,
                "source_sheet": row["sheet"],
                "source_cell": row["cell"],
                "input": inputs.get((row["figure"], row["period"], row["enrollment_type"])),
            }
        )


def _words(row: Cells, ours: str) -> dict[str, Any]:
    meanings = (meaning for word, meaning in _WORDS.get(row["figure"], {}).items() if word in row["text"])
    theirs = next(meanings, _OTHERWISE.get(row["figure"], row["text"]))
    return {"ours": ours, "published": theirs, "matches": ours == theirs, "gap": None}


def _numbers(
    row: Cells, line: Line, readings: list[Any], worth: float | None, scale: float | None
) -> dict[str, Any]:
    theirs = row["number"]
    values = [float(value) for value in readings if value is not None]
    if line.figure in _UNSIGNED:
        values = [value if value * theirs >= 0 else -value for value in values]
    size = max(abs(values[0]), abs(scale or 0))
    printed = min(row["rounding"], _COARSEST.get(line.unit, 0.5))
    tolerance = (
        max(printed, _FINEST.get(line.unit, _FLOAT_NOISE), 1e-12 * size) + row["input_rounding"] * size
    )
    ours = min(values, key=lambda value: abs(value - theirs))
    matches = abs(ours - theirs) <= tolerance + _FLOAT_NOISE
    places = _PLACES.get(line.unit, 10)
    shown = [f"{round(value, places) + 0.0:.{places}f}" for value in (ours, theirs)]
    return {
        "ours": shown[0],
        "published": shown[1],
        "tolerance": tolerance,
        "matches": matches,
        "gap": ours - theirs,
        "dollars": None if matches or worth is None else (ours - theirs) * worth,
    }


def _explained(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows.sort(key=lambda row: row["order"])
    first = next((row for row in rows if not row["matches"]), None)
    amount = next((row for row in rows if row["figure"] == "amount"), None)
    for number, row in enumerate(rows, 1):
        row.update(line_number=number, first_difference=row is first)
        if first and not row["matches"]:
            row["cause"] = _cause(row, first) + (_outcome(amount) if row is first else "")
    return rows


def _cause(row: Cells, first: Cells) -> str:
    if source := row["replaced_by"] or (row["input"] and row["input"]["replaced_by"]):
        return f"{source} gives another figure, which is used in its place."
    if taken := row["input"]:
        return f"The report has another figure for this in {taken['sheet']}, cell {taken['cell']}, which is used."
    if row is not first:
        return f"It may follow from the first difference, in {first['sheet']}, cell {first['cell']}."
    if row["not_understood"]:
        return f"The lines that were read do not give CMS's figure. These were not understood: {row['not_understood']}."
    return "Every earlier line agrees, but they do not give CMS's figure."


def _outcome(amount: Cells | None) -> str:
    if amount is None:
        return ""
    if amount["matches"]:
        return " Our amount is CMS's all the same."
    return f" Our amount is ${abs(amount['gap']):,.2f} {'above' if amount['gap'] > 0 else 'below'} CMS's."


def differences(comparison: pl.DataFrame) -> list[str]:
    """A warning for each report that differs from our result, with its first such line."""
    lines = []
    for row in comparison.filter("first_difference").iter_rows(named=True):
        about = ", ".join(filter(None, (row["line"], row["period"], row["enrollment_type"])))
        dollars = "" if row["dollars"] is None else f" That comes to ${abs(row['dollars']):,.2f}."
        lines.append(
            f"{row['source_file']}, sheet {row['source_sheet']}, cell {row['source_cell']}: the first line that "
            f"differs from ours is {about}. CMS has {row['published']} and we have {row['ours']}.{dollars} "
            f"{row['cause']}"
        )
    return lines
