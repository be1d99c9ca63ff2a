"""From the marts to what users open."""

import polars as pl

from mssp.pipeline.accounts import Account, Built, by_year, for_years
from mssp.pipeline.steps.run import Run, Step
from mssp.reports.names import statement_name, statement_path

c = pl.col
# Past this many ACOs, a figure and a link for each would bury the year's totals.
_FEW_ACOS = 12
_INDEX = {"page": "index.html"}


def statement_figures(built: Built, run: Run) -> Built:
    """Give each year its amounts, to plot, and links to its statements: the largest, where there are many."""
    rows = run.pipeline.results("determinations")["determinations"]
    rows = rows.select("aco_id", "performance_year", "period_start", c("amount").round(2))
    is_few = rows["aco_id"].n_unique() <= _FEW_ACOS
    for (year,), of_year in rows.group_by("performance_year"):
        amounts = {"amount": round(float(of_year["amount"].sum()), 2)}
        if is_few and rows["aco_id"].n_unique() > 1:
            each = of_year.group_by("aco_id", maintain_order=True).agg(c("amount").sum())
            amounts |= {f"amount of {aco_id}": amount for aco_id, amount in each.rows()}
        largest = of_year.sort(c("amount").abs(), descending=True, maintain_order=True).head(_FEW_ACOS)
        shown = largest.sort("aco_id", "period_start").to_dicts()
        links = {f"statement {statement_name(row)}": {"page": statement_path(row)} for row in shown}
        built.years[str(year)] = amounts | links | {"report": _INDEX} | built.years[str(year)]
    return built


def _statements(run: Run) -> Account:
    run.pipeline.require(run.required)
    pages = sum(1 for _ in run.publisher.report.rglob("*.html"))
    rows = run.publisher.tables["determinations"].select(
        "aco_id", "performance_year", "outcome", "amount", "status"
    )
    built = statement_figures(by_year("statements", rows, ()), run)
    built.figures = {"pages": pages}
    return Account([built])


def _published_output(run: Run) -> Account:
    run.pipeline.require(run.required)
    run.publisher.publish()
    figures = {
        "report": _INDEX,
        "folder": {"path": str(run.pipeline.workspace.out.absolute())},
        "preview": [{"table": name, "rows": frame.height} for name, frame in run.publisher.tables.items()],
    }
    return Account([for_years("published_output", run.determined_years, figures)])


STEPS = {
    "statements": Step("Writing statements", _statements),
    "published_output": Step("Publishing", _published_output),
}
