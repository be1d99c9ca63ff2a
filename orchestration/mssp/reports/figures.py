"""Figures and step names as a reader expects to see them."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any

_ACRONYMS = re.compile(
    r"\b(aco|acpt|by[123]|dsh|esrd|hcc|id|ime|lis|mips|mlr|msr|py|cahps|ecqm|cqm|adi|cms|bnex|cclf|covid|app)\b"
)
# By decimal places. `z` turns a negative zero into zero.
_FIXED = [f"z,.{places}f" for places in range(7)]
_PERCENT = [f"z.{places}%" for places in range(7)]
# CMS has renamed the health equity adjustment, and the published name stays.
_RENAMED = {"health_equity": "population", "health_equity_adjustment": "population_adjustment"}
ENROLLMENT_LABELS = {
    "esrd": "ESRD",
    "disabled": "Disabled",
    "aged_dual": "Aged/dual",
    "aged_non_dual": "Aged/non-dual",
}


def money(amount: float | None, places: int = 2) -> str:
    if amount is None:
        return ""
    text = format(amount, _FIXED[places])
    return "-$" + text[1:] if text[0] == "-" else "$" + text


def signed(amount: float, places: int = 0) -> str:
    return ("+" if round(amount, places) > 0 else "") + money(amount, places)


def short_money(amount: float) -> str:
    """$1.5M, for a chart's axis."""
    sizes = ((1e9, "B"), (1e6, "M"), (1e3, "K"))
    size, suffix = next((pair for pair in sizes if abs(amount) >= pair[0]), (1, ""))
    return f"{'-' if amount < 0 else ''}${abs(amount) / size:,g}{suffix}"


def places_for(status: str) -> int:
    """Cents would claim more than an estimate knows."""
    return 2 if status == "final" else 0


def number(value: float | None, places: int = 0) -> str:
    return "" if value is None else format(value, _FIXED[places])


def percent(rate: float | None, places: int = 2) -> str:
    return "" if rate is None else format(rate, _PERCENT[places])


def chance(share: float | None) -> str:
    """A forecast is never certain, unless the track rules the outcome out."""
    if share is None:
        return ""
    return "under 1%" if 0 < share < 0.005 else "over 99%" if share >= 0.995 else percent(share, 0)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def track_name(track: str) -> str:
    if track[0].isdigit():
        return f"Track {track}"
    return track if track == "ENHANCED" else f"BASIC Level {track}"


def step_value(value: str, unit: str, places: int = 2) -> str:
    """A worksheet value, by its unit. `places` are those of a total in dollars."""
    match unit:
        case "dollars":
            return money(float(value), places)
        case "per_capita":
            return money(float(value))
        case "rate":
            return percent(float(value), 4)
        case "factor":
            return f"{float(value):.6f}"
        case "person_years" | "points":
            return f"{float(value):,.2f}"
        case "count" if value.isdigit() and len(value) > 4:
            # Four digits may be a year.
            return f"{int(value):,}"
        case "flag":
            return "yes" if value == "true" else "no"
        case _:
            return value


@cache
def step_label(step: str) -> str:
    """`by1_restated` as `BY1 restated`."""
    words = _RENAMED.get(step, step).replace("_", " ").replace("[", " [")
    words = _ACRONYMS.sub(lambda found: found[0].upper(), words)
    return words[0].upper() + words[1:]


def year_label(row: Mapping[str, Any]) -> str:
    half = " Jul-Dec" if row["period_start"].month == 7 else " Jan-Jun" if row.get("months") == 6 else ""
    return f"{row['performance_year']}{half}"
