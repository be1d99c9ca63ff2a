"""The quality lead's view of a year: where points were lost, the rate that would regain some, and its worth."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from markupsafe import Markup

from mssp.reports.figures import money, number

Row = Mapping[str, Any]
_FIRST_MIPS_YEAR = 2021
_CELL = '<td class="n">{}</td>'.format
_DOMAINS = {
    "patient_experience": "Patient and caregiver experience",
    "care_coordination_safety": "Care coordination and patient safety",
    "at_risk_population": "At-risk population",
}


class Opportunities(NamedTuple):
    headers: list[str]
    # A row of the table for each measure.
    rows: Markup
    # True where the dollars are known, and are all zero.
    worth_nothing: bool


def domains(rows: Sequence[Row]) -> list[Row]:
    return [{**row, "domain": _DOMAINS.get(row["domain"], row["domain"])} for row in rows if row["domain"]]


def opportunities(rows: Sequence[Row]) -> Opportunities | None:
    """A column that says nothing for any measure is left out."""
    if not rows:
        return None
    step = "decile" if rows[0]["performance_year"] >= _FIRST_MIPS_YEAR else "step"
    columns = {
        "Rate": [_rate(row["rate"]) or "none" for row in rows],
        "Points lost": [number(row["points_lost"], 2) for row in rows],
        "Worth of those points": _worth(rows, "points_lost_worth"),
        f"Rate for the next {step}": [_needed(row, "rate_needed") for row in rows],
        f"Worth of that {step}": _worth(rows, "next_step_worth"),
        "Rate for the standard": [_needed(row, "rate_for_standard") for row in rows],
        "Worth of the standard": _worth(rows, "standard_worth"),
    }
    shown = {header: cells for header, cells in columns.items() if any(cells)}
    # There can be fifty thousand of these rows in a run, and their figures need no escaping.
    lines = (
        f'<tr><th scope="row">{escape(row["name"] or "")} <small>{escape(_measure(row))}</small></th>'
        f"{''.join(map(_CELL, cells))}</tr>"
        for row, cells in zip(rows, zip(*shown.values(), strict=True), strict=True)
    )
    worth_nothing = all(row["points_lost_worth"] == 0 for row in rows)
    return Opportunities(list(shown), Markup("\n".join(lines)), worth_nothing)


def _measure(row: Row) -> str:
    if row["performance_year"] < _FIRST_MIPS_YEAR:
        return f"ACO-{row['measure']}"
    return f"Measure {row['measure']}" if row["measure"].isdigit() else ""


def _rate(rate: float | None) -> str:
    """Measures have units of their own, and some cut points have more places than others."""
    return "" if rate is None else f"{rate:,.10g}"


def _needed(row: Row, column: str) -> str:
    return (
        ""
        if row[column] is None
        else f"{_rate(row[column])} or {'less' if row['lower_is_better'] else 'more'}"
    )


def _worth(rows: Sequence[Row], column: str) -> list[str]:
    return [money(row[column], 0) for row in rows] if any(row[column] for row in rows) else []
