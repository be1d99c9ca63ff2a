"""A what-if's changes, made to the tables and claim totals that the formulas read."""

from collections.abc import Collection, Mapping
from typing import Any

import polars as pl

from mssp.errors import InputError
from mssp.formulas.determination.relief import RELIEF_SHARE
from mssp.formulas.engine import Engine
from mssp.formulas.forecast.scenarios import with_settings
from mssp.formulas.quality.scenarios import with_floor, with_rate
from mssp.formulas.sheets.rules import dormant_rows
from mssp.formulas.years.agreements import REGIONAL_METHODS
from mssp.questions.what_if.settings import (
    MEASURE,
    OF_AGREEMENT,
    OF_FORECAST,
    OF_YEAR,
    PARAMETER_SEEDS,
    is_measure,
    track_terms,
)
from mssp.schemas.common import KEY

c = pl.col
_HCC_SCORES = ("hcc_score", "new_hcc_score", "continuing_hcc_score")
_ADJUSTMENTS = (
    "regional_round",
    "regional_adjustment",
    "prior_savings_",
    "health_equity_",
    "by3_",
    "lis_",
    "positive_",
)
# A supplied figure, and how the names begin that act only through it.
_MASKED = {
    "total_benchmark": ("risk_", "regional_", "acpt_", *_ADJUSTMENTS),
    "adjusted_type_benchmark": _ADJUSTMENTS,
    "prior_savings_adjustment": ("prior_savings_share", "prior_savings_cap_share"),
    "regional_adjustment": ("regional_round", "by3_", "positive_"),
    "risk_ratio": ("risk_",),
    "three_way_growth": ("acpt_",),
}
_HELD_STILL = (
    "The benchmark is held still. In truth the ACO's spending is part of its region's, so the "
    "benchmark would follow it a little, and the amount would move less."
)


def acts_through_benchmark(name: str) -> bool:
    return name in OF_FORECAST or name.startswith(_MASKED["total_benchmark"])


class Scenario:
    """The baseline's input with some values changed. `caveats` says what the change could not carry with it."""

    def __init__(self, baseline: Engine, row: pl.DataFrame, values: Mapping[str, Any]) -> None:
        self.row, self.facts, self.values = row, row.row(0, named=True), values
        self.by_type = baseline.settlement.by_type.join(row.select(KEY), on=KEY, how="semi")
        self.tables, self.claims = dict(baseline.plan.tables), dict(baseline.claims)
        self.caveats: list[str] = []
        listed = baseline.settlement.notes.join(row.select(KEY), on=KEY, how="semi").drop_nulls("assumption")
        self.assumed = dict(listed.select("assumption", "value").rows())
        # A relative change supplies figures, which would silence the assumptions that they were scaled from.
        is_scaled = bool(values.get("spending")) and values.get("total_expenditure") is None
        of_totals = is_scaled & ~c("topic").is_in(["year", "msr", "quality", "determination"])
        self.inherited = listed.filter(
            of_totals | (c("topic") == "report"), ~c("assumption").is_in(list(values))
        )
        # CMS's report is of the baseline, so a scenario that differs from it is no disagreement.
        self.tables["report_figures"] = self.tables["report_figures"].clear()
        self._refuse_what_cannot_act()

    def apply(self) -> None:
        facts, values = self.facts, self.values
        self._set("performance_years", self._this_period, self._year_cells())
        this_agreement = (c("aco_id") == facts["aco_id"]) & (c("start_date") == facts["agreement_start"])
        self._set("agreements", this_agreement, _among(values, OF_AGREEMENT))
        self._set_rules()
        if change := values.get("risk_scores"):
            scaled = {score: c(score) * (1 + change) for score in _HCC_SCORES}
            in_year = self._this_period & (c("period") == "PY")
            self._set("populations", in_year, scaled)
            self.claims["truncated_expenditures"] = _set(
                self.claims["truncated_expenditures"], in_year, scaled
            )
        if change := values.get("spending"):
            self._move_region(change)
        elif values.get("total_expenditure") and facts["method"] in REGIONAL_METHODS:
            self.caveats.append(_HELD_STILL)
        self._set_forecast()
        self._set_quality()

    @property
    def _this_period(self) -> pl.Expr:
        facts = self.facts
        this_year = (c("aco_id") == facts["aco_id"]) & (c("performance_year") == facts["performance_year"])
        # A blank period_start means January, except for an ACO whose only period began in July.
        month = facts["period_start"].month
        if month != 1 and self.tables["performance_years"].filter(this_year).height == 1:
            return this_year
        return this_year & (c("period_start").dt.month().fill_null(1) == month)

    def _set(self, table: str, rows: pl.Expr, cells: Mapping[str, Any]) -> None:
        self.tables[table] = _set(self.tables[table], rows, cells)

    def _refuse_what_cannot_act(self) -> None:
        """An answer equal to the baseline would pass for a result."""
        for figure, beginnings in _MASKED.items():
            idle = [name for name in self.values if name.startswith(beginnings)]
            supplied = self.by_type.get_column(f"supplied_{figure}", default=pl.Series([None])).count()
            if idle and self.values.get(figure, supplied or None) is not None:
                article = "an" if figure.startswith("a") else "a"
                raise InputError(
                    f"{idle[0]} cannot move {article} {figure} that was supplied. Set total_benchmark instead."
                )
        for name in _among(self.values, OF_FORECAST):
            if name not in self.assumed and not (name == "acpt_growth" and "acpt_on_file" in self.assumed):
                why = "this forecast does not assume it" if self.facts["is_open"] else "the year is not open"
                raise InputError(
                    f"{name} cannot move anything, since {why}. `mssp forecast` lists what is assumed."
                )
        if "quality_score" in self.values and any(map(is_measure, self.values)):
            raise InputError("quality_score would mask a measure's rate. Set one or the other.")

    def _year_cells(self) -> dict[str, Any]:
        """The changes to performance_years, with the supplied figures that they would leave stale."""
        facts, values, cells = self.facts, self.values, dict[str, Any]()
        if "msr_election" in values or values.get("track", facts["track"]) != facts["track"]:
            cells["minimum_savings_rate"] = None
        restated = any(name.startswith("disaster_") for name in values)
        if restated or facts["supplied_disaster_relief"] is not None:
            share = None if restated else self.row.select(RELIEF_SHARE).item()
            cells |= {"disaster_relief": None, "disaster_relief_share": share}
        cells |= _among(values, OF_YEAR)
        if values.get("spending"):
            spent = facts["total_expenditure"]
            if facts["supplied_total_expenditure"] is None and cells.get("person_years"):
                spent *= cells["person_years"] / facts["person_years"]
            spent = cells.get("total_expenditure") or spent
            cells["total_expenditure"] = spent * (1 + values["spending"])
        return cells

    def _set_rules(self) -> None:
        values, tables = self.values, self.tables
        for seed in PARAMETER_SEEDS:
            # A rule that is only proposed has no row in force, and takes the proposal's dates.
            proposed = dormant_rows(tables, seed).filter(~c("name").is_in(tables[seed]["name"].implode()))
            tables[seed] = pl.concat([tables[seed], proposed.filter(c("name").is_in(list(values)))])
            for name in set(values) & set(tables[seed]["name"]):
                self._set(
                    seed, c("name") == name, {"value": values[name], "origin": "supplied", "basis": None}
                )
        if "acpt_weight" in values:
            self._set("acpt", pl.lit(True), {"weight": None})
        if terms := _among(values, track_terms()):
            this_track = c("track") == values.get("track", self.facts["track"])
            self._set("tracks", this_track, terms | {"origin": "supplied"})

    def _set_forecast(self) -> None:
        facts, settings = self.facts, _among(self.values, OF_FORECAST)
        if (change := self.values.get("risk_scores")) and "hcc_ratio" in self.assumed:
            settings["hcc_ratio"] = settings.get("hcc_ratio", float(self.assumed["hcc_ratio"])) * (1 + change)
        if settings:
            self.tables = with_settings(self.tables, facts["aco_id"], facts["performance_year"], settings)

    def _set_quality(self) -> None:
        key = self.row.select(KEY).row(0)
        if self.values.get("quality_score") is not None:
            self.tables, caveats = with_floor(self.tables, key)
            self.caveats += caveats
        for name in filter(is_measure, self.values):
            self.tables, caveats = with_rate(self.tables, key, name.removeprefix(MEASURE), self.values[name])
            self.caveats += caveats

    def _move_region(self, change: float) -> None:
        """The region includes the ACO's own beneficiaries (425.601(c)(1), 425.654), at a risk score of 1."""
        if self.facts["method"] not in REGIONAL_METHODS:
            return
        moved = c("py_market_share") * c("py_per_capita_expenditure") * change / c("py_hcc_score")
        types = self.by_type.filter(c("py_person_years") > 0).select(
            *KEY,
            "enrollment_type",
            period=pl.lit("PY"),
            regional_per_capita=c("py_regional_per_capita") + moved,
            regional_growth=c("supplied_regional_growth") * (1 + moved / c("py_regional_per_capita")),
            is_fixed=pl.any_horizontal(
                c(
                    "supplied_total_benchmark", "supplied_two_way_growth", "supplied_three_way_growth"
                ).is_not_null()
            ),
        )
        is_fixed = types["is_fixed"].any() or self.values.get("total_benchmark") is not None
        if types.is_empty() or is_fixed or types["regional_per_capita"].has_nulls():
            self.caveats.append(_HELD_STILL)
            return
        for row in types.iter_rows(named=True):
            of_type = self._this_period & (c("enrollment_type") == row["enrollment_type"])
            self._set("benchmark_steps", of_type, _among(row, ["regional_growth"]))
            in_year = of_type & (c("period") == "PY")
            if self.tables["populations"].filter(in_year).is_empty():
                added = pl.DataFrame([_among(row, (*KEY, "period", "enrollment_type"))])
                self.tables["populations"] = pl.concat(
                    [self.tables["populations"], added], how="diagonal_relaxed"
                )
            self._set("populations", in_year, _among(row, ["regional_per_capita"]))


def _among(values: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name in names}


def _set(frame: pl.DataFrame, rows: pl.Expr, cells: Mapping[str, Any]) -> pl.DataFrame:
    return frame.with_columns(
        pl.when(rows)
        .then(value if isinstance(value, pl.Expr) else pl.lit(value))
        .otherwise(name)
        .cast(frame.schema[name])
        .alias(name)
        for name, value in cells.items()
    )
