"""What a run determined and forecast, with what that rests on."""

from pathlib import Path

import polars as pl
from rich.console import Group, RenderableType
from rich.table import Table

from mssp.cli.console import plain
from mssp.cli.views.tables import table_of
from mssp.reports.comparison import audits, match_rates
from mssp.reports.figures import chance, counted, money, percent, places_for, year_label
from mssp.reports.notice import amount_range, forecast_money
from mssp.reports.published import Published, Row

c = pl.col
_SHORT_TABLE, _MOST_ASSUMPTIONS = 24, 6
_TABLES = ("determinations", "assumptions", "forecasts", "forecast_totals", "cms_comparison")


def account(out: Path) -> Group:
    return account_of(Published.read(out, *_TABLES))


def account_of(published: Published) -> Group:
    determinations = published.tables["determinations"]
    comparison = published.tables["cms_comparison"]
    provisional = determinations.filter(status="provisional").height
    unfinished = f"{provisional:,} of these {'is' if provisional == 1 else 'are'} provisional, not final."
    return Group(
        *_assumptions(published.all("assumptions")),
        results(determinations),
        *([plain(f"{unfinished}\n")] if provisional else []),
        *_forecasts(published.all("forecasts"), published.all("forecast_totals")),
        *map(plain, (*match_rates(comparison), *_audits(comparison))),
    )


def _assumptions(assumptions: list[Row]) -> list[RenderableType]:
    if not assumptions:
        return []
    rows = (
        (row["aco_id"], year_label(row), money(row["effect"], 0) or "not sized", row["message"])
        for row in assumptions[:_MOST_ASSUMPTIONS]
    )
    rest = len(assumptions) - _MOST_ASSUMPTIONS
    more = f"There are {rest:,} more. " if rest > 1 else "There is one more. " if rest == 1 else ""
    return [
        table_of(("ACO", "Year", ">At stake", "Assumption"), rows, "Assumptions, largest effect first"),
        plain(f"{more}assumptions.csv says what would replace each."),
    ]


def results(determinations: pl.DataFrame) -> Table:
    """Each determination, or each year's totals where there are many."""
    if determinations.height <= _SHORT_TABLE:
        rows = determinations.to_dicts()
        recoups = any(row["net_amount"] not in (None, row["amount"]) for row in rows)
        return table_of(
            ("ACO", "Year", "Track", ">Savings", ">MSR", "Outcome", ">Amount", *[">Net"] * recoups, "Status"),
            (
                (
                    row["aco_id"],
                    year_label(row),
                    row["track"],
                    percent(row["savings_rate"]),
                    percent(row["minimum_savings_rate"]),
                    row["outcome"].removeprefix("shared_"),
                    *(
                        money(row[name], places_for(row["status"]))
                        for name in ("amount", *["net_amount"] * recoups)
                    ),
                    row["status"],
                )
                for row in rows
            ),
        )
    paid, owed = c("amount").filter(c("amount") > 0), c("amount").filter(c("amount") < 0)
    years = determinations.group_by("performance_year").agg(
        pl.len(),
        paid=paid.len(),
        to=paid.sum(),
        owe=owed.len(),
        owed=owed.sum(),
        open=(c("status") != "final").sum(),
    )
    return table_of(
        ("Year", ">ACOs", ">Paid", ">CMS pays", ">Owing", ">ACOs owe", ">Not final"),
        (
            (year, acos, paid, money(to, 0), owe, money(-owed, 0), rest)
            for year, acos, paid, to, owe, owed, rest in sorted(years.rows())
        ),
    )


def _forecasts(forecasts: list[Row], totals: list[Row]) -> list[RenderableType]:
    """ACOs err together, so a year's range is the published total's, and never a sum of theirs."""
    if not forecasts:
        return []
    each = sorted(forecasts, key=lambda row: row["aco_id"]) if len(forecasts) <= _SHORT_TABLE else []
    rows = [
        (
            row["aco_id"],
            row["performance_year"],
            row["basis"],
            forecast_money(row["expected_amount"]) or "unknown",
            amount_range(row),
            chance(row["chance_of_savings"]),
            chance(row["chance_of_losses"]),
        )
        for row in each
    ] + [
        (
            counted(row["acos"], "ACO"),
            row["performance_year"],
            "",
            forecast_money(row["expected_amount"]),
            amount_range(row),
            "",
            chance(row["chance_of_losses"]),
        )
        for row in totals
        if row["acos"] > 1 or not each
    ]
    return [
        table_of(("ACO", "Year", "Basis", ">Expected", ">80% range", ">Payment", ">Loss"), rows, "Forecasts")
    ]


def _audits(comparison: pl.DataFrame) -> list[str]:
    """The run's warnings name the first line that differs in each report."""
    audited = audits(comparison)
    agreeing, compared = audited["figures_agreeing"].sum(), audited["figures_compared"].sum()
    years = counted(audited.height, "ACO-year")
    return (
        [f"{agreeing:,} of {compared:,} figures in CMS's reports agree with ours, in {years}."]
        if compared
        else []
    )
