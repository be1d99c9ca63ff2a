"""The index: every ACO with its latest result and forecast, the program's totals, and every statement."""

from collections.abc import Mapping, Sequence

import polars as pl
from markupsafe import Markup

from mssp.reports.aco.history import over_years
from mssp.reports.aco.page import Standing
from mssp.reports.aco.peers import FEWEST_PEERS
from mssp.reports.charts import round_ticks, tick_percent
from mssp.reports.comparison import audits, in_results_files, match_rates
from mssp.reports.figures import percent, year_label
from mssp.reports.names import aco_path, statement_path
from mssp.reports.pages import template
from mssp.reports.published import Published, Row, key_of
from mssp.schemas.common import KEY, TRACKS

c = pl.col
_PAID, _OWED = c("amount").filter(c("amount") > 0), c("amount").filter(c("amount") < 0)
_PERCENTILES = (10, 25, 50, 75, 90)


def render_index(published: Published, acos: Sequence[Standing], about: Mapping[str, str]) -> str:
    tables = published.tables
    program = in_results_files(tables)
    closed = [year["amount"] for aco in acos for year in aco.closed]
    undetermined = tables["undetermined"].sort(*KEY, "cause").group_by(KEY, maintain_order=True).agg("cause")
    matches = program.select(*KEY, "matches").rows_by_key(KEY, unique=True)
    determined = {key_of(year) for aco in acos for year in aco.years}
    return template("index.html").render(
        about=about,
        # Those that are still in the program come first.
        acos=[(aco, aco_path(aco.aco_id)) for aco in sorted(acos, key=_last_year, reverse=True)],
        has_forecasts=any(aco.forecasts for aco in acos),
        years=[(year, matches.get(key_of(year), (None,))[0]) for aco in acos for year in aco.years],
        paid=[amount for amount in closed if amount > 0],
        owed=[amount for amount in closed if amount < 0],
        not_final=tables["determinations"].filter(c("status") != "final").height,
        portfolio=[row for row in published.all("forecast_totals") if row["acos"] > 1],
        program=_program(program),
        rates=_rates(program),
        match_rates=match_rates(tables["cms_comparison"]),
        audits=[
            (row, year_label(row), statement_path(row) if key_of(row) in determined else None)
            for row in audits(tables["cms_comparison"]).iter_rows(named=True)
        ],
        undetermined=[(row, year_label(row)) for row in undetermined.iter_rows(named=True)],
    )


def _last_year(aco: Standing) -> int:
    return aco.years[-1]["performance_year"] if aco.years else 0


def _program(program: pl.DataFrame) -> list[Row]:
    """Each year, latest first, and then its tracks. A year's own row has no track."""
    # A half of 2019 is worked on the whole year's totals, so an ACO with both halves would count twice.
    share = (c("months") / 12).clip(upper_bound=1)
    totals = {
        "acos": c("aco_id").n_unique(),
        "determined": pl.len(),
        "benchmark": (c("total_benchmark") * share).sum(),
        "savings": (c("savings") * share).sum(),
        "paid": _PAID.sum(),
        "owed": -_OWED.sum(),
        "matched": c("matches").sum(),
    }
    levels = (
        program.group_by(by).agg(**totals) for by in (["performance_year"], ["performance_year", "track"])
    )
    order = c("track").replace_strict(TRACKS, range(len(TRACKS)), default=-1, return_dtype=pl.Int8)
    return pl.concat(levels, how="diagonal").sort(-c("performance_year"), order).to_dicts()


def _rates(program: pl.DataFrame) -> Markup | None:
    """The spread of ACOs' savings rates in each year."""
    spread = (c("savings_rate").quantile(share / 100, "linear").alias(str(share)) for share in _PERCENTILES)
    years = program.filter(pl.len().over("performance_year") >= FEWEST_PEERS)
    rows = sorted(years.group_by("performance_year").agg(spread).rows())
    if not rows:
        return None
    rates = [0.0, *(rate for _, *of_year in rows for rate in of_year)]
    chart = over_years(
        rows[0][0], rows[-1][0], round_ticks(min(rates), max(rates), 0.01, 7), tick_percent, 240
    )
    for year, lowest, low, median, high, highest in rows:
        chart.bar("outer", year, highest, 0.5, base=lowest)
        chart.bar("inner", year, high, 0.5, base=low)
        chart.level("median", year - 0.25, year + 0.25, median)
    return chart.svg(
        "Median savings rate: "
        + ", ".join(f"{year} {percent(median, 1)}" for year, _, _, median, _, _ in rows)
    )
