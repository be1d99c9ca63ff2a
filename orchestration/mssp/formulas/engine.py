"""The formulas in order, each stage computed once and only when asked for."""

from functools import cached_property

import polars as pl

from mssp.formulas import outputs
from mssp.formulas.benchmark.historical_benchmark import historical_benchmarks
from mssp.formulas.comparison.results import compare
from mssp.formulas.determination.settlement import Settlement, settle
from mssp.formulas.expenditures.populations import Claims, build_populations
from mssp.formulas.forecast.evidence import Evidence
from mssp.formulas.forecast.open_years import claims_reach, find_open_years
from mssp.formulas.forecast.outlook import Outlook
from mssp.formulas.forecast.projection import Projected, Projection, all_closed
from mssp.formulas.quality import Quality, score_quality
from mssp.formulas.quality.comparison import compare_quality
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result
from mssp.formulas.years.agreements import resolve_agreements
from mssp.formulas.years.periods import list_periods
from mssp.formulas.years.years import resolve_years, with_period_start


class Plan:
    """What the input tables ask for. The claims models need this much before they can run."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    @cached_property
    def agreements(self) -> pl.DataFrame:
        return resolve_agreements(self.tables)

    @cached_property
    def years(self) -> Result:
        return resolve_years(self.agreements, self.tables)

    @cached_property
    def periods(self) -> pl.DataFrame:
        return list_periods(self.years.table, self.tables)

    @cached_property
    def quality(self) -> Quality:
        return score_quality(self.years.table.drop_nulls("agreement_start"), self.tables)


class Engine:
    def __init__(self, plan: Plan, claims: Claims) -> None:
        self.plan, self.claims = plan, claims

    @cached_property
    def populations(self) -> Result:
        plan = self.plan
        return build_populations(plan.years.table, plan.periods, plan.agreements, self.claims, plan.tables)

    @cached_property
    def _evidence(self) -> Evidence:
        plan, claims = self.plan, self.claims
        return Evidence(plan.years.table, self.populations.table, claims, claims_reach(claims), plan.tables)

    @cached_property
    def _projection(self) -> Projection | None:
        """None where no year is open."""
        plan = self.plan
        keys = find_open_years(plan.years.table, self.populations.table, self._evidence.reach, plan.tables)
        return Projection(keys, self._evidence) if keys.height else None

    @cached_property
    def historical(self) -> Result:
        populations = self._projection.populations if self._projection else self.populations.table
        return historical_benchmarks(self.plan.years.table, populations, self.plan.tables)

    @cached_property
    def _projected(self) -> Projected:
        plan = self.plan

        def settled(frame: pl.DataFrame, quality: pl.DataFrame, notes: pl.DataFrame) -> Settlement:
            return settle(plan.years.table, plan.agreements, frame, quality, notes, plan.tables)

        notes = pl.concat(stage.notes for stage in (plan.years, *self._stages))
        stages = self.historical.table, plan.quality.scores.table, notes
        return self._projection.settle(*stages, settled) if self._projection else all_closed(settled(*stages))

    @property
    def settlement(self) -> Settlement:
        """Every determination. An open year's rests on its forecast."""
        return self._projected.settlement

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook(self.settlement.table, self._projected.forecasts, self.plan.agreements, self._evidence)

    @property
    def projections(self) -> pl.DataFrame:
        return self.outlook.projections

    @cached_property
    def worksheet(self) -> pl.DataFrame:
        return outputs.worksheet(*(stage.worksheet for stage in self._stages), self.settlement.worksheet)

    @cached_property
    def comparison(self) -> pl.DataFrame:
        plan = self.plan
        answers = with_period_start(plan.tables["results_answers"], plan.agreements)
        financial = compare(self.settlement.table, answers)
        quality = compare_quality(plan.years.table, plan.quality, plan.tables)
        return pl.concat([financial, quality.select(financial.columns)])

    @property
    def _stages(self) -> tuple[Result, ...]:
        return self.populations, self.historical, self.plan.quality.scores
