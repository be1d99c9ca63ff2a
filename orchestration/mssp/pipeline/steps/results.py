"""The per-ACO formulas."""

from functools import partial
from graphlib import TopologicalSorter

from mssp.formulas.outputs import causes
from mssp.pipeline.accounts import Account, Checked, by_year, evaluate
from mssp.pipeline.results import RESULTS
from mssp.pipeline.steps.output import statement_figures
from mssp.pipeline.steps.run import Run, Step

# Prior savings come from earlier determinations. Dagster allows no such cycle, so one step settles all three.
SETTLEMENT = "settlement"
SETTLED = ("prior_savings_adjustments", "updated_benchmarks", "determinations")
EVERY_YEAR = "every_year_is_determined"


def _compute(names: tuple[str, ...], run: Run) -> Account:
    account = Account()
    for name in names:
        asset, tables = RESULTS[name], run.pipeline.results(name)
        first = next(iter(tables))
        if name == "determinations":
            account.built.append(statement_figures(by_year(name, tables[first], (), asset.totals), run))
        else:
            account.built.append(by_year(name, tables[first], run.planned_years, asset.totals))
        for check in asset.checks:
            account.checked += evaluate(check, tables[check.table or first])
    return account


def _settle(run: Run) -> Account:
    run.pipeline.require(run.required)
    account = _compute(SETTLED, run)
    failed = causes(run.pipeline.results("determinations")["undetermined"])
    account.checked.append(Checked(EVERY_YEAR, not failed, {"causes": "\n".join(failed)} if failed else {}))
    return account


def _steps() -> dict[str, Step]:
    order = TopologicalSorter({name: asset.deps for name, asset in RESULTS.items()}).static_order()
    steps = {}
    for name in filter(RESULTS.__contains__, order):
        if name == SETTLED[-1]:
            steps[SETTLEMENT] = Step("Settling the years", _settle)
        elif name not in SETTLED:
            steps[name] = Step(f"Computing {name.replace('_', ' ')}", partial(_compute, (name,)))
    return steps


STEPS = _steps()
