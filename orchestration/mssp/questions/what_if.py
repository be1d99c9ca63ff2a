"""What-if: one ACO-year again, through the same formulas, with some inputs or rule values changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import InputError, MsspError
from mssp.formulas import outputs
from mssp.formulas.determination.relief import RELIEF_SHARE
from mssp.formulas.engine import Engine, Plan
from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.sheets.rules import Tables
from mssp.output.tables import one_year, read_snapshot, shaped
from mssp.readers.layers import with_rules
from mssp.readers.seeds import parameter_columns, seed_tables
from mssp.readers.tables.grids import Grid
from mssp.readers.tables.values import parse_column
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import KEY
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS
from mssp.schemas.table import Column

c = pl.col
_RELATIVE = {
    "spending": Column("spending", "number", "Change in spending, such as -2%.", minimum=-0.9, maximum=0.9),
    "risk_scores": Column(
        "risk_scores", "number", "Change in HCC scores, such as +1%.", minimum=-0.5, maximum=0.5
    ),
}
_OF_YEAR = {
    column.name: column for column in PERFORMANCE_YEARS.columns if column.name not in (*KEY, "reconciled")
}
_OF_AGREEMENT = {
    column.name: column
    for column in AGREEMENTS.columns
    if column.name in ("msr_election", "regional_round", "termination_date", "terminated_by")
}
_PARAMETER_SEEDS = ("parameters", "quality_parameters")
_THROUGH_THE_BENCHMARK = ("risk_", "regional_", "prior_savings_", "acpt_", "health_equity_", "by3_", "lis_")
_HCC_SCORES = ("hcc_score", "new_hcc_score", "continuing_hcc_score")
_PER_ACO = ("performance_years", "populations", "quality_measures", "quality_reporting", "aco_counties")


@dataclass(frozen=True)
class WhatIf:
    """Two rows of `determinations`, unrounded, with the scenario's `benchmarks` row beside the baseline's."""

    baseline: pl.DataFrame
    scenario: pl.DataFrame
    baseline_benchmark: pl.DataFrame
    scenario_benchmark: pl.DataFrame


class Subject:
    """An ACO-year, with only the input that bears on it."""

    def __init__(self, tables: Tables, claims: Claims, aco_id: str, year: int, half: int | None) -> None:
        plan = Plan(tables)
        family = _family(plan.agreements, aco_id.strip().upper())
        self.tables = {
            **tables,
            **{name: tables[name].filter(c("aco_id").is_in(family)) for name in _PER_ACO},
        }
        self.claims = dict(claims)
        settled = Engine(Plan(self.tables), self.claims).settlement.table
        rows = one_year(settled, aco_id, year, half)
        if rows.height > 1:
            raise MsspError(
                f"{aco_id} has two performance years in {year}. Choose one with --half 1 or --half 2."
            )
        self.baseline = _determined(rows)
        self.facts = rows.row(0, named=True)

    def what_if(self, changes: Mapping[str, object]) -> WhatIf:
        scenario = _determined(self._settle(self._parsed(changes)))
        pair = (self.baseline, scenario)
        return WhatIf(
            *(shaped("determinations", outputs.determinations(row)) for row in pair),
            *(shaped("benchmarks", outputs.benchmarks(row)) for row in pair),
        )

    def compare_tracks(self, changes: Mapping[str, object]) -> pl.DataFrame:
        """A row of `determinations` per track open that year. One that lacks an input says so in `reason`."""
        day = self.facts["period_start"]
        terms = self.tables["tracks"].filter(
            c("effective_from") <= day, (c("effective_to") >= day).fill_null(True)
        )
        values = self._parsed(changes)
        assumed = self.facts["msr_election"] is None and "msr_election" not in values
        if assumed:
            values["msr_election"] = "variable"
        rows = pl.concat(
            (self._settle(values | {"track": track}) for track in terms["track"].unique(maintain_order=True)),
            how="vertical_relaxed",
        )
        assumption = pl.when(c("msr_basis").is_not_null() & c("max_loss_rate").is_not_null() & assumed).then(
            pl.lit("No MSR election is on file, so the variable one is assumed.")
        )
        rows = rows.with_columns(
            reason=pl.coalesce("reason", c("problems").list.join("; ")),
            caveats=pl.concat_list("caveats", assumption).list.drop_nulls().list.join(" ").replace("", None),
        )
        return shaped("determinations", rows)

    def _settable(self) -> dict[str, Column]:
        terms = {column.name: column for column in seed_tables()["tracks"].columns if column.kind == "share"}
        rules = {
            name: column for seed in _PARAMETER_SEEDS for name, column in parameter_columns(seed).items()
        }
        # It is applied to the claims, which a what-if does not read again.
        del rules["completion_factor"]
        return rules | terms | _OF_AGREEMENT | _OF_YEAR | _RELATIVE

    def _parsed(self, changes: Mapping[str, object]) -> dict[str, Any]:
        settable, values = self._settable(), {}
        for name, value in changes.items():
            if name not in settable:
                close = get_close_matches(name, settable, 3)
                hint = f"Did you mean {' or '.join(close)}?" if close else "See `mssp what-if --help`."
                raise InputError(f"{name} cannot be set. {hint}")
            cell = pl.DataFrame(
                {name: [str(value).strip() or None], "source_row": [1]},
                {name: pl.String, "source_row": pl.Int64},
            )
            parsed, problems = parse_column(Grid("", None, (name,), cell), name, settable[name])
            if problems:
                raise InputError(problem.partition(": ")[2] for problem in problems)
            values[name] = parsed.item()
        return values

    def _settle(self, values: Mapping[str, Any]) -> pl.DataFrame:
        facts, tables, claims = self.facts, dict(self.tables), dict(self.claims)
        self._refuse_what_cannot_act(values)
        this_aco = c("aco_id") == facts["aco_id"]
        this_year = this_aco & (c("performance_year") == facts["performance_year"])
        # A blank period_start means January, except for an ACO whose only period began in July.
        has_january = (
            facts["period_start"].month == 1 or self.tables["performance_years"].filter(this_year).height > 1
        )
        month = c("period_start").dt.month().fill_null(1)
        this_period = this_year & ((month == facts["period_start"].month) | (not has_january))
        tables["performance_years"] = _set(tables["performance_years"], this_period, self._year_cells(values))
        this_agreement = this_aco & (c("start_date") == facts["agreement_start"])
        tables["agreements"] = _set(tables["agreements"], this_agreement, _among(values, _OF_AGREEMENT))
        for seed in _PARAMETER_SEEDS:
            for name in set(values) & set(tables[seed]["name"]):
                tables[seed] = _set(
                    tables[seed], c("name") == name, {"value": values[name], "origin": "supplied"}
                )
        if terms := _among(values, set(tables["tracks"].columns) - {"track"}):
            this_track = c("track") == values.get("track", facts["track"])
            tables["tracks"] = _set(tables["tracks"], this_track, terms | {"origin": "supplied"})
        if change := values.get("risk_scores"):
            scaled = {score: c(score) * (1 + change) for score in _HCC_SCORES}
            in_year = this_period & (c("period") == "PY")
            tables["populations"] = _set(tables["populations"], in_year, scaled)
            claims["truncated_expenditures"] = _set(claims["truncated_expenditures"], in_year, scaled)
        settled = Engine(Plan(tables), claims).settlement.table
        row = settled.join(self.baseline.select(KEY), on=KEY, how="semi")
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
            caveat = f"The quality standard stays `{kept}`, as supplied, whatever the score. Set quality_standard too."
            row = row.with_columns(caveats=pl.concat_list("caveats", pl.lit(caveat)))
        return row

    def _refuse_what_cannot_act(self, values: Mapping[str, Any]) -> None:
        """An answer equal to the baseline would pass for a finding."""
        idle = [name for name in values if name.startswith(_THROUGH_THE_BENCHMARK)]
        if idle and values.get("total_benchmark", self.facts["supplied_total_benchmark"]) is not None:
            raise InputError(
                f"{idle[0]} cannot move a total_benchmark that was supplied. Set total_benchmark instead."
            )

    def _year_cells(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The changes to performance_years, with the supplied figures that they would leave stale."""
        facts, cells = self.facts, dict[str, Any]()
        if "msr_election" in values or values.get("track", facts["track"]) != facts["track"]:
            cells["minimum_savings_rate"] = None
        if facts["supplied_disaster_relief"] is not None:
            restated = any(name.startswith("disaster_") for name in values)
            share = None if restated else self.baseline.select(RELIEF_SHARE).item()
            cells |= {"disaster_relief": None, "disaster_relief_share": share}
        cells |= _among(values, _OF_YEAR)
        if values.get("spending"):
            cells["total_expenditure"] = (cells.get("total_expenditure") or facts["total_expenditure"]) * (
                1 + values["spending"]
            )
        return cells


def published_subject(aco_id: str, year: int, out: Path, half: int | None) -> Subject:
    tables, claims = (read_snapshot(out, part) for part in ("tables", "claims"))
    return Subject(with_rules(tables), with_claim_totals(claims), aco_id, year, half)


def _family(agreements: pl.DataFrame, aco_id: str) -> list[str]:
    """The ACO and every predecessor whose years can reach it."""
    family = [aco_id]
    for member in family:
        family += set(agreements.filter(aco_id=member)["predecessor_aco_id"].drop_nulls()) - set(family)
    return family


def _among(values: Mapping[str, Any], names: Mapping[str, Column] | set[str]) -> dict[str, Any]:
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


def _determined(row: pl.DataFrame) -> pl.DataFrame:
    if row["amount"].is_null().any():
        raise InputError(row["problems"].explode())
    return row
