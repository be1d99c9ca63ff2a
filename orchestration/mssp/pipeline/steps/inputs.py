"""From the input folder to typed tables and Parquet."""

from typing import Any

import polars as pl

from mssp.pipeline.accounts import Account, Figures, by_year, for_years, preview
from mssp.pipeline.request import versions
from mssp.pipeline.steps.run import Run, Step
from mssp.readers.seeds import seed_tables
from mssp.warehouse.claims import Catalog
from mssp.warehouse.unknown_acos import shown_aco

_PARTS = {"aco_id": pl.String, "year": pl.Int64, "kind": pl.String, "records": pl.Int64, "amount": pl.Float64}


def _input_tables(run: Run) -> Account:
    inputs = run.pipeline.inputs
    account = Account(warnings=inputs.warnings, problems=inputs.problems)
    if not inputs.problems:
        rows = [{"table": name, "rows": frame.height} for name, frame in inputs.tables.items()]
        figures = {"input_files": len(run.pipeline.discovery.sources), "preview": rows}
        account.built.append(for_years("input_tables", run.planned_years, figures))
    return account


def _stored(run: Run, asset: str, catalog: Catalog, figures: Figures) -> Account:
    account = Account(warnings=catalog.warnings, problems=catalog.problems)
    if catalog.parts and not catalog.problems and not run.pipeline.inputs.problems:
        known = run.pipeline.known_acos
        rows = [
            (shown_aco(part.aco_id, part.source, known), part.year, part.kind, part.records, part.cents / 100)
            for part in catalog.parts
        ]
        key = ("aco_id", "year", "kind")
        figures = figures | {
            "dagster/row_count": catalog.records,
            "files_parsed": catalog.files_parsed,
            "files_reused": catalog.files_reused,
            "preview": preview(pl.DataFrame(rows, _PARTS, orient="row").group_by(key).sum().sort(key)),
        }
        account.built.append(for_years(asset, run.planned_years, figures))
    return account


def _raw_claims(run: Run) -> Account:
    catalog = run.pipeline.raw_claims
    return _stored(run, "raw_claims", catalog, {"dollars_read": catalog.dollars})


def _assignment_lists(run: Run) -> Account:
    return _stored(run, "assignment_lists", run.pipeline.assignment_lists, {})


def _rules(run: Run) -> Account:
    tables = run.pipeline.plan.tables
    seeds: list[dict[str, Any]] = [
        {
            "seed": name,
            "rows": tables[name].height,
            "overridden": (tables[name]["origin"] == "supplied").sum(),
        }
        for name in seed_tables()
    ]
    seeds.sort(key=lambda seed: not seed["overridden"])
    figures = {**versions(), "preview": seeds}
    return Account([for_years("rules", run.planned_years, figures)])


def _benchmark_periods(run: Run) -> Account:
    pipeline = run.pipeline
    built = by_year("benchmark_periods", pipeline.published_years(pipeline.plan.periods), run.planned_years)
    built.figures["aco_years"] = pipeline.years.height
    return Account([built])


READING = {
    "input_tables": Step("Reading the input", _input_tables),
    "raw_claims": Step("Parsing claims", _raw_claims),
    "assignment_lists": Step("Reading assignment lists", _assignment_lists),
}
PLANNING = {
    "rules": Step("Loading rules", _rules),
    "benchmark_periods": Step("Planning the years", _benchmark_periods),
}
