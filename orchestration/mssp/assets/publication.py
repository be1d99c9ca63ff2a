"""From the marts to what users open."""

import dagster as dg
import polars as pl

from mssp.assets.common import YEARLY, Run, column_schema, describe, preview, years_of
from mssp.assets.dbt import marts
from mssp.output.workspace import REPORT
from mssp.schemas.outputs import output_table

_COLUMNS = column_schema(output_table("determinations"))


@dg.asset(**YEARLY, deps=marts.keys, group_name="output", kinds={"html", "excel"}, metadata=_COLUMNS)
def statements(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """A statement for each ACO-year, in the form of the notice of 425.606(h), and the Excel workbook."""
    with run.stage("Writing statements") as pipeline:
        pipeline.require(years_of(context))
        pages = len(list(run.publisher.report.rglob("*.html")))
    determinations = run.publisher.tables["determinations"]
    describe(
        context,
        context.asset_key,
        determinations.select("aco_id", "performance_year", "outcome", "amount", "status"),
    )
    return dg.MaterializeResult(metadata={"pages": pages})


@dg.asset(**YEARLY, deps=[statements], group_name="output", kinds={"csv", "duckdb"}, metadata=_COLUMNS)
def published_output(
    context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]
) -> dg.MaterializeResult[None]:
    """The output folder, replaced as one act. It holds every year, so a revision reaches them all (425.658(e))."""
    with run.stage("Publishing") as pipeline:
        pipeline.require(years_of(context))
        run.publisher.publish()
    rows = pl.DataFrame({"table": name, "rows": frame.height} for name, frame in run.publisher.tables.items())
    index = (run.pipeline.workspace.out / REPORT / "index.html").absolute()
    return dg.MaterializeResult(metadata={"report": dg.MetadataValue.path(index), "preview": preview(rows)})


ASSETS = (statements, published_output)
