"""From the input folder to typed tables and Parquet."""

import dagster as dg

from mssp.assets.common import column_schema, step_asset
from mssp.readers.seeds import seed_tables
from mssp.schemas import benchmarks, financial
from mssp.schemas.benchmarks import POPULATIONS
from mssp.schemas.claims import ASSIGNMENTS, CLAIMS
from mssp.schemas.common import ENROLLMENT_TYPE, KEY
from mssp.schemas.table import Column, Table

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


def _input(name: str, description: str, *tables: Table, deps: tuple[str, ...] = ()) -> dg.AssetsDefinition:
    metadata = column_schema(*tables)
    return step_asset(
        dg.AssetSpec(
            name, deps=deps, description=description, group_name="inputs", kinds={"polars"}, metadata=metadata
        )
    )


ASSETS = (
    _input(
        "input_tables",
        "Agreements (425.200), performance years, CMS's reports and public files, typed and checked.",
        *financial.TABLES,
        *benchmarks.TABLES,
    ),
    _input(
        "rules",
        "The dated rule values of 425.502 to 425.672 in the dbt seeds, with any that the input overrides.",
        seed_tables()["parameters"],
        deps=("input_tables",),
    ),
    _input(
        "raw_claims",
        "Parts A and B claims and demonstration payments (425.606(a)(6)), from CCLF files or plain tables. "
        "Each file is parsed to Parquet once.",
        CLAIMS,
    ),
    _input(
        "assignment_lists",
        "Who was assigned to each ACO (425.400), with monthly enrollment types and risk scores.",
        ASSIGNMENTS,
    ),
    _input(
        "benchmark_periods",
        "Each ACO-year's three benchmark years (425.602(a)) and performance year, with their national figures.",
        _PERIODS,
        deps=("input_tables", "rules"),
    ),
)
