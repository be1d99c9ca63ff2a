"""The waterfall from historical benchmark to payment.

A payment is a sliver of a benchmark, so there are three panels, each on its own scale. Every change is the
difference of two published figures, so no step is worked a second time here.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mssp.reports.figures import money, percent, places_for, signed, step_label
from mssp.reports.worksheet import Worksheet

# The narrowest bar that can be seen, in percent of the panel.
_HAIRLINE = 0.5


class Stage(NamedTuple):
    """A running figure. It is drawn whole if it is a total, and otherwise as the change that reached it."""

    label: str
    level: float | None
    # The step of the worksheet that explains it.
    step: str
    is_total: bool = False


class Bar(NamedTuple):
    label: str
    amount: str
    step: str
    kind: str
    left: float
    width: float


class Panel(NamedTuple):
    title: str
    bars: list[Bar]


def waterfall(determination: Mapping[str, Any], sheet: Worksheet) -> list[Panel]:
    """The first panel is left out where only totals were supplied."""
    benchmark, savings = determination["total_benchmark"], determination["savings"]
    years, places = determination["person_years"], places_for(determination["status"])
    result = Stage("Savings" if savings >= 0 else "Spending above the benchmark", savings, "savings", True)
    people = f", for {years:,.0f} person-years" if years else ""
    left = round(benchmark, places) - round(determination["total_expenditure"], places)
    against = [
        Stage(f"Total benchmark{people}", benchmark, "total_benchmark", True),
        Stage("Total spending", left, "total_expenditure"),
        result,
    ]
    panels = (
        ("The benchmark, per person-year", _benchmark(sheet), 2),
        ("Spending against the benchmark", against, places),
        ("The ACO's share", [result, *_share(determination, sheet)], places),
    )
    return [Panel(title, _bars(stages, places)) for title, stages, places in panels if stages]


def _benchmark(sheet: Worksheet) -> list[Stage]:
    def at(label: str, step: str, is_total: bool = False) -> Stage:
        return Stage(label, sheet.number(step), step, is_total)

    historical, updated = sheet.number("historical_benchmark"), sheet.number("updated_benchmark")
    if historical is None or updated is None:
        return []
    stages = []
    applied = sheet.text("applied_adjustment")
    if applied not in (None, "none") and sheet.text("unadjusted_benchmark"):
        stages = [
            at("The three benchmark years", "unadjusted_benchmark", True),
            Stage(step_label(f"{applied}_adjustment"), historical, "applied_adjustment"),
        ]
    stages += [
        at("Historical benchmark", "historical_benchmark", True),
        at("Change in risk and case mix", "case_mix_benchmark"),
        at("Growth to the performance year", "benchmark_before_guardrail"),
    ]
    if sheet.is_supplied("total_benchmark"):
        stages.append(Stage("Difference to the supplied benchmark", updated, "total_benchmark"))
    elif sheet.text("guardrail") == "true":
        stages.append(Stage("Guardrail", updated, "guardrail"))
    return [*stages, at("Updated benchmark", "updated_benchmark", True)]


def _share(determination: Mapping[str, Any], sheet: Worksheet) -> list[Stage]:
    amount = determination["amount"]
    if sheet.text("qualifies") == "true":
        payment = {
            "shared_savings": f"Kept by Medicare (the ACO's rate is {percent(determination['sharing_rate'])})",
            "after_sequestration": "Sequestration",
            "full_year_payment": "Above the payment cap",
        }
        stages = [Stage(label, sheet.number(step), step) for step, label in payment.items()]
    elif sheet.text("reaches_mlr") == "true":
        losses = {
            "shared_losses": f"Borne by Medicare (the ACO's rate is {percent(determination['loss_rate'])})",
            "limited_losses": "Above the limit on losses",
            "full_year_losses": "Disaster relief",
        }
        stages = [
            Stage(label, -sheet.figure(step), step) for step, label in losses.items() if sheet.text(step)
        ]
        if not amount and not sheet.text("full_year_losses"):
            stages.append(Stage("Not owed", amount, "amount"))
    else:
        stages = [Stage("Not shared", amount, "amount")]
    total = "Payment to the ACO" if amount > 0 else "Owed by the ACO" if amount < 0 else "Paid or owed"
    part = Stage("Part of the year not settled here", amount, "year_share")
    return [*stages, part, Stage(total, amount, "amount", True)]


def _bars(stages: list[Stage], places: int) -> list[Bar]:
    known = [(stage, round(stage.level, places)) for stage in stages if stage.level is not None]
    levels = [0.0, *(level for _, level in known)]
    low = min(levels)
    scale = (100 - _HAIRLINE) / (max(levels) - low or 1)
    bars, reached = [], 0.0
    for (label, _, step, is_total), level in known:
        start, reached = 0.0 if is_total else reached, level
        change = level - start
        if is_total or change:
            kind = "total" if is_total else "up" if change > 0 else "down"
            amount = money(change, places) if is_total else signed(change, places)
            width = max(abs(change) * scale, _HAIRLINE) if change else 0.0
            left = (min(start, level) - low) * scale
            bars.append(Bar(label, amount, step, kind, round(left, 2), round(width, 2)))
    return bars
