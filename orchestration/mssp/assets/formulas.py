"""The per-ACO formulas, as polars assets."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from mssp.assets.common import YEARLY, Run, column_schema, describe, years_of
from mssp.formulas.outputs import causes
from mssp.pipeline.results import RESULTS
from mssp.schemas.outputs import output_table


def _spec(name: str) -> dict[str, Any]:
    table = output_table(next(iter(RESULTS[name].tables)))
    return {
        "key": name,
        "deps": list(RESULTS[name].deps),
        "group_name": RESULTS[name].group,
        "kinds": {"polars"},
        "description": table.description,
        "metadata": column_schema(table),
    }


def _materialize(context: dg.AssetExecutionContext, run: Run, name: str) -> dg.MaterializeResult[None]:
    with run.stage(f"Computing {name.replace('_', ' ')}") as pipeline:
        table = next(iter(pipeline.results(name).values()))
    describe(context, dg.AssetKey(name), table, **RESULTS[name].totals)
    return dg.MaterializeResult(asset_key=name, metadata={"dagster/row_count": table.height})


def _asset(name: str) -> dg.AssetsDefinition:
    @dg.asset(**YEARLY, **_spec(name))
    def compute(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
        return _materialize(context, run, name)

    return compute


_SETTLED = ("prior_savings_adjustments", "updated_benchmarks", "determinations")


@dg.multi_asset(
    **YEARLY,
    specs=[dg.AssetSpec(**_spec(name), skippable=True) for name in _SETTLED],
    check_specs=[
        dg.AssetCheckSpec(
            "every_year_is_determined", asset="determinations", description="No ACO-year lacks an input."
        )
    ],
    can_subset=True,
)
def settlement(
    context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]
) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
    """Prior savings come from earlier determinations. Dagster allows no such cycle, so one step settles all three."""
    with run.stage("Settling the years") as pipeline:
        pipeline.require(None if run.requires_every_year else years_of(context))
        failed = pipeline.results("determinations")["undetermined"]
    for name in _SETTLED:
        if dg.AssetKey(name) in context.selected_asset_keys:
            yield _materialize(context, run, name)
    if context.selected_asset_check_keys:
        yield dg.AssetCheckResult(
            passed=failed.is_empty(),
            severity=dg.AssetCheckSeverity.WARN,
            metadata={"causes": "\n".join(causes(failed))},
        )


ASSETS = (settlement, *(_asset(name) for name in RESULTS if name not in _SETTLED))
