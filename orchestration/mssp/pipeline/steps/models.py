"""The two blocks of dbt models, with their tests as checks."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from mssp.pipeline.accounts import Account, Checked, Figures, by_year, for_years, preview
from mssp.pipeline.steps.output import statement_figures
from mssp.pipeline.steps.run import Run, Step
from mssp.warehouse.builds import Node, Outcome, nodes_of

c = pl.col
_TOTALS = {
    "truncated_expenditures": {"dollars_truncated": c("truncated_amount").filter(period="PY").sum()},
    "claim_ledger": {"dollars_read": c("amount").filter(period="PY").sum()},
}


def _outcomes(run: Run, tag: str, kind: str) -> Iterator[tuple[Node, list[Outcome]]]:
    """Each model or test of a block, with what came of it in each of this run's builds."""
    ran = defaultdict(list)
    for outcome in run.pipeline.outcomes:
        ran[outcome.unique_id].append(outcome)
    return ((node, ran[node["unique_id"]]) for node in nodes_of(tag) if node["resource_type"] == kind)


def _seconds(outcomes: list[Outcome]) -> Figures:
    return {"seconds": round(sum(outcome.seconds for outcome in outcomes), 3)} if outcomes else {}


def _checked(test: Node, outcomes: list[Outcome]) -> Checked:
    failing = sum(outcome.failures or 0 for outcome in outcomes)
    passed = all(outcome.status == "pass" for outcome in outcomes)
    return Checked(test["name"], passed, {"failing_rows": failing}, only_warns=not _is_fatal(test))


def _is_fatal(test: Node) -> bool:
    return bool(test["config"]["severity"].lower() == "error")


def _claims_models(run: Run) -> Account:
    pipeline, account = run.pipeline, Account()
    tables, units = pipeline.claim_tables, pipeline.units
    if not units:
        return account
    reused = sum(unit.is_cached for unit in units)
    counts = {"aco_years_built": len(units) - reused, "aco_years_reused": reused}
    years = {period.performance_year for unit in units for period in unit.periods} & run.planned_years
    for model, outcomes in _outcomes(run, "claims", "model"):
        name = model["name"]
        if name in tables:
            built = by_year(name, pipeline.published_years(tables[name]), years, _TOTALS.get(name))
        else:
            built = for_years(name, years, {})
        built.figures |= counts | _seconds(outcomes)
        account.built.append(built)
    for test, outcomes in _outcomes(run, "claims", "test"):
        if outcomes:
            account.checked.append(_checked(test, outcomes))
        elif _is_fatal(test):
            # It ran on these same claims, which entered the cache only once it had passed.
            account.checked.append(Checked(test["name"], True, {"cached": True}, only_warns=False))
    return account


def _marts(run: Run) -> Account:
    pipeline, account = run.pipeline, Account()
    pipeline.require(run.required)
    tables = run.publisher.tables
    for model, outcomes in _outcomes(run, "marts", "model"):
        built = by_year(f"marts/{model['name']}", tables[model["name"]], run.determined_years)
        built.figures |= _seconds(outcomes)
        account.built.append(statement_figures(built, run) if model["name"] == "determinations" else built)
    for test, outcomes in _outcomes(run, "marts", "test"):
        rows = tables.get((test.get("attached_node") or "").rpartition(".")[2])
        about_claims = (test.get("test_metadata") or {}).get("kwargs", {}).get("check_name")
        # With no claims, or no rows, there was nothing to check.
        if pipeline.units if about_claims else rows is None or rows.height:
            checked = _checked(test, outcomes)
            if about_claims and rows is not None and not checked.passed:
                checked.figures["rows"] = preview(rows.filter(check_name=about_claims))
            account.checked.append(checked)
    return account


CLAIMS = {"claims_models": Step("Netting and truncating claims", _claims_models)}
MARTS = {"marts": Step("Building the marts", _marts)}
