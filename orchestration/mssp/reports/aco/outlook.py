"""The forecast as charts: a fan from the last closed year, its odds, and how it has moved."""

from collections.abc import Sequence
from statistics import NormalDist

from markupsafe import Markup

from mssp.reports.aco.history import over_years, position
from mssp.reports.charts import Chart, Point, round_ticks, tick_percent
from mssp.reports.figures import percent
from mssp.reports.published import Row

_YEARS_BEHIND = 3
# The middle half of a normal curve, as a share of its middle 80%.
_HALF = NormalDist().inv_cdf(0.75) / NormalDist().inv_cdf(0.9)
_MONTHS = ("Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov")
_RANGE = ("savings_rate_low", "savings_rate", "savings_rate_high")


def fan(closed: Sequence[Row], forecasts: Sequence[Row]) -> Markup:
    behind = [year for year in closed if year["performance_year"] < forecasts[0]["performance_year"]][
        -_YEARS_BEHIND:
    ]
    actual = [(position(year), year["savings_rate"]) for year in behind]
    ticks = _ticks(forecasts, [rate for _, rate in actual], forecasts[0])
    first, last = (*behind, *forecasts)[0]["performance_year"], forecasts[-1]["performance_year"]
    chart = over_years(first, last, ticks, tick_percent, height=250)
    ahead = _spread(chart, [(row["performance_year"], row) for row in forecasts], actual[-1:])
    _thresholds(chart, forecasts[0])
    chart.line("actual", actual)
    chart.dots("actual", actual)
    chart.dots("ahead", ahead)
    for point in (*actual, *ahead):
        chart.text(point, percent(point[1], 1))
    return chart.svg(
        "The savings rate of closed years, and its forecast range. The table below has the figures."
    )


def movement(path: Sequence[Row], forecast: Row) -> Markup | None:
    """The open year's forecast as it stood at each month's end."""
    if len(path) < 2:
        return None
    first, last = path[0]["month"], max(path[-1]["month"], 12)
    chart = Chart((first - 0.5, last + 0.5), _ticks(path, [], forecast), tick_percent, height=210)
    chart.axis((month, _MONTHS[month % 12] if month else "Before") for month in range(first, last + 1, 2))
    points = _spread(chart, [(row["month"], row) for row in path], [])
    _thresholds(chart, forecast)
    chart.dots("ahead", points)
    chart.text(points[-1], percent(points[-1][1], 1))
    return chart.svg(
        "The forecast savings rate and its range, month by month. The table below has the figures."
    )


def odds(forecast: Row) -> Markup:
    """One bar: the chance of a loss, of neither, and of a payment."""
    loss, gain = 100 * forecast["chance_of_losses"], 100 * forecast["chance_of_savings"]
    return Markup(
        '<svg class="odds" aria-hidden="true"><rect class="outer" width="100%" height="100%"/>'
        f'<rect class="gain" width="{gain:.1f}%" height="100%"/>'
        f'<rect class="loss" x="{100 - loss:.1f}%" width="{loss:.1f}%" height="100%"/></svg>'
    )


def _levels(forecast: Row) -> list[float]:
    """The MSR, and the MLR where the ACO can owe."""
    msr = forecast["minimum_savings_rate"]
    return [] if msr is None else [msr, -msr] if forecast["chance_of_losses"] else [msr]


def _ticks(rows: Sequence[Row], actual: list[float], forecast: Row) -> list[float]:
    values = [0.0, *actual, *_levels(forecast), *(row[name] for row in rows for name in _RANGE)]
    return round_ticks(min(values), max(values), 0.01, most=6)


def _thresholds(chart: Chart, forecast: Row) -> None:
    for rate in _levels(forecast):
        chart.level("threshold", *chart.span, rate)


def _spread(chart: Chart, rows: Sequence[tuple[float, Row]], start: list[Point]) -> list[Point]:
    """Draw the 80% and 50% ranges, widening from `start`, and give the central points."""
    middle = [(at, row["savings_rate"]) for at, row in rows]
    # One range with nothing to widen from is drawn as a column.
    edges = rows if start or len(rows) > 1 else [(rows[0][0] + side, rows[0][1]) for side in (-0.2, 0.2)]
    for kind, share in (("outer", 1.0), ("inner", _HALF)):
        lows, highs = (
            [
                *start,
                *((at, row["savings_rate"] + share * (row[end] - row["savings_rate"])) for at, row in edges),
            ]
            for end in ("savings_rate_low", "savings_rate_high")
        )
        chart.band(kind, lows, highs)
    chart.line("ahead", [*start, *middle])
    return middle
