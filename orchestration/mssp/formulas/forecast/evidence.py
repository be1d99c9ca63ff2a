"""What the claims and the reports of a year said of it at some date.

A snapshot is an ACO-year, its months of claims, and the last day on which a report may have come. The current
forecast and every replay are snapshots, and go through the same sheets.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from mssp.formulas.expenditures.gap import measured_gaps
from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.forecast import from_claims, from_reports
from mssp.formulas.forecast.terms import (
    HELD,
    defaults,
    latest_before,
    left_join,
    month_end,
    summed,
    with_defaults,
)
from mssp.formulas.sheets.arithmetic import bounded, ratio
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result, combine, run_sheets
from mssp.schemas.common import ENROLLMENT_TYPES, KEY
from mssp.schemas.forecast import SETTINGS

if TYPE_CHECKING:
    from mssp.formulas.forecast.development import Developer

c = pl.col
_YEAR = c("performance_year")
_ACO_YEAR = ["aco_id", "performance_year"]
_SNAPSHOT = ["snapshot"]
_BY_TYPE = ["snapshot", "enrollment_type"]
_GAP_YEARS = 3
_OF_CLAIMS = (
    "claims_forecast",
    "claims_chance_sd",
    "claims_sd",
    "share_of_year_seen",
    "truncated_share",
    "whole_person_years",
    "spending_so_far",
)
_OF_REPORT = (
    "quarter",
    "report_end",
    "window_is_stated",
    "years_to_carry",
    "report_beneficiaries",
    "report_forecast",
    "report_chance_sd",
    "report_sd",
)
_OF_TYPE = (
    "carried_per_capita",
    "carried_regional_trend",
    "carried_national_trend",
    "carried_person_years",
    "report_market_share",
)


@dataclass(frozen=True)
class Seen:
    # One row per snapshot.
    result: Result
    # One row per snapshot and enrollment type.
    by_type: pl.DataFrame


class Evidence:
    def __init__(
        self,
        years: pl.DataFrame,
        populations: pl.DataFrame,
        claims: Claims,
        reach: pl.DataFrame,
        tables: Tables,
    ) -> None:
        self.years, self.populations, self.claims = years, populations, claims
        self.reach, self.tables = reach, tables

    @cached_property
    def reports(self) -> pl.DataFrame:
        return from_reports.quarterly_reports(self.years.drop_nulls("agreement_start"), self.tables)

    @cached_property
    def _developer(self) -> "Developer":
        # It loads numpy, which an input with no open claims never needs.
        from mssp.formulas.forecast.development import Developer

        return Developer(self.claims, self.reach, self.tables)

    def at(self, snapshots: pl.DataFrame) -> Seen:
        """`snapshots` have the key, months_loaded, months_served, reports_by, is_open and is_current."""
        given = self.tables["forecast_assumptions"].select(
            *_ACO_YEAR, c(column.name for column in SETTINGS).name.prefix("given_")
        )
        rows = (
            snapshots.with_row_index("snapshot")
            .join(self.years.select(*KEY, "track"), on=KEY, how="left", maintain_order="left")
            .join(given, on=_ACO_YEAR, how="left", maintain_order="left")
            .pipe(with_defaults, self.tables)
            .pipe(self._with_usual_growth)
        )
        reported = from_reports.SHEET.run(self._latest_reports(rows))
        of_report = reported.table.with_columns(
            report_growth="usual_growth",
            outside_growth=from_reports.OUTSIDE_GROWTH,
            overlap=from_reports.OVERLAP,
        ).select("snapshot", *_OF_REPORT, "report_growth", "outside_growth", "overlap")
        rows = (
            left_join(rows, of_report.unique("snapshot", keep="first"), _SNAPSHOT)
            .with_columns(usual_growth=pl.coalesce("report_growth", "usual_growth"))
            .with_columns(
                spending_growth=pl.coalesce("given_spending_growth", "usual_growth"),
                threshold_growth=pl.coalesce("given_threshold_growth", "usual_growth"),
            )
            .pipe(self._with_thresholds)
            .pipe(self._with_gap)
        )
        by_kind, listed = self._developed(rows)
        claimed = run_sheets(
            by_kind.join(rows, on="snapshot", maintain_order="left"),
            from_claims.BY_KIND,
            from_claims.WHOLE_YEAR,
        )
        of_claims = claimed.table.with_columns(summed(c("spending_so_far")).over("snapshot"))
        rows = left_join(
            rows, of_claims.select("snapshot", *_OF_CLAIMS).unique("snapshot", keep="first"), _SNAPSHOT
        ).with_columns(
            claims_end=pl.when(c("claims_forecast").is_not_null()).then(month_end(_YEAR, c("months_loaded")))
        )
        by_type = (
            rows.select("snapshot", *KEY)
            .join(
                pl.DataFrame({"enrollment_type": ENROLLMENT_TYPES}), how="cross", maintain_order="left_right"
            )
            .join(listed, on=_BY_TYPE, how="left", maintain_order="left")
            .join(reported.table.select(*_BY_TYPE, *_OF_TYPE), on=_BY_TYPE, how="left", maintain_order="left")
        )
        return Seen(combine(rows, reported, claimed), by_type)

    def _latest_reports(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(self.reports, on=KEY, maintain_order="left_right").filter(
            c("quarter") == c("quarter").filter(c("report_date") <= c("reports_by")).max().over("snapshot")
        )

    def _with_usual_growth(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The latest year's growth in the national figures that the ACO's earlier years use."""
        national = (
            self.populations.join(rows.select("aco_id").unique(), on="aco_id", how="semi")
            .drop_nulls("national_per_capita")
            .sort("period_start")
            .unique(["aco_id", "calendar_year", "enrollment_type"], keep="last")
            .select("aco_id", "calendar_year", "enrollment_type", "national_per_capita")
        )
        growth = (
            national.join(
                national.with_columns(c("calendar_year") + 1), on=national.columns[:3], suffix="_before"
            )
            .sort("enrollment_type")
            .group_by("aco_id", "calendar_year")
            .agg(
                national_growth=summed(c("national_per_capita") / c("national_per_capita_before")) / pl.len()
                - 1
            )
        )
        rows = latest_before(rows, growth, ["aco_id"])
        recent = pl.when(c("calendar_year") >= _YEAR - 2).then(
            bounded(c("national_growth"), *from_reports.GROWTH_BOUNDS)
        )
        return rows.with_columns(usual_growth=pl.coalesce(recent, "default_spending_growth")).drop(
            "calendar_year", "national_growth"
        )

    def _with_thresholds(self, rows: pl.DataFrame) -> pl.DataFrame:
        """An open year's own thresholds, or else the last known ones, grown. A replay never sees its year's."""
        default = defaults(self.tables)
        figures = self.populations.with_columns(
            threshold=pl.coalesce("truncation_threshold", "truncation_threshold_used")
        )
        known = figures.drop_nulls("threshold").sort("period_start")
        known = known.select("aco_id", "calendar_year", "enrollment_type", last_threshold="threshold")
        own = figures.filter(period="PY").select(*KEY, "enrollment_type", "threshold", "completion_factor")
        shipped = c("enrollment_type").replace_strict(
            {name: default[f"threshold_{name}"] for name in ENROLLMENT_TYPES}
        )
        since = pl.coalesce("calendar_year", int(default["threshold_year"]))
        stated = pl.when("is_open").then("threshold")
        by_type = (
            rows.select("snapshot", *KEY, "is_open", "threshold_growth")
            .join(own, on=KEY, maintain_order="left_right")
            .pipe(latest_before, known, ["aco_id", "enrollment_type"])
            .group_by("snapshot")
            .agg(
                thresholds=pl.coalesce(
                    stated,
                    pl.coalesce("last_threshold", shipped) * (1 + c("threshold_growth")) ** (_YEAR - since),
                ),
                thresholds_from=since.filter(stated.is_null()).min(),
                # The most numerous type's. CMS gives one factor for all.
                completion_factor=c("completion_factor").last(),
            )
        )
        return left_join(rows, by_type, _SNAPSHOT)

    def _with_gap(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The ACO's own gap, as a closed year would take it, or else that of all ACOs' earlier years."""
        dollars, factor = (
            c("our_untruncated_expenditure"),
            c("gap_cms_expenditure") / c("gap_our_expenditure"),
        )
        own = (
            self.populations.filter(factor.is_not_null(), dollars > 0, period="PY")
            .group_by(KEY)
            .agg(own_gap=summed(dollars * factor) / summed(dollars))
        )
        others = (
            rows.select(_YEAR.unique())
            .join(
                measured_gaps(self.populations).filter(period="PY"), how="cross", maintain_order="left_right"
            )
            .filter(c("calendar_year").is_between(_YEAR - _GAP_YEARS, _YEAR - 1))
            .group_by(_YEAR)
            .agg(others_gap=ratio(summed(c("cms_expenditure")), summed(c("our_expenditure"))))
        )
        rows = left_join(left_join(rows, own), others, ["performance_year"])
        if HELD in self.tables:
            rows = left_join(rows, self.tables[HELD].select(*_ACO_YEAR, held_gap="gap_to_cms"), _ACO_YEAR)
            rows = rows.with_columns(others_gap=pl.coalesce("held_gap", "others_gap"))
        return rows.with_columns(measured_gap=pl.coalesce("own_gap", "others_gap"))

    def _developed(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        by_kind, by_type = [], []
        listed = self.claims["monthly_person_years"].select("aco_id", performance_year="calendar_year")
        wanted = rows.filter(c("is_current") | (c("months_loaded") > 0)).join(
            listed, on=_ACO_YEAR, how="semi"
        )
        for snapshot in wanted.iter_rows(named=True):
            kinds, types = self._developer.develop(snapshot)
            by_kind += [{"snapshot": snapshot["snapshot"], **row} for row in kinds]
            by_type += [{"snapshot": snapshot["snapshot"], **row} for row in types]
        index = {"snapshot": rows.schema["snapshot"]}
        return (
            pl.DataFrame(by_kind, index | from_claims.DEVELOPED).sort("snapshot", maintain_order=True),
            pl.DataFrame(
                by_type, index | {"enrollment_type": pl.String(), "listed_person_years": pl.Float64()}
            ),
        )
