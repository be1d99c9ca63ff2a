"""Which years are open, and how far each one's claims reach. The input alone decides, never today's date."""

import polars as pl

from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.forecast.terms import HELD, LAST_MONTH, month_of
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY

c = pl.col
_YEAR = ["aco_id", "performance_year"]
CALENDAR_YEAR = ["aco_id", "calendar_year"]
# A handful of people can go months with no claim. This many person-months cannot.
TELLING_MONTHS = 300
# A month's last loads may fall on a Friday, a few days short of its end.
_SLACK = pl.duration(days=4)


def claims_reach(claims: Claims) -> pl.DataFrame:
    """For each ACO and calendar year with claims: its whole months of loads, and its months of service."""
    loaded = c("load_month").clip(1, LAST_MONTH)
    found = (
        claims["claim_lags"]
        .filter(c("expenditure") > 0)
        .group_by(CALENDAR_YEAR)
        .agg(
            last_served=c("service_month").max(),
            last_loaded=loaded.max(),
            loads=loaded.drop_nulls().n_unique(),
        )
    )
    dates = (
        claims["truncated_expenditures"]
        .group_by(CALENDAR_YEAR)
        .agg(c("data_through", "run_out_end", "assigned_beneficiaries").max())
    )
    reached = (month_of(c("data_through") + _SLACK, c("calendar_year")) - 1).clip(0, LAST_MONTH)
    run_out = holds(c("data_through") >= c("run_out_end"))
    # Claims loaded in bulk, or dated only by a few deliveries, say nothing of their lag.
    is_monthly = c("loads") * 2 > c("last_served")
    stops_short = (12 - c("last_served")) * c("assigned_beneficiaries") >= TELLING_MONTHS
    month = (
        pl.when(run_out)
        .then(LAST_MONTH)
        .when(is_monthly)
        .then(pl.min_horizontal(reached, "last_loaded"))
        .when(c("last_served") < 12)
        .then(pl.min_horizontal(reached, c("last_served") + 1))
        .otherwise(pl.coalesce(reached, LAST_MONTH))
    )
    month = pl.when(c("data_through").is_null() & stops_short).then("last_served").otherwise(month)
    return found.join(dates, on=CALENDAR_YEAR).select(
        *CALENDAR_YEAR,
        months_loaded=month.cast(pl.Int64),
        months_served=pl.min_horizontal(month, "last_served").cast(pl.Int64),
        is_monthly=is_monthly,
        is_partial=holds(c("data_through") < c("run_out_end")) | holds(stops_short),
    )


def find_open_years(
    years: pl.DataFrame, populations: pl.DataFrame, reach: pl.DataFrame, tables: Tables
) -> pl.DataFrame:
    """The keys of the years that CMS has not settled and that the input cannot settle either."""
    present = (c("person_years") != 0).fill_null(c("person_years").is_null())

    def lacks(figure: str) -> pl.Expr:
        return (present & c(figure).is_null()).any()

    figures = (
        populations.filter(period="PY")
        .group_by(KEY)
        .agg(
            no_spending=c("per_capita_expenditure").is_null().all(),
            lacks_spending=lacks("per_capita_expenditure"),
            lacks_supplied=lacks("supplied_per_capita_expenditure"),
            lacks_growth=lacks("national_per_capita") | lacks("regional_per_capita"),
        )
    )
    partial = reach.select("aco_id", "is_partial", performance_year="calendar_year")
    rows = years.join(figures, on=KEY).join(partial, on=_YEAR, how="left")

    def among(other: pl.DataFrame) -> pl.Expr:
        return pl.struct(_YEAR).is_in(other.select(_YEAR).to_struct().implode())

    facts, quarters = tables["report_facts"], tables["expenditure_reports"].drop_nulls("quarter")
    untotalled = c("supplied_total_expenditure").is_null()
    under_way = holds(c("is_partial")) & untotalled & c("lacks_supplied")
    blank = untotalled & c("no_spending") & c("is_partial").is_null()
    year = c("performance_year")
    latest = year.filter(~blank & ~under_way).max()
    # A bare row is the year to come only if no ACO has a result for it. Otherwise its figures were left out.
    to_come = (
        blank
        & (holds(year > latest) | latest.is_null())
        & holds(year > year.filter(~blank).min().over("aco_id"))
        & c("notification_date").is_null()
    )
    awaited = (
        among(facts.filter(settled=False))
        | among(quarters)
        | among(tables["forecast_assumptions"])
        | (holds(year + 1 == year.filter(under_way).min().over("aco_id")) & c("notification_date").is_null())
    )
    lacking = (untotalled & c("lacks_spending")) | (
        c("supplied_total_benchmark").is_null() & c("lacks_growth")
    )
    is_settled = c("from_results") | among(facts.filter(settled=True))
    is_open = (under_way | to_come | (awaited & lacking)) & ~is_settled
    if HELD in tables:
        is_open |= among(tables[HELD])
    return rows.filter(is_open, c("months") <= 12).select(KEY).sort(KEY)
