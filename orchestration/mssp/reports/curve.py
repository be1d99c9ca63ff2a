"""The payoff curve: what the ACO would earn or owe at other levels of spending."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

from markupsafe import Markup

from mssp.reports.charts import Chart, round_ticks
from mssp.reports.figures import money, short_money

# Half the chart's width, as a share of the benchmark: the first that leaves room around the ACO.
_REACHES = (0.1, 0.2, 0.3, 0.5, 1.0)
_ROOM = 1.2
# Points this close in spending are the two sides of a threshold.
_JUMP_DOLLARS = 1.5
# Spending at two points, and the amounts there if both are known.
Stretch = tuple[float, float, tuple[float, float] | None]


class Point(NamedTuple):
    point: str
    total_expenditure: float
    amount: float | None
    notes: list[str] | None


class Curve(NamedTuple):
    svg: Markup
    # Whether some stretch cannot be computed.
    has_gaps: bool
    landmarks: list[str]
    notes: list[str]


def draw_curve(determination: Mapping[str, Any], points: Sequence[Point]) -> Curve | None:
    if not points:
        return None
    benchmark = determination["total_benchmark"]
    needed = _ROOM * max(abs(determination["savings_rate"]), determination["minimum_savings_rate"])
    reach = next((reach for reach in _REACHES if reach >= needed), ceil(needed))
    low, high = benchmark * (1 - reach), benchmark * (1 + reach)
    lines = list(_within(points, low, high))
    amounts = [determination["amount"], *(end for line in lines for end in line[2] or ())]
    ticks = round_ticks(min(0.0, *amounts), max(0.0, *amounts), least=1.0)
    chart = Chart((low, high), ticks, short_money, height=214)
    chart.axis(
        (benchmark * (1 + reach * step / 2), f"{reach * step / 2:+.0%}" if step else "Benchmark")
        for step in range(-2, 3)
    )
    chart.segment("grid", (benchmark, ticks[0]), (benchmark, ticks[-1]))
    gaps = _gaps(lines)
    for start, end in gaps:
        chart.bar("gap", (start + end) / 2, ticks[-1], end - start, base=ticks[0])
        if end - start > (high - low) / 4:
            chart.text(((start + end) / 2, ticks[-1]), "Not computable", rise=-18)
    for start, end, ends in lines:
        if ends:
            chart.segment("jump" if end - start < _JUMP_DOLLARS else "line", (start, ends[0]), (end, ends[1]))
    here = (determination["total_expenditure"], determination["amount"])
    chart.dots("own", [here], radius=7)
    chart.text(here, "This ACO", rise=14, anchor="start" if chart.x(here[0]) < 85 else "middle")
    return Curve(
        chart.svg("Payoff curve. The list below gives its turning points."),
        bool(gaps),
        list(_landmarks(determination, {point.point: point for point in points})),
        _notes(determination, points),
    )


def _gaps(lines: Sequence[Stretch]) -> list[tuple[float, float]]:
    """The stretches that cannot be computed, joined where they touch."""
    gaps: list[tuple[float, float]] = []
    for start, end, ends in lines:
        if not ends and end - start >= _JUMP_DOLLARS:
            gaps.append((gaps.pop()[0] if gaps and start - gaps[-1][1] < _JUMP_DOLLARS else start, end))
    return gaps


def _within(points: Sequence[Point], low: float, high: float) -> Iterator[Stretch]:
    """Each stretch between two points, cut to the chart, with the amounts at its ends if both are known."""
    for left, right in pairwise(points):
        start, end = max(left.total_expenditure, low), min(right.total_expenditure, high)
        if start >= end:
            continue
        if left.amount is None or right.amount is None:
            yield start, end, None
            continue
        slope = (right.amount - left.amount) / (right.total_expenditure - left.total_expenditure)
        first = left.amount + slope * (start - left.total_expenditure)
        yield start, end, (first, first + slope * (end - start))


def _landmarks(determination: Mapping[str, Any], named: Mapping[str, Point]) -> Iterator[str]:
    spent = determination["total_expenditure"]

    def against_actual(level: float) -> str:
        side = "more" if level > spent else "less"
        return f"{money(level, 0)}, which is {money(abs(level - spent), 0)} {side} than was spent"

    if named["lowest"].amount == 0:
        yield "No level of spending would have earned a payment."
    elif determination["savings_begin_at"] is not None and named["lowest"].amount:
        yield f"Savings are shared at spending up to {against_actual(determination['savings_begin_at'])}."
    if (short := named.get("short_of_msr")) and short.amount:
        yield f"The full rate replaces the half rate at {against_actual(named['msr'].total_expenditure)}."
    if (cap := named.get("cap")) and cap.amount:
        level = money(cap.total_expenditure, 0)
        yield f"The payment stops growing at {money(cap.amount, 0)}, when spending falls to {level}."
    if determination["losses_begin_at"] is None:
        yield "This track is one-sided: no level of spending brings losses."
    elif named["highest"].amount == 0:
        yield "No level of spending would have left losses to repay."
    else:
        yield f"Losses are shared at spending from {against_actual(determination['losses_begin_at'])}."
    if (limit := named.get("limit")) and limit.amount:
        level = money(limit.total_expenditure, 0)
        yield f"The amount owed stops growing at {money(-limit.amount, 0)}, when spending reaches {level}."


def _notes(determination: Mapping[str, Any], points: Sequence[Point]) -> list[str]:
    """What bears on other levels of spending. The determination's own caveats are at the top already."""
    notes = dict.fromkeys(note.rstrip(".") for point in points for note in point.notes or ())
    return [f"{note}." for note in notes if note not in (determination["caveats"] or "")]
