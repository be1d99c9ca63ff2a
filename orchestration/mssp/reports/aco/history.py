"""An ACO's years as four small charts."""

from collections.abc import Callable, Sequence
from itertools import groupby
from math import ceil

from markupsafe import Markup

from mssp.reports.charts import Chart, round_ticks, tick_percent
from mssp.reports.figures import short_money
from mssp.reports.published import Row

_MOST_LABELS = 7
# So that one or two years do not each fill half a chart.
_LEAST_SPAN = 3


def history_charts(years: Sequence[Row]) -> dict[str, Markup]:
    """A chart is left out where no year has its figure."""
    charts = {
        "spending": _spending(years),
        "rates": _rates(years),
        "amounts": _amounts(years),
        "quality": _quality(years),
    }
    return {name: svg for name, svg in charts.items() if svg}


def position(year: Row) -> float:
    """The halves of 2019 stand to either side of it."""
    half = 0.0 if year["months"] != 6 else 0.25 if year["period_start"].month == 7 else -0.25
    return year["performance_year"] + half


def over_years(
    first: int, last: int, ticks: Sequence[float], label: Callable[[float], str], height: int = 150
) -> Chart:
    margin = max(_LEAST_SPAN - (last - first), 1) / 2
    chart = Chart((first - margin, last + margin), ticks, label, height)
    chart.axis((year, str(year)) for year in range(last, first - 1, -ceil((last - first + 1) / _MOST_LABELS)))
    return chart


def _chart(
    years: Sequence[Row], values: Sequence[float], least: float, label: Callable[[float], str]
) -> Chart:
    ticks = round_ticks(min(values), max(values), least, most=3)
    return over_years(years[0]["performance_year"], years[-1]["performance_year"], ticks, label)


def _series(chart: Chart, kind: str, values: Sequence[tuple[Row, float]]) -> None:
    chart.line(kind, [(position(year), value) for year, value in values])
    for style, alike in groupby(values, lambda pair: _styled(kind, pair[0])):
        chart.dots(style, [(position(year), value) for year, value in alike])


def _styled(kind: str, year: Row) -> str:
    return f"{kind} open" if year["status"] == "provisional" else kind


def _bar(chart: Chart, year: Row, value: float) -> None:
    kind = "gain" if value > 0 else "loss" if value < 0 else "flat"
    chart.bar(_styled(kind, year), position(year), value, _width(year))


def _width(year: Row) -> float:
    return 0.3 if year["months"] == 6 else 0.5


def _spending(years: Sequence[Row]) -> Markup | None:
    # The first year of a 2012 starter has more than twelve months of spending.
    sized = [year for year in years if year["person_years"] and year["months"] <= 12]
    if not sized:
        return None
    benchmark, spent = (
        [(year, year[total] / year["person_years"]) for year in sized]
        for total in ("total_benchmark", "total_expenditure")
    )
    chart = _chart(years, [value for _, value in benchmark + spent], 100, short_money)
    _series(chart, "benchmark", benchmark)
    _series(chart, "actual", spent)
    return chart.svg("Benchmark and spending per person-year. The table below has the totals.")


def _rates(years: Sequence[Row]) -> Markup:
    thresholds = [(year, year["minimum_savings_rate"]) for year in years]
    thresholds += [(year, -msr) for year, msr in thresholds if year["losses_begin_at"] is not None]
    values = [0.0, *(year["savings_rate"] for year in years), *(rate for _, rate in thresholds)]
    chart = _chart(years, values, 0.01, tick_percent)
    for year in years:
        _bar(chart, year, year["savings_rate"])
    for year, rate in thresholds:
        reach = 0.7 * _width(year)
        chart.level("threshold", position(year) - reach, position(year) + reach, rate)
    return chart.svg("Savings rate against the minimum savings rate. The table below has the figures.")


def _amounts(years: Sequence[Row]) -> Markup:
    chart = _chart(years, [0.0, *(year["amount"] for year in years)], 1, short_money)
    for year in years:
        _bar(chart, year, year["amount"])
    return chart.svg("Payments and losses. The table below has the figures.")


def _quality(years: Sequence[Row]) -> Markup | None:
    scores = [(year, year["quality_score"]) for year in years if year["quality_score"] is not None]
    if not scores:
        return None
    chart = _chart(years, [0.7, 1.0, *(score for _, score in scores)], 0.1, tick_percent)
    _series(chart, "actual", scores)
    return chart.svg("Quality score. The table below has the figures.")
