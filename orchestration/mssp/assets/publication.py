"""From the marts to what users open."""

import dagster as dg

from mssp.assets.common import column_schema, step_asset
from mssp.assets.dbt import marts
from mssp.schemas.outputs import output_table

_COLUMNS = column_schema(output_table("determinations"))
_STATEMENTS = dg.AssetSpec(
    "statements",
    deps=marts.keys,
    description="A statement for each ACO-year, in the form of the notice of 425.606(h), and the Excel workbook.",
    group_name="output",
    kinds={"html", "excel"},
    metadata=_COLUMNS,
)
_PUBLISHED = dg.AssetSpec(
    "published_output",
    deps=[_STATEMENTS],
    description="The output folder, replaced as one act. "
    "It holds every year, so a revision reaches them all (425.658(e)).",
    group_name="output",
    kinds={"csv", "duckdb"},
    metadata=_COLUMNS,
)

ASSETS = (step_asset(_STATEMENTS), step_asset(_PUBLISHED))
