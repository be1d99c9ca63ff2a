"""The published forecasts: of each open year and the year to come, with their odds and their replays."""

from functools import cached_property

import polars as pl

from mssp.formulas.forecast import blend, replay
from mssp.formulas.forecast.coming import as_input, determine_totals, with_terms, years_ahead
from mssp.formulas.forecast.evidence import Evidence
from mssp.formulas.forecast.odds import BENCHMARK, rate_curves, with_odds
from mssp.formulas.forecast.terms import defaults, month_end, with_range
from mssp.schemas.common import KEY

c = pl.col
_YEAR = c("performance_year")
_SIZE = ("total_expenditure", "person_years", "assigned_beneficiaries")
_OF_OPEN_YEARS = {"as_of": pl.Date(), "basis": pl.String()} | dict.fromkeys(
    (*blend.WEIGHTS, "history_per_capita", "gap_to_cms"), pl.Float64()
)


class Outlook:
    def __init__(
        self,
        settled: pl.DataFrame,
        blended: pl.DataFrame | None,
        agreements: pl.DataFrame,
        evidence: Evidence,
    ) -> None:
        """`blended` has the open years' steps, if there are any."""
        self.settled, self.blended, self.agreements = settled, blended, agreements
        self.evidence, self.tables = evidence, evidence.tables

    @cached_property
    def _open(self) -> pl.DataFrame:
        rows = self.settled.filter("is_open", c("amount").is_not_null()).select(
            *KEY,
            *_SIZE,
            "track",
            "is_open",
            "savings_rate_sd",
            "minimum_savings_rate",
            years_ahead=pl.lit(0, pl.Int64),
            total_benchmark=BENCHMARK,
            savings_rate=1 - c("total_expenditure") / BENCHMARK,
        )
        if self.blended is None:
            return rows.hstack(pl.DataFrame(schema=_OF_OPEN_YEARS))
        steps = self.blended.select(
            *KEY,
            as_of=blend.AS_OF,
            basis=blend.BASIS,
            **blend.WEIGHTS,
            history_per_capita=c("forecast_benchmark") * (1 - c("history_rate")),
            gap_to_cms="measured_gap",
        )
        return rows.join(steps, on=KEY, maintain_order="left")

    @cached_property
    def ahead(self) -> pl.DataFrame:
        last_open = self._open.group_by("aco_id").agg(c("as_of").max())
        return (
            years_ahead(self.settled, self.agreements, self.tables)
            .join(last_open, on="aco_id", how="left", maintain_order="left")
            .with_columns(
                as_of=pl.coalesce("as_of", pl.date(_YEAR - c("years_ahead"), 12, 31)),
                is_open=False,
                basis=pl.lit("history"),
                claims_weight=0.0,
                reports_weight=0.0,
                history_weight=1.0,
            )
        )

    @cached_property
    def projections(self) -> pl.DataFrame:
        """Every ACO's open years, and six years after its last."""
        return pl.concat([self._open, self.ahead], how="diagonal").sort(KEY).pipe(with_range)

    @cached_property
    def coming(self) -> pl.DataFrame:
        """The year after the input's latest, for each ACO of that year that has not left."""
        latest = self.settled.select(_YEAR.max()).item() or 0
        rows = self.ahead.filter(c("years_ahead") == 1, _YEAR == latest + 1, ~c("has_left"))
        return with_terms(rows, self.settled, self.tables)

    @cached_property
    def _coming_settled(self) -> pl.DataFrame:
        return determine_totals(as_input(self.coming, self.tables), self.settled)

    @cached_property
    def curves(self) -> pl.DataFrame:
        years = self._coming_settled
        if self.blended is not None:
            years = pl.concat([self.settled.filter("is_open"), years], how="diagonal_relaxed")
        return rate_curves(years)

    @cached_property
    def forecasts(self) -> pl.DataFrame:
        terms = self._coming_settled.select(*KEY, "minimum_savings_rate")
        coming = self.coming.join(terms, on=KEY, how="left")
        rows = pl.concat([self._open, coming], how="diagonal").sort(KEY)
        return with_odds(with_range(rows), self.curves)

    @cached_property
    def totals(self) -> pl.DataFrame:
        # It loads numpy, which a what-if never needs.
        from mssp.formulas.forecast.portfolio import portfolio

        return portfolio(self.forecasts, self.curves, defaults(self.tables)["common_sd"])

    @cached_property
    def _months(self) -> pl.DataFrame:
        if self.blended is None:
            months = dict.fromkeys(("month", "months_loaded", "months_served"), pl.lit(None, pl.Int64))
            return self._open.select(*KEY, **months)
        return replay.open_months(self.blended.join(self._open, on=KEY, how="semi"), self.evidence)

    @cached_property
    def path(self) -> pl.DataFrame:
        """Each open year month by month. Its last row is the forecast itself."""
        last = self.forecasts.join(self._months.select(*KEY, "month"), on=KEY)
        if last.is_empty():
            return last
        earlier = with_odds(replay.path(self._months, self.settled, self.evidence), self.curves)
        last = last.with_columns(as_of=month_end(_YEAR, c("month")))
        return pl.concat([earlier, last], how="diagonal").sort(*KEY, "month")

    @cached_property
    def replays(self) -> pl.DataFrame:
        """Each closed year as it stood at the month that its ACO's latest open year has reached."""
        return self.replays_at(self._months.sort(KEY).unique("aco_id", keep="last"))

    def replays_at(self, months: pl.DataFrame) -> pl.DataFrame:
        return replay.closed_years(months, self.settled, self.evidence)
