"""Open years settled on their forecasts, so that part of a year never meets a whole benchmark."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import polars as pl

from mssp.formulas.benchmark.terms import py_mean, unsupplied
from mssp.formulas.determination.settlement import Settlement
from mssp.formulas.forecast import blend
from mssp.formulas.forecast.evidence import Evidence, Seen
from mssp.formulas.forecast.facts import CARRIED, assume_facts, with_facts
from mssp.formulas.forecast.filling import with_benchmark_stand_ins
from mssp.formulas.forecast.history import from_history, known_rates
from mssp.formulas.forecast.open_years import CALENDAR_YEAR
from mssp.formulas.forecast.people import project_people, with_whole_years
from mssp.formulas.forecast.terms import HELD, HELD_COLUMNS, TYPED, left_join, summed
from mssp.formulas.sheets.arithmetic import holds, ordinarily
from mssp.formulas.sheets.notes import as_notes
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Result, combine
from mssp.schemas.common import KEY

c = pl.col
# Settles a frame like `historical`, with these quality results and these notes of the earlier stages.
Settle = Callable[[pl.DataFrame, pl.DataFrame, pl.DataFrame], Settlement]
# What the claims stage says of months that have not come yet, and of a gap that the forecast applies itself.
_OVERTAKEN = (
    "run_out_incomplete",
    "months_without_claims",
    "claims_omitted",
    "beneficiaries_without_claims",
    "gap_to_cms",
)
# Steps that take a stand-in as though it were supplied, with the step that it comes from.
_STOOD_IN = {
    "total_benchmark": "assumed_total_benchmark",
    "participant_revenue": "assumed_participant_revenue",
}
_OF_SETTLED = (
    "agreement_start",
    "method",
    "person_years",
    "two_way_benchmark",
    "benchmark_before_guardrail",
    "case_mix_benchmark",
    "weight",
    "acpt_weight",
    "acpt_weight_origin",
)


@dataclass(frozen=True)
class Projected:
    settlement: Settlement
    # One row per open year, with every step of the blend.
    forecasts: pl.DataFrame | None


def all_closed(settlement: Settlement) -> Projected:
    table = settlement.table.with_columns(is_open=False, savings_rate_sd=0.0)
    return Projected(replace(settlement, table=table), None)


class Projection:
    def __init__(self, open_years: pl.DataFrame, evidence: Evidence) -> None:
        self.open_years, self.evidence, self.tables = open_years, evidence, evidence.tables

    @cached_property
    def snapshots(self) -> pl.DataFrame:
        """Each open year with all that the input has of it."""
        reach = self.evidence.reach.select(
            "aco_id", "months_loaded", "months_served", performance_year="calendar_year"
        )
        return self.open_years.join(reach, on=KEY[:2], how="left", maintain_order="left").with_columns(
            ordinarily(c("months_loaded", "months_served"), 0, "the year has no claims"),
            reports_by=date.max,
            is_open=True,
            is_current=True,
        )

    @cached_property
    def seen(self) -> Seen:
        return self.evidence.at(self.snapshots)

    @cached_property
    def people(self) -> Result:
        return project_people(self.seen.by_type, self.evidence.years, self.evidence.populations)

    @cached_property
    def populations(self) -> pl.DataFrame:
        return with_whole_years(self.evidence.populations, self.people.table)

    def settle(
        self, historical: pl.DataFrame, quality: pl.DataFrame, notes: pl.DataFrame, settle: Settle
    ) -> Projected:
        """Each round forecasts every ACO's next open year from the round before, which gives its benchmark."""
        filled = self._with_stand_ins(historical)
        facts = self._facts(historical, quality)
        frame = pl.concat(
            [historical.join(self.open_years, on=KEY, how="anti"), filled.table.select(historical.columns)],
        )
        frame = with_facts(frame, facts.table).sort(KEY, maintain_order=True)
        frame = left_join(
            frame, filled.table.select(*TYPED, "assumed_acpt_growth", "relative_spending"), TYPED
        )
        assumed = facts.table.select(*KEY, "assumed_quality_score", "assumed_quality_standard")
        quality = left_join(quality, assumed).with_columns(
            pl.coalesce(name, f"assumed_{name}") for name in ("quality_score", "quality_standard")
        )
        results = [self.seen.result, self.people, filled, facts]
        notes = as_notes(self._not_overtaken(notes), *(result.notes for result in results))
        current = left_join(self.seen.result.table, self._of_benchmark(filled.table)).with_columns(
            round=c("performance_year").rank("dense").over("aco_id")
        )
        blends: list[Result] = []
        for _, rows in current.sort("round", maintain_order=True).group_by("round", maintain_order=True):
            settled = self._marked(settle(frame, quality, notes).table, blends)
            blends.append(blend.SHEET.run(blend_inputs(rows, settled, self.tables)))
            frame, notes = _with_forecast(frame, blends[-1].table), as_notes(notes, blends[-1].notes)
        settlement = settle(frame, quality, notes)
        forecasts = pl.concat(result.table for result in blends).sort(KEY)
        steps = combine(forecasts, *results, *blends).worksheet
        return Projected(
            replace(
                settlement,
                table=self._marked(settlement.table, blends),
                worksheet=pl.concat([steps, _relabelled(settlement.worksheet, steps)]),
            ),
            forecasts,
        )

    def _with_stand_ins(self, historical: pl.DataFrame) -> Result:
        wanted = ("^given_.*$", "^default_.*$", "usual_growth", "years_to_carry")
        seen = self.people.table.select(
            *TYPED,
            "relative_spending",
            "carried_regional_trend",
            "carried_national_trend",
            "report_market_share",
        ).join(self.seen.result.table.select(*KEY, *wanted), on=KEY)
        buildable = (
            (c("unadjusted_benchmark").is_not_null() | ~unsupplied("adjusted_type_benchmark")).any().over(KEY)
        )
        # Benchmark years that are only partly given are a mistake to report, unless the ACO's years go by totals.
        begun = c("by3_per_capita_expenditure").is_not_null().any().over(KEY)
        before = c("period_start").rank("dense").over("aco_id") > 1
        by_totals = (~unsupplied("total_benchmark")).any().over("aco_id")
        # A BY3 that is itself under way would build the benchmark from part of a year.
        short = self.evidence.reach.filter("is_partial", c("months_served") < 12)
        short = (
            self.evidence.populations.filter(c("person_years") > 0, period="BY3")
            .filter(c("supplied_per_capita_expenditure").is_null())
            .join(short, on=CALENDAR_YEAR, how="semi")
        )
        is_whole = ~pl.struct(KEY).is_in(short.select(KEY).to_struct().implode())
        frame = historical.with_columns(
            has_own_benchmark=~before | (is_whole & (buildable | (begun & ~by_totals)))
        )
        return with_benchmark_stand_ins(frame, seen, self.tables)

    def _facts(self, historical: pl.DataFrame, quality: pl.DataFrame) -> Result:
        years = (
            historical.join(self.open_years, on="aco_id", how="semi", maintain_order="left")
            .group_by(KEY, maintain_order=True)
            .agg(
                c("track", "agreement_start", "max_loss_rate", "revenue_limit_rate", *CARRIED[2:]).first(),
                c("supplied_minimum_savings_rate").first(),
                beneficiaries=pl.coalesce(
                    "supplied_assigned_beneficiaries", "py_listed_beneficiaries"
                ).first(),
                whole_years=pl.coalesce(c("supplied_person_years").first(), summed(c("py_person_years"))),
            )
            .pipe(left_join, quality.select(*KEY, *CARRIED[:2], "quality_given"))
            .pipe(with_parameters, self.tables["parameters"], "agreement_start", "half_rate_factor")
        )
        return assume_facts(
            years, self.seen.result.table.select(*KEY, "report_beneficiaries", "default_quality_score")
        )

    def _of_benchmark(self, filled: pl.DataFrame) -> pl.DataFrame:
        people = pl.coalesce("supplied_person_years", c("py_person_years").sum().over(KEY))
        return filled.select(
            *KEY,
            "benchmark_sd",
            "growth_error",
            benchmark_is_assumed=unsupplied("total_benchmark") & ~c("has_own_benchmark"),
            benchmark_is_built=unsupplied("total_benchmark") & c("has_own_benchmark"),
            stated_per_capita=pl.coalesce(
                c("supplied_total_expenditure") / people, py_mean(c("py_per_capita_expenditure"))
            ),
        ).unique(KEY, keep="first")

    def _not_overtaken(self, notes: pl.DataFrame) -> pl.DataFrame:
        overtaken = holds(c("assumption").is_in(_OVERTAKEN)) & (c("topic") == "expenditure")
        rows = left_join(notes, self.open_years.with_columns(_is_open=True))
        return rows.filter(~(overtaken & c("_is_open").is_not_null())).drop("_is_open")

    def _marked(self, settled: pl.DataFrame, blends: list[Result]) -> pl.DataFrame:
        errors = pl.concat(
            [
                self.open_years.with_columns(forecast_sd=pl.lit(None, pl.Float64)),
                *(result.table.select(*KEY, "forecast_sd") for result in blends),
            ]
        ).unique(KEY, keep="last")
        rows = left_join(settled, errors.select(*KEY, is_open=True, savings_rate_sd="forecast_sd"))
        return rows.with_columns(
            is_open=holds(c("is_open")),
            savings_rate_sd=pl.when("is_open").then("savings_rate_sd").otherwise(0.0),
        )


def blend_inputs(rows: pl.DataFrame, settled: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Snapshots with their evidence, joined to their benchmark and their history."""
    benchmarks = settled.select(
        *KEY,
        *_OF_SETTLED,
        beneficiaries=pl.coalesce("assigned_beneficiaries", "person_years"),
        benchmark_per_capita=pl.coalesce(
            c("supplied_total_benchmark") / c("person_years"), "benchmark_before_guardrail"
        ),
    )
    rows = left_join(rows, benchmarks).with_columns(fit_year="performance_year")
    kept = pl.DataFrame(
        schema={"aco_id": pl.String, "performance_year": pl.Int64} | dict.fromkeys(HELD_COLUMNS, pl.Float64)
    )
    held = tables.get(HELD, kept).select(*KEY[:2], c(HELD_COLUMNS).name.prefix("held_"))
    return from_history(left_join(rows, held, KEY[:2]), known_rates(settled), tables)


def _with_forecast(frame: pl.DataFrame, forecasts: pl.DataFrame) -> pl.DataFrame:
    rows = left_join(frame, forecasts.select(*KEY, "forecast_per_capita", "assumed_total_benchmark"))
    return rows.with_columns(
        pl.coalesce("py_per_capita_expenditure", c("forecast_per_capita") * c("relative_spending")),
        pl.coalesce("supplied_total_benchmark", "assumed_total_benchmark"),
    ).select(frame.columns)


def _relabelled(worksheet: pl.LazyFrame, steps: pl.LazyFrame) -> pl.LazyFrame:
    sources = pl.LazyFrame({"step": list(_STOOD_IN), "_source": list(_STOOD_IN.values())})
    stood_in = steps.select(*KEY, _source="step").join(sources, on="_source")
    return (
        worksheet.join(stood_in, on=[*KEY, "step"], how="left")
        .with_columns(
            formula=pl.coalesce("_source", "formula"),
            origin=pl.when(c("_source").is_null()).then("origin").otherwise(pl.lit("computed")),
        )
        .drop("_source")
    )
