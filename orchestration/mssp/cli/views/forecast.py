"""A forecast, and the scores of a backtest."""

import calendar
from typing import TYPE_CHECKING, Any

import polars as pl
from rich.console import Group, RenderableType
from rich.table import Table

from mssp.cli.console import plain
from mssp.cli.views.tables import table_of
from mssp.reports.figures import money, percent

if TYPE_CHECKING:
    from mssp.questions.forecast import Forecast

_SOURCES = {"claims_weight": "claims", "reports_weight": "reports", "history_weight": "history"}
_REPLAYS_SHOWN = 5


def _about(amount: float | None) -> str:
    """A forecast has no claim to its last digits."""
    return "" if amount is None else money(round(amount, -3 if abs(amount) >= 10_000 else 0), 0)


def _chance(chance: float | None) -> str:
    if chance is None or chance == 0:
        return "" if chance is None else "none"
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else percent(chance, 0)


def _rates(row: dict[str, Any]) -> tuple[str, str]:
    low, middle, high = (percent(row[f"savings_rate{end}"], 1) for end in ("_low", "", "_high"))
    return middle, f"{low} to {high}"


def _month(month: int) -> str:
    if not month:
        return "Before the year"
    return calendar.month_name[(month - 1) % 12 + 1] + (" after" if month > 12 else "")


def outlook(forecast: "Forecast") -> RenderableType:
    row = forecast.row
    aco_id, year = row["aco_id"], row["performance_year"]
    weights = ", ".join(
        f"{name} {percent(row[column], 0)}" for column, name in _SOURCES.items() if row[column]
    )
    amounts = (
        f"{_about(row['amount_low'])} to {_about(row['amount_high'])}"
        if row["amount_low"] is not None
        else ""
    )
    parts: list[RenderableType] = [
        plain(
            f"{aco_id} {year}, track {row['track']}: {'open' if row['is_open'] else 'the coming year'}",
            "bold",
        ),
        plain(f"As of {row['as_of']}. Weights: {weights}."),
        table_of(
            ("", ">Forecast", ">80% range"),
            (
                ("Savings rate", *_rates(row)),
                ("Minimum savings rate", percent(row["minimum_savings_rate"], 1), ""),
                ("Benchmark", _about(row["total_benchmark"]), ""),
                ("Expected amount", _about(row["expected_amount"]), amounts),
                ("Chance of a payment", _chance(row["chance_of_savings"]), ""),
                ("Chance of a loss", _chance(row["chance_of_losses"]), ""),
            ),
        ),
    ]
    if forecast.assumptions.height:
        listed = forecast.assumptions.select("assumption", "effect", "message").rows()
        rows = ((name, _about(effect), message) for name, effect, message in listed)
        parts.append(table_of(("Name", ">At stake", "What is assumed"), rows, "Assumptions"))
    if row["caveats"]:
        parts.append(plain(f"Assumptions: {row['caveats']}\n"))
    if forecast.path.height > 1:
        moves = (
            (_month(step["month"]), step["basis"], *_rates(step), _about(step["expected_amount"]))
            for step in forecast.path.iter_rows(named=True)
        )
        parts.append(
            table_of(("As of", "Basis", ">Savings", ">80% range", ">Expected"), moves, "How it has moved")
        )
    if forecast.replays.height:
        replays = (
            (
                past["performance_year"],
                _month(past["month"]),
                *_rates(past),
                percent(past["actual_savings_rate"], 1),
            )
            for past in forecast.replays.tail(_REPLAYS_SHOWN).iter_rows(named=True)
        )
        parts.append(
            table_of(
                ("Year", "As of", ">Forecast", ">80% range", ">Actual"), replays, "Closed years, replayed"
            )
        )
    if row["basis"] != "history":
        parts.append(plain("The range of a forecast within the year has been tested on simulated ACOs only."))
    parts += [plain(f"There is also `mssp forecast {aco_id} {other}`.") for other in forecast.other_years]
    return Group(*parts)


def scores(rows: pl.DataFrame) -> Table:
    def points(rate: float | None, sign: str = "") -> str:
        return "" if rate is None else f"{100 * rate:{sign}.2f}"

    return table_of(
        ("As of", "Year", ">Forecasts", ">Bias", ">Error", ">In 80% range", ">Half-width", ">Error by ratio"),
        (
            (
                _month(row["month"]),
                row["performance_year"] or "All",
                f"{row['forecasts']:,}",
                points(row["bias"], "+"),
                points(row["error"]),
                percent(row["in_range"], 0),
                points(row["half_width"]),
                points(row["ratio_error"]),
            )
            for row in rows.iter_rows(named=True)
        ),
    )
