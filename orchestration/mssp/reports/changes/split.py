"""A change in the amount, split by cause so that the parts sum to it exactly.

Causes interact: higher risk scores are worth more with more people. So a cause's part of the change in savings
is its effect averaged over every order in which the causes could have changed (its Shapley value). Savings,
quality and terms share the change in the amount in the same way. No order is favoured, a cause that did not
change gets nothing, and swapping the two sides only changes the signs.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from math import comb, inf
from typing import Any, NamedTuple

from mssp.reports.changes.drivers import ROUNDING_PER_PERSON, Drivers, drivers_of, totals
from mssp.reports.changes.terms import (
    Quality,
    Terms,
    amount,
    earned_under,
    guarded_benchmark,
    quality_of,
    slope,
    terms_of,
)
from mssp.reports.worksheet import Worksheet

# Each cause, with its label and its meaning.
CAUSES = {
    "spending": ("Spending", "per person"),
    "risk": ("Risk", "the benchmark's risk ratio"),
    "growth": ("Growth", "the benchmark's update for trend"),
    "people": ("People", "how many, and of which enrollment types"),
    "adjustment": ("Adjustment", "regional, prior savings or population"),
    "quality": ("Quality", "its effect on the sharing or loss rate"),
    "benchmark": ("Benchmark", "restated, rebased, or known only as a total"),
    "terms": ("Terms", "track, MSR, limits, relief and other rules"),
}
_CENT = 0.01


class Side(NamedTuple):
    determination: Mapping[str, Any]
    sheet: Worksheet


class Split(NamedTuple):
    """Dollars by cause. Quality and terms change what is shared, and never the savings."""

    savings: dict[str, float]
    amount: dict[str, float]

    @property
    def causes(self) -> list[str]:
        return [cause for cause in CAUSES if self.savings[cause] or self.amount[cause]]


def split(old: Side, new: Side, places: int = 2) -> Split:
    """Each part is rounded to `places`, and they sum to the difference of the two rounded figures."""
    drivers = drivers_of(old.sheet, new.sheet)
    moved = [name for name, before, after in zip(Drivers._fields, *drivers, strict=True) if before != after]
    mixes = [totals(_mixed(drivers, moved, chosen)) for chosen in range(1 << len(moved))]
    msrs = [side.sheet.figure("minimum_savings_rate") for side in (old, new)]
    savings = [sum(guarded_benchmark(mix, msr) for msr in msrs) / 2 - mix.spending for mix in mixes]
    saved = dict(zip(moved, _shapley(savings), strict=True))

    # On the sliding scale, the MSR follows the number of people. Otherwise it is one of the terms.
    slides = "people" in moved and old.sheet.text("msr_basis") == new.sheet.text("msr_basis") == "variable"
    rates = _rates(old, new)
    amounts = [
        amount(mixes[-is_new], msrs[is_new if slides else state >> 1], *rates[state])
        for state in range(len(rates))
        for is_new in (0, 1)
    ]
    by_savings, by_quality, by_terms = _shapley(amounts)
    steepest = max(slope(saving, *rate) for saving in (savings[0], savings[-1]) for rate in rates)
    level = (amounts[0] + amounts[-1]) / (savings[0] + savings[-1] or inf)
    shared = _shared(saved, by_savings, steepest, level) | {"quality": by_quality, "terms": by_terms}
    rounding = 1 + ROUNDING_PER_PERSON * sum(sum(side.people) for side in drivers)

    def exact(figure: str, parts: dict[str, float]) -> dict[str, float]:
        change = round(new.determination[figure], places) - round(old.determination[figure], places)
        return _summing_to(change, parts, rounding, places)

    return Split(exact("savings", saved), exact("amount", shared))


def _shared(saved: dict[str, float], change: float, steepest: float, level: float) -> dict[str, float]:
    """Each cause's savings at the rate that the change was shared at, or at `level` if the causes cancel.

    The amount jumps at the MSR and the MLR. The jump goes to the causes that pushed that way, since spreading it
    over opposed causes would magnify them both.
    """
    net = sum(saved.values())
    rate = min(max(change / net, 0.0), steepest) if abs(net) > _CENT else level
    jump = change - rate * net
    pushed = {cause: abs(dollars) for cause, dollars in saved.items() if dollars * jump > 0}
    force = sum(pushed.values()) or 1.0
    return {cause: rate * dollars + jump * pushed.get(cause, 0.0) / force for cause, dollars in saved.items()}


def _mixed(drivers: tuple[Drivers, Drivers], moved: list[str], chosen: int) -> Drivers:
    """The old drivers, with the new ones that the bits of `chosen` pick."""
    old, new = drivers
    return old._replace(**{name: getattr(new, name) for bit, name in enumerate(moved) if chosen >> bit & 1})


def _rates(old: Side, new: Side) -> list[tuple[Quality, Terms]]:
    """Old quality on old terms, new on old, old on new, and new on new."""
    sheets = (old.sheet, new.sheet)
    qualities = (quality_of(old.sheet, new.sheet), quality_of(new.sheet, old.sheet))
    terms = (terms_of(*old, new.sheet), terms_of(*new, old.sheet))

    def same(*names: str) -> bool:
        return all(old.determination[name] == new.determination[name] for name in names)

    def quality(own: int, of_terms: int) -> Quality:
        # A rate that moved while quality did not was moved by the rules, and each track has its own loss rate.
        if own == of_terms or same("quality_score", "quality_standard"):
            return qualities[of_terms]
        earned = earned_under(sheets[of_terms], sheets[own], qualities[own].earned)
        return Quality(earned, qualities[own if same("track") else of_terms].loss_rate)

    return [(quality(own, of_terms), terms[of_terms]) for of_terms in (0, 1) for own in (0, 1)]


def _shapley(values: Sequence[float]) -> list[float]:
    """`values` has the result for each set of causes, with a bit of its index for each cause."""
    return [
        sum(weight * (values[with_it] - values[without]) for weight, without, with_it in pairs)
        for pairs in _pairs(len(values).bit_length() - 1)
    ]


@cache
def _pairs(causes: int) -> list[list[tuple[float, int, int]]]:
    return [
        [
            (1 / (causes * comb(causes - 1, others.bit_count())), others, others | 1 << bit)
            for others in range(1 << causes)
            if not others >> bit & 1
        ]
        for bit in range(causes)
    ]


def _summing_to(change: float, parts: dict[str, float], rounding: float, places: int) -> dict[str, float]:
    """Rounding goes to the largest part. Anything more comes from a rule that the terms do not describe."""
    rounded = {cause: round(parts.get(cause, 0.0), places) for cause in CAUSES}
    left = change - sum(rounded.values())
    taker = "terms" if abs(left) > rounding else max(rounded, key=lambda cause: abs(rounded[cause]))
    rounded[taker] = round(rounded[taker] + left, places)
    return {cause: dollars + 0.0 for cause, dollars in rounded.items()}
