"""An ACO-year as it was published, and beside it as it would be."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import InputError, MsspError
from mssp.formulas import outputs
from mssp.formulas.engine import Engine, Plan
from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.forecast.odds import ODDS, odds_of
from mssp.formulas.forecast.scenarios import coming_year, holding
from mssp.formulas.sheets.citations import BASIC
from mssp.formulas.sheets.rules import Tables, rule_sets, with_rule_sets
from mssp.formulas.years.agreements import resolve_agreements
from mssp.formulas.years.shape import tracks_open
from mssp.output.tables import one_year, read_snapshot, read_table, shaped
from mssp.questions.what_if.changes import Scenario, acts_through_benchmark
from mssp.questions.what_if.settings import parse_changes, parse_rule_sets
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import KEY

c = pl.col
_PER_ACO = (
    "performance_years",
    "populations",
    "quality_measures",
    "quality_rates",
    "quality_reporting",
    "aco_counties",
)
_GROWN = "A coming year's benchmark is the last one grown, and is not built from its parts."


@dataclass(frozen=True)
class WhatIf:
    """Two rows of `determinations`, unrounded, with the scenario's `benchmarks` row beside the baseline's."""

    baseline: pl.DataFrame
    scenario: pl.DataFrame
    baseline_benchmark: pl.DataFrame
    scenario_benchmark: pl.DataFrame
    # For an open or coming year: the baseline's row, then the scenario's.
    odds: pl.DataFrame | None = None


class Subject:
    """An ACO-year, with only the input that bears on it."""

    def __init__(
        self,
        tables: Tables,
        claims: Claims,
        aco_id: str,
        year: int,
        half: int | None,
        forecasts: pl.DataFrame | None = None,
    ) -> None:
        """`forecasts` are the published ones, which hold what an open year learnt from other ACOs."""
        aco_id = aco_id.strip().upper()
        family = _family(resolve_agreements(tables), aco_id)
        tables = {**tables, **{name: tables[name].filter(c("aco_id").is_in(family)) for name in _PER_ACO}}
        self.forecast: dict[str, Any] | None = None
        if forecasts is not None:
            forecasts = forecasts.filter(c("aco_id").is_in(family))
            tables = holding(tables, forecasts)
        self.engine = Engine(Plan(tables), claims)
        self.basic_starts = self.engine.plan.years.table.filter(c("track").is_in(BASIC), aco_id=aco_id)[
            "agreement_start"
        ]
        if forecasts is not None and (own := forecasts.filter(aco_id=aco_id, performance_year=year)).height:
            self.forecast = own.row(0, named=True)
            if not self.forecast["is_open"]:
                self.engine = Engine(Plan(coming_year(self.engine.outlook, own)), with_claim_totals({}))
        rows = one_year(self.engine.settlement.table, aco_id, year, half)
        if rows.height > 1:
            raise MsspError(
                f"{aco_id} has two performance years in {year}. Choose one with --half 1 or --half 2."
            )
        self.baseline = self._as_forecast(_determined(rows))
        self.facts = rows.row(0, named=True)

    def what_if(self, changes: Mapping[str, object], rules: Collection[str] = ()) -> WhatIf:
        scenario = _determined(self._settle(parse_changes(changes), parse_rule_sets(rules)))
        pair = (self.baseline, scenario)
        before, after = (shaped("determinations", outputs.determinations(row)) for row in pair)
        benchmark_before, benchmark_after = (shaped("benchmarks", outputs.benchmarks(row)) for row in pair)
        return WhatIf(
            before,
            after,
            benchmark_before,
            benchmark_after,
            self._odds(pl.concat(pair, how="diagonal_relaxed")),
        )

    def compare_tracks(self, changes: Mapping[str, object], rules: Collection[str] = ()) -> pl.DataFrame:
        """A row of `determinations` per track that the agreement could be in. One that lacks an input says so."""
        facts, values, names = self.facts, parse_changes(changes), parse_rule_sets(rules)
        assumed = facts["msr_election"] is None and "msr_election" not in values
        election = {"msr_election": "variable"} if assumed else {}
        tracks = tracks_open(
            self.engine.plan.tables,
            facts["agreement_start"],
            facts["period_start"],
            (self.basic_starts < facts["agreement_start"]).any(),
        )
        rows = pl.concat(
            (
                self._settle(values | {"track": track} | ({} if track == facts["track"] else election), names)
                for track in tracks
            ),
            how="diagonal_relaxed",
        )
        elects = (
            c("msr_basis").is_not_null()
            & c("max_loss_rate").is_not_null()
            & (c("track") != facts["track"])
            & assumed
        )
        caveat = pl.when(elects).then(pl.lit("No MSR election is on file, so the variable one is assumed."))
        rows = rows.with_columns(
            reason=pl.coalesce("reason", c("problems").list.join("; ")),
            status=pl.when(elects & (c("status") == "final")).then(pl.lit("estimate")).otherwise("status"),
            caveats=pl.concat_list("caveats", caveat).list.drop_nulls().list.join(" ").replace("", None),
        )
        odds = self._odds(rows)
        return shaped("determinations", rows).hstack([] if odds is None else odds)

    def _odds(self, rows: pl.DataFrame) -> pl.DataFrame | None:
        return odds_of(rows, self.forecast["savings_rate_sd"]).select(ODDS) if self.forecast else None

    def _as_forecast(self, row: pl.DataFrame) -> pl.DataFrame:
        """A coming year is settled on supplied totals, which must not pass for facts."""
        if not self.forecast or self.forecast["is_open"]:
            return row
        caveats = pl.concat_list("caveats", pl.lit(self.forecast["caveats"], pl.String)).list.drop_nulls()
        return row.with_columns(status=pl.lit("provisional"), caveats=caveats)

    def _settle(self, values: Mapping[str, Any], rules: Collection[str]) -> pl.DataFrame:
        is_coming = self.forecast is not None and not self.forecast["is_open"]
        if is_coming and (idle := [name for name in values if acts_through_benchmark(name)]):
            raise InputError(
                f"{idle[0]} cannot move anything. {_GROWN} Set total_benchmark or spending instead."
            )
        facts, scenario = self.facts, Scenario(self.engine, self.baseline, values)
        if rules:
            scenario.caveats += (
                [f"{_GROWN} So rules about the benchmark are not applied."] if is_coming else []
            )
            scenario.tables = with_rule_sets(
                scenario.tables, [*rules, *rule_sets(scenario.tables, dormant=False)]
            )
        scenario.apply()
        settlement = Engine(Plan(scenario.tables), scenario.claims).settlement
        row = settlement.table.join(self.baseline.select(KEY), on=KEY, how="semi")
        # The scenario words its own assumptions afresh, but cannot know what its spending was forecast from.
        restated = settlement.notes.filter(c("kind") != "provisional")
        inherited = scenario.inherited.join(
            restated, on=[*KEY, "assumption"], how="anti", maintain_order="left"
        )
        if row.is_empty():
            raise InputError("With that termination_date the year is not reconciled at all.")
        guarded = pl.all_horizontal("supplied_guardrail", c("supplied_total_benchmark").is_not_null())
        if row.select(guarded & (c("savings") > max(0, facts["savings"]))).item():
            raise InputError(
                "The supplied total_benchmark is the guardrail's, and savings would be measured against a lower "
                "one. Set total_benchmark to that, and guardrail to false."
            )
        kept = facts["supplied_quality_standard"]
        if (
            kept
            and "quality_score" in values
            and "quality_standard" not in values
            and not facts["score_scales_sharing"]
        ):
            scenario.caveats.append(
                f"The quality standard stays `{kept}`, as supplied, whatever the score. Set quality_standard too."
            )
        added = pl.lit([*inherited["message"], *scenario.caveats], pl.List(pl.String))
        caveats = pl.concat_list("caveats", added).list.unique(maintain_order=True)
        statuses = {row["status"].item(), *inherited["kind"]}
        status = next(status for status in ("provisional", "estimate", "final") if status in statuses)
        return self._as_forecast(row.with_columns(caveats=caveats, status=pl.lit(status)))


def published_subject(aco_id: str, year: int, out: Path, half: int | None) -> Subject:
    tables, claims = (read_snapshot(out, part) for part in ("tables", "claims"))
    forecasts = read_table("forecasts", out, missing_ok=True)
    return Subject(with_rules(tables), with_claim_totals(claims), aco_id, year, half, forecasts)


def _family(agreements: pl.DataFrame, aco_id: str) -> list[str]:
    """The ACO and every predecessor whose years can reach it."""
    family = [aco_id]
    for member in family:
        family += set(agreements.filter(aco_id=member)["predecessor_aco_id"].drop_nulls()) - set(family)
    return family


def _determined(row: pl.DataFrame) -> pl.DataFrame:
    if row["amount"].is_null().any():
        raise InputError(row["problems"].explode())
    return row
