"""What every asset shares: its partitions, and how the account of a step becomes Dagster's events."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any, Protocol

import dagster as dg

from mssp.output.workspace import Workspace
from mssp.pipeline.accounts import Account, Built, Figures
from mssp.schemas.table import Table

# To next year, so that a year can be foreseen before it begins.
YEARS = dg.TimeWindowPartitionsDefinition(cron_schedule="0 0 1 1 *", start="2013", fmt="%Y", end_offset=2)
# A range of years is one run: years depend on each other, and they share one output folder.
YEARLY: dict[str, Any] = {"partitions_def": YEARS, "backfill_policy": dg.BackfillPolicy.single_run()}
warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)
# It would tell the terminal of each check that had nothing to check. The UI shows those as not run.
logging.getLogger("dagster._core.execution.plan.active").setLevel(logging.ERROR)
QUIET: dict[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
# Left to itself, Dagster marks every partition of a run's range. With this tag, we say which were built.
ONLY_WHAT_WAS_BUILT = {"dagster/defer_asset_events": "true"}
_NOT_BUILT = {"not_built": "The input has nothing of this kind for this year."}
_SHOWN_PROBLEMS = 25

Context = dg.AssetExecutionContext
Events = Iterator[dg.MaterializeResult[None] | dg.AssetMaterialization | dg.AssetCheckResult]


class Steps(Protocol):
    """The resource that takes a run's steps, or that tells how a command-line run took them."""

    workspace: Workspace

    def take(self, name: str, context: Context) -> Account: ...


def step_asset(spec: dg.AssetSpec) -> dg.AssetsDefinition:
    """The asset that the step of the same name builds."""
    step = spec.key.to_user_string()

    @dg.multi_asset(**YEARLY, name=step, specs=[spec])
    def compute(context: dg.AssetExecutionContext, run: dg.ResourceParam[Steps]) -> Events:
        yield from events(context, run, step)

    return compute


def events(context: Context, run: Steps, step: str) -> Events:
    account = run.take(step, context)
    for warning in account.warnings:
        context.log.warning(warning)
    if account.problems:
        raise dg.Failure("\n".join(account.problems[:_SHOWN_PROBLEMS]), allow_retries=False)
    built = {each.asset: each for each in account.built}
    for key in TopologicalSorter(context.assets_def.asset_deps).static_order():
        if key in context.selected_asset_keys:
            yield from _materialize(context, key, built.get(key.to_user_string()), run.workspace)
    selected = {key.name: key for key in context.selected_asset_check_keys}
    for check in account.checked:
        if check.name in selected:
            yield dg.AssetCheckResult(
                passed=check.passed,
                asset_key=selected[check.name].asset_key,
                check_name=check.name,
                severity=dg.AssetCheckSeverity.WARN if check.only_warns else dg.AssetCheckSeverity.ERROR,
                metadata=_metadata(check.figures, run.workspace),
            )


def _materialize(context: Context, key: dg.AssetKey, built: Built | None, workspace: Workspace) -> Events:
    for year in map(str, years_of(context)):
        figures = built.years[year] | built.figures if built and year in built.years else None
        if marks_every_year(context):
            metadata = _NOT_BUILT if figures is None else _metadata(figures, workspace)
            context.add_asset_metadata(metadata, asset_key=key, partition_key=year)
        elif figures is not None:
            yield dg.AssetMaterialization(key, partition=year, metadata=_metadata(figures, workspace))
    yield dg.MaterializeResult(asset_key=key)


def marks_every_year(context: Context) -> bool:
    """As in a backfill from the UI, which Dagster calls failed unless every partition that it names is marked."""
    return not ONLY_WHAT_WAS_BUILT.items() <= context.run.tags.items()


def years_of(context: Context) -> list[int]:
    """Empty for a run of checks alone."""
    is_partitioned = context.has_partition_key or context.has_partition_key_range
    return (
        [int(key) for key in context.partition_keys] if is_partitioned and context.selected_asset_keys else []
    )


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


def _metadata(figures: Figures, workspace: Workspace) -> dict[str, Any]:
    def value_of(figure: Any) -> Any:
        match figure:
            case list():
                return _table(figure)
            case {"page": page}:
                return dg.MetadataValue.url(f"http://127.0.0.1:{workspace.report_port}/{page}")
            case {"path": path}:
                return dg.MetadataValue.path(path)
        return figure

    return {name: value_of(figure) for name, figure in figures.items() if figure != []}


def _table(rows: Sequence[dict[str, Any]]) -> dg.MetadataValue:
    """A table value, not Markdown, so that users' text is never rendered."""
    schema = dg.TableSchema([dg.TableColumn(name) for name in rows[0]])
    return dg.MetadataValue.table([dg.TableRecord(row) for row in rows], schema)
