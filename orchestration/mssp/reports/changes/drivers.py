"""What two determinations' savings rest on, read from their worksheets in a form that can be mixed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mssp.reports.worksheet import Worksheet
from mssp.schemas.common import ENROLLMENT_TYPES

# A worksheet gives each per capita figure to the cent, and a total is made of a few of them.
ROUNDING_PER_PERSON = 0.03
_GROWTH_STEPS = ("three_way_growth", "two_way_growth", "regional_growth")


class Growth(NamedTuple):
    factor: float
    # Before 2017's rules, growth was a flat amount.
    dollars: float = 0.0
    # The factor under the guardrail, where there is one.
    two_way_factor: float = 0.0


class Drivers(NamedTuple):
    """Each field has a figure for each enrollment type, or one figure for all of them."""

    spending: Sequence[float]
    risk: Sequence[float]
    growth: Sequence[Growth]
    people: Sequence[float]
    adjustment: Sequence[float]
    benchmark: Sequence[float]


class Totals(NamedTuple):
    spending: float
    benchmark: float
    two_way_benchmark: float


def totals(drivers: Drivers) -> Totals:
    spent = updated = two_way = 0.0
    for spending, risk, growth, people, adjustment, benchmark in zip(*drivers, strict=True):
        risk_adjusted = (benchmark + adjustment) * risk
        spent += people * spending
        updated += people * (risk_adjusted * growth.factor + growth.dollars)
        two_way += people * risk_adjusted * growth.two_way_factor
    return Totals(spent, updated, two_way)


def drivers_of(old: Worksheet, new: Worksheet) -> tuple[Drivers, Drivers]:
    """The finest form that both worksheets have, and that gives back the totals of both."""
    if not (old.is_supplied("total_benchmark") or new.is_supplied("total_benchmark")):
        forms: tuple[Callable[[Worksheet, Worksheet], Drivers | None], ...] = (_by_type, _overall)
        for form in forms:
            before, after = form(old, new), form(new, old)
            if before and after and _agrees(before, old) and _agrees(after, new):
                return before, after._replace(adjustment=_steadied(after.adjustment, before.adjustment))
    return _from_totals(old, new), _from_totals(new, old)


def _agrees(drivers: Drivers, sheet: Worksheet) -> bool:
    ours = totals(drivers)
    benchmark = ours.two_way_benchmark if sheet.text("guardrail") == "true" else ours.benchmark
    gaps = (ours.spending - sheet.figure("total_expenditure"), benchmark - sheet.figure("total_benchmark"))
    return max(map(abs, gaps)) <= ROUNDING_PER_PERSON * sum(drivers.people)


def _steadied(new: Sequence[float], old: Sequence[float]) -> list[float]:
    """An adjustment is the difference of two rounded figures, so it can seem to move by a cent."""
    return [before if abs(after - before) < 0.015 else after for after, before in zip(new, old, strict=True)]


def _by_type(sheet: Worksheet, other: Worksheet) -> Drivers | None:
    rows = []
    for kind in ENROLLMENT_TYPES:
        people = sheet.number("person_years[PY]", kind)
        # A type with nobody in it has no figures of its own, and so no change in them.
        source, against = (sheet, other) if people else (other, sheet)
        if people == 0 and not other.number("person_years[PY]", kind):
            continue
        spending, risk, adjusted, base = (
            source.number(step, kind)
            for step in (
                "per_capita_expenditure[PY]",
                "risk_ratio",
                "adjusted_type_benchmark",
                "type_benchmark",
            )
        )
        if people is None or spending is None or risk is None or adjusted is None:
            return None
        if base is None or (
            against.number("person_years[PY]", kind) and not against.text("type_benchmark", kind)
        ):
            base = adjusted
        rows.append((spending, risk, _growth(source, kind), people, adjusted - base, base))
    return Drivers(*map(list, zip(*rows, strict=True))) if rows else None


def _growth(sheet: Worksheet, kind: str) -> Growth:
    factors = [factor for step in _GROWTH_STEPS if (factor := sheet.number(step, kind)) is not None]
    if not factors:
        return Growth(1.0, sheet.number("national_increase", kind) or 0.0)
    guarded = sheet.number("two_way_growth", kind) if sheet.text("two_way_benchmark") else None
    return Growth(factors[0], two_way_factor=guarded or 0.0)


def _overall(sheet: Worksheet, other: Worksheet) -> Drivers | None:
    """For spending that is known only as a total. Risk then takes in the mix of enrollment types."""
    people, historical, case_mix, updated = map(
        sheet.number,
        ("person_years", "historical_benchmark", "case_mix_benchmark", "benchmark_before_guardrail"),
    )
    if not (people and historical and case_mix and updated):
        return None
    base = (other.text("unadjusted_benchmark") and sheet.number("unadjusted_benchmark")) or historical
    growth = Growth(updated / case_mix, two_way_factor=(sheet.number("two_way_benchmark") or 0.0) / case_mix)
    spending = sheet.figure("total_expenditure") / people
    return Drivers([spending], [case_mix / historical], [growth], [people], [historical - base], [base])


def _from_totals(sheet: Worksheet, other: Worksheet) -> Drivers:
    # There is no benchmark per person without person-years, nor in the long first year of a 2012 starter.
    per_person = sheet.text("updated_benchmark") and other.text("updated_benchmark")
    people = sheet.figure("person_years") if per_person else 1.0
    spending, benchmark = (sheet.figure(step) / people for step in ("total_expenditure", "total_benchmark"))
    return Drivers([spending], [1.0], [Growth(1.0)], [people], [0.0], [benchmark])
