"""From the input folder to typed tables and Parquet."""

from collections.abc import Sequence
from typing import Any

import dagster as dg
import polars as pl

from mssp.assets.common import YEARLY, Run, column_schema, describe, preview
from mssp.pipeline.request import versions
from mssp.pipeline.stages import raise_problems
from mssp.readers.seeds import seed_tables
from mssp.schemas import benchmarks, financial
from mssp.schemas.benchmarks import POPULATIONS
from mssp.schemas.claims import ASSIGNMENTS, CLAIMS
from mssp.schemas.common import ENROLLMENT_TYPE, KEY
from mssp.schemas.table import Column, Table
from mssp.warehouse.claims import Catalog

_INPUTS: dict[str, Any] = {**YEARLY, "group_name": "inputs", "kinds": {"polars"}}
_PERIODS = Table(
    "benchmark_periods",
    "",
    (
        *(column for column in POPULATIONS.columns if column.name in (*KEY, "period")),
        ENROLLMENT_TYPE,
        Column("agreement_start", "date", "When the agreement began."),
        Column("calendar_year", "integer", "The calendar year of the period."),
        Column("truncation_threshold", "dollars", "The national 99th percentile, where supplied."),
        Column("national_per_capita", "dollars", "National per capita spending, where supplied."),
        Column("national_truncated_per_capita", "dollars", "The same after truncation, for the ACPT."),
        Column("completion_factor", "number", "Completes three months of run-out."),
    ),
)


def _report(context: dg.AssetExecutionContext, problems: Sequence[str], warnings: Sequence[str]) -> None:
    for warning in warnings:
        context.log.warning(warning)
    raise_problems(problems)


def _stored(catalog: Catalog) -> dict[str, Any]:
    parts = pl.DataFrame(
        [(part.aco_id, part.year, part.kind, part.records, part.cents / 100) for part in catalog.parts],
        {
            "aco_id": pl.String,
            "year": pl.Int64,
            "kind": pl.String,
            "records": pl.Int64,
            "dollars": pl.Float64,
        },
        orient="row",
    )
    return {
        "dagster/row_count": catalog.records,
        "files_parsed": catalog.files_parsed,
        "files_reused": catalog.files_reused,
        "preview": preview(parts.group_by("aco_id", "year", "kind").sum().sort("aco_id", "year", "kind")),
    }


@dg.asset(**_INPUTS, metadata=column_schema(*financial.TABLES, *benchmarks.TABLES))
def input_tables(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """Agreements (425.200), performance years, supplied figures and CMS's public files, typed and checked."""
    with run.stage("Reading input tables") as pipeline:
        _report(context, pipeline.inputs.problems, pipeline.inputs.warnings)
        rows = pl.DataFrame(
            [{"table": name, "rows": frame.height} for name, frame in pipeline.inputs.tables.items()]
        )
        return dg.MaterializeResult(
            metadata={"input_files": len(pipeline.discovery.files), "preview": preview(rows)}
        )


@dg.asset(**_INPUTS, deps=[input_tables], metadata=column_schema(seed_tables()["parameters"]))
def rules(run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """The dated rule values of 425.502 to 425.672 in the dbt seeds, with any that the input overrides."""
    with run.stage("Loading rules") as pipeline:
        seeds = pl.DataFrame(
            {
                "seed": name,
                "rows": (rows := pipeline.plan.tables[name]).height,
                "overridden": (rows["origin"] == "supplied").sum(),
            }
            for name in seed_tables()
        )
        return dg.MaterializeResult(
            metadata={
                **versions(),
                "preview": preview(seeds.sort("overridden", descending=True, maintain_order=True)),
            }
        )


@dg.asset(**_INPUTS, metadata=column_schema(CLAIMS))
def raw_claims(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """Parts A and B claims and demonstration payments (425.606(a)(6)), from CCLF files or plain tables.

    Each file is parsed to Parquet once.
    """
    with run.stage("Parsing claims") as pipeline:
        catalog = pipeline.raw_claims
        _report(context, catalog.problems, catalog.warnings)
        return dg.MaterializeResult(metadata={**_stored(catalog), "dollars_read": catalog.dollars})


@dg.asset(**_INPUTS, metadata=column_schema(ASSIGNMENTS))
def assignment_lists(
    context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]
) -> dg.MaterializeResult[None]:
    """Who was assigned to each ACO (425.400), with monthly enrollment types and risk scores."""
    with run.stage("Reading assignment lists") as pipeline:
        catalog = pipeline.assignment_lists
        _report(context, catalog.problems, catalog.warnings)
        return dg.MaterializeResult(metadata=_stored(catalog))


@dg.asset(**_INPUTS, deps=[input_tables, rules], metadata=column_schema(_PERIODS))
def benchmark_periods(
    context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]
) -> dg.MaterializeResult[None]:
    """Each ACO-year's three benchmark years (425.602(a)) and performance year, with their national figures."""
    with run.stage("Planning the years") as pipeline:
        describe(context, context.asset_key, pipeline.plan.periods)
        return dg.MaterializeResult(metadata={"aco_years": pipeline.years.height})


ASSETS = (input_tables, rules, raw_claims, assignment_lists, benchmark_periods)
