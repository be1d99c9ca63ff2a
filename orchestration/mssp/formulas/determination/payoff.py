"""What each ACO-year would be paid or owe at other levels of spending, by the determination's own sheets.

The amount is linear in spending between the points chosen here, so straight lines through them are exact.
"""

import polars as pl

from mssp.formulas.determination.determination import determine
from mssp.formulas.determination.losses import LOSSES, RELIEF_SHARE
from mssp.formulas.determination.payment import GUARDED, PAYMENT
from mssp.formulas.determination.savings import SAVINGS
from mssp.formulas.sheets.arithmetic import greater, lesser
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.agreements import resolve_agreements
from mssp.formulas.years.years import resolve_years
from mssp.schemas.common import KEY

c = pl.col
_SPENT, _MSR = c("total_expenditure"), c("minimum_savings_rate")
_BENCHMARK = pl.coalesce("supplied_total_benchmark", c("benchmark_before_guardrail") * c("person_years"))
_ENDS = {"lowest": lesser(_SPENT, 0.0), "highest": 2 * greater(_SPENT, c("total_benchmark"))}
# The amount can jump at a threshold, so each has a second point one dollar short of reaching it.
_THRESHOLDS = {
    "msr": _BENCHMARK * (1 - _MSR),
    "short_of_msr": pl.when(_MSR > 0).then(_BENCHMARK * (1 - _MSR) + 1),
    "benchmark": _BENCHMARK,
    "guardrail": pl.when(c("losses_begin_at") > _BENCHMARK * (1 + _MSR)).then(_BENCHMARK * (1 + _MSR)),
    "short_of_mlr": c("losses_begin_at") - 1,
    "mlr": c("losses_begin_at"),
}


def _kink(unlimited: str, limit: str) -> pl.Expr:
    """The spending at which a figure that is proportional to savings meets its limit."""
    return pl.when(c(limit) < c(unlimited)).then(
        c("total_benchmark") - c("savings") * c(limit) / c(unlimited)
    )


_KINKS = {
    "cap": lesser(_kink("after_sequestration", "payment_cap"), c("savings_begin_at")),
    "limit": greater(_kink("shared_losses", "loss_limit"), c("losses_begin_at")),
}
# Once the guardrail has set a supplied benchmark, the one that savings would be measured against is lost.
_BENCHMARK_UNKNOWN = (
    GUARDED & c("supplied_total_benchmark").is_not_null() & (c("savings") > 0) & (c("point") != "actual")
)
_GUARDRAIL_NOTE = "The benchmark given is the guardrail's, and savings would be measured against another."


def payoff_curves(settled: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Named points in order of spending. `notes` says why an amount is null, or what it leaves out."""
    years = _before_determination(settled, tables)
    ends = _determined(years, _points(years, _ENDS), tables)
    points = pl.concat([_points(years, {"actual": _SPENT} | _THRESHOLDS), _points(ends, _KINKS)])
    columns = (*KEY, "total_expenditure", "savings_rate", "amount", "point", "notes")
    rest = _determined(years, points, tables)
    return pl.concat([ends.select(columns), rest.select(columns)]).sort(*KEY, "total_expenditure", "point")


def _before_determination(settled: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Put back the inputs that a step blanks where it does not apply, such as the cap in a year of losses."""
    years = resolve_years(resolve_agreements(tables), tables).table
    inputs = [step.name for step in (*PAYMENT.steps, *LOSSES.steps) if step.name in years.columns]
    restored = settled.drop(inputs).join(years.select(*KEY, *inputs), on=KEY, maintain_order="left")
    return restored.with_columns(
        supplied_disaster_relief_share=RELIEF_SHARE, supplied_disaster_relief=pl.lit(None, pl.Float64)
    )


def _points(frame: pl.DataFrame, spending: dict[str, pl.Expr]) -> pl.DataFrame:
    wide = frame.select(*KEY, **spending)
    return wide.unpivot(index=KEY, variable_name="point", value_name="total_expenditure").drop_nulls()


def _determined(years: pl.DataFrame, points: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    frame = points.join(years.drop("total_expenditure"), on=KEY, maintain_order="left")
    # Notes come back by key, so for the moment each point is an ACO of its own.
    frame = frame.with_columns(owner="aco_id", aco_id=pl.int_range(pl.len()).cast(pl.String))
    result = determine(SAVINGS.run(frame).table, tables)
    notes = result.notes.group_by("aco_id").agg(
        stopped=(c("kind") == "problem").any(), notes=c("message").sort()
    )
    return result.table.join(notes, on="aco_id", how="left", maintain_order="left").with_columns(
        aco_id="owner",
        amount=pl.when(~c("stopped").fill_null(False) & ~_BENCHMARK_UNKNOWN).then("amount"),
        notes=pl.when(_BENCHMARK_UNKNOWN).then(pl.lit([_GUARDRAIL_NOTE])).otherwise("notes"),
    )
