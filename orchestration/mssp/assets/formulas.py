"""The per-ACO formulas, as polars assets."""

import dagster as dg

from mssp.assets.common import YEARLY, Events, Steps, column_schema, events
from mssp.pipeline.results import RESULTS
from mssp.pipeline.steps.results import EVERY_YEAR, SETTLED, SETTLEMENT, STEPS
from mssp.schemas.outputs import output_table

_EVERY_YEAR = dg.AssetCheckSpec(
    EVERY_YEAR,
    asset="determinations",
    description="Each year is in the input, and no ACO-year lacks a figure.",
)


def _spec(name: str) -> dg.AssetSpec:
    table = output_table(next(iter(RESULTS[name].tables)))
    return dg.AssetSpec(
        name,
        deps=RESULTS[name].deps,
        group_name=RESULTS[name].group,
        kinds={"polars"},
        description=table.description,
        metadata=column_schema(table),
        skippable=True,
    )


def _assets(step: str) -> dg.AssetsDefinition:
    names = SETTLED if step == SETTLEMENT else (step,)
    checks = [
        dg.AssetCheckSpec(check.name, asset=name, description=check.description)
        for name in names
        for check in RESULTS[name].checks
    ]
    checks += [_EVERY_YEAR] if step == SETTLEMENT else []

    @dg.multi_asset(**YEARLY, name=step, specs=[*map(_spec, names)], check_specs=checks, can_subset=True)
    def compute(context: dg.AssetExecutionContext, run: dg.ResourceParam[Steps]) -> Events:
        yield from events(context, run, step)

    return compute


ASSETS = tuple(map(_assets, STEPS))
