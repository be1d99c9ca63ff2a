"""The performance year's spending, by enrollment type and by service category."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mssp.reports.figures import ENROLLMENT_LABELS, money, number, step_label
from mssp.reports.worksheet import Worksheet

Rows = Sequence[Mapping[str, Any]]
_CATEGORIES = {"dme": "Durable medical equipment"}


class Measure(NamedTuple):
    """A row of a table that has the four enrollment types as its columns."""

    label: str
    cells: list[str]
    is_total: bool = False


def by_type(expenditures: Rows, sheet: Worksheet) -> list[Measure]:
    """Only the figures that the input reaches."""
    if not expenditures:
        return []
    years, spent = (_of_types(expenditures, column) for column in ("person_years", "per_capita_expenditure"))
    benchmark = [sheet.number("updated_type_benchmark", kind) for kind in ENROLLMENT_LABELS]
    measures = [
        Measure("Person-years", [number(value) for value in years]),
        Measure("Spending per person-year", [money(value, 0) for value in spent]),
    ]
    # Neither a supplied total nor the guardrail's benchmark is split by type.
    if not sheet.is_supplied("total_benchmark") and sheet.text("guardrail") != "true":
        measures.append(Measure("Benchmark per person-year", [money(value, 0) for value in benchmark]))
    return [measure for measure in measures if any(measure.cells)]


def by_category(categories: Rows, expenditures: Rows) -> list[Measure]:
    """Dollars from claims, largest first, and then what truncation removed. The last cell is all types."""
    amounts: dict[str, dict[str, float]] = {}
    for row in categories:
        amounts.setdefault(row["service_category"], {})[row["enrollment_type"]] = row["amount"]
    if not amounts:
        return []
    measures = [
        _dollars(
            _CATEGORIES.get(category) or step_label(category),
            [amounts[category].get(kind) for kind in ENROLLMENT_LABELS],
        )
        for category in sorted(amounts, key=lambda category: (-sum(amounts[category].values()), category))
    ]
    before, removed = (
        _of_types(expenditures, name) for name in ("untruncated_expenditure", "truncated_amount")
    )
    measures += [
        _dollars("Before truncation", before, is_total=True),
        _dollars("Removed by truncation", removed),
    ]
    return [measure for measure in measures if any(measure.cells)]


def _of_types(expenditures: Rows, column: str) -> list[float | None]:
    values = {row["enrollment_type"]: row[column] for row in expenditures}
    return [values.get(kind) for kind in ENROLLMENT_LABELS]


def _dollars(label: str, amounts: list[float | None], is_total: bool = False) -> Measure:
    """A type with no claims has no row, so here a blank adds nothing."""
    known = [amount for amount in amounts if amount is not None]
    return Measure(
        label, [money(amount, 0) for amount in (*amounts, sum(known) if known else None)], is_total
    )
