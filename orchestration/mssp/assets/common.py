"""What every asset shares: its partitions, the run that it belongs to, and how it reports."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dagster as dg
import polars as pl

from mssp.errors import MsspError
from mssp.pipeline.publication import Publisher
from mssp.pipeline.stages import Pipeline
from mssp.schemas.table import Table

# To next year, so that a year can be foreseen before it begins.
YEARS = dg.TimeWindowPartitionsDefinition(cron_schedule="0 0 1 1 *", start="2013", fmt="%Y", end_offset=2)
# A range of years is one run: years depend on each other, and they share one output folder.
YEARLY: dict[str, Any] = {"partitions_def": YEARS, "backfill_policy": dg.BackfillPolicy.single_run()}
warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)
QUIET: dict[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_PREVIEW_ROWS = 10
_SHOWN_PROBLEMS = 25
# In a narrow cell they would make each row of a preview a page tall.
_SENTENCES = ("reason", "caveats")


@dataclass(frozen=True)
class Run:
    """The resource that the steps of one run share."""

    pipeline: Pipeline
    publisher: Publisher
    # Otherwise only the selected partitions must succeed, and any other failure is listed.
    requires_every_year: bool = False
    # Told what the run is doing, for a progress display.
    on_stage: Callable[[str], None] = lambda _: None

    @contextmanager
    def stage(self, doing: str) -> Iterator[Pipeline]:
        """A fault in the input fails the step with its own words."""
        self.on_stage(doing)
        try:
            yield self.pipeline
        except MsspError as error:
            raise dg.Failure("\n".join(error.problems[:_SHOWN_PROBLEMS]), allow_retries=False) from error


def years_of(context: dg.AssetExecutionContext) -> list[int]:
    return [int(key) for key in context.partition_keys]


def year_range(first: int, last: int) -> dict[str, str]:
    """The run tags that select these years, as far as there are partitions for them."""
    keys = YEARS.get_partition_keys()
    start, end = (min(max(str(year), keys[0]), keys[-1]) for year in (first, last))
    return {"dagster/asset_partition_range_start": start, "dagster/asset_partition_range_end": end}


def column_schema(*tables: Table) -> dict[str, Any]:
    columns = [
        dg.TableColumn(
            f"{table.name}.{column.name}" if len(tables) > 1 else column.name, column.kind, column.description
        )
        for table in tables
        for column in table.columns
    ]
    return {"dagster/column_schema": dg.TableSchema(columns)}


def describe(
    context: dg.AssetExecutionContext, key: dg.AssetKey, frame: pl.DataFrame, **totals: pl.Expr
) -> None:
    """Give each year's partition its own row count, totals and preview. The frame must be about ACOs."""
    for year in years_of(context):
        rows = frame.filter(performance_year=year)
        figures = rows.select(**{name: total.round(2) for name, total in totals.items()}).to_dicts()
        metadata = {"dagster/partition_row_count": rows.height, **(figures[0] if totals else {})}
        if rows.height:
            metadata["preview"] = preview(rows.drop(_SENTENCES, strict=False))
        context.add_asset_metadata(metadata, asset_key=key, partition_key=str(year))


def preview(frame: pl.DataFrame) -> dg.MetadataValue:
    """A table value, not Markdown, so that users' text is never rendered."""
    cells = frame.head(_PREVIEW_ROWS).with_columns(
        pl.col(pl.Float64).round(4), pl.col(pl.Date).cast(pl.String)
    )
    schema = dg.TableSchema([dg.TableColumn(name) for name in cells.columns])
    return dg.MetadataValue.table([dg.TableRecord(row) for row in cells.to_dicts()], schema)
