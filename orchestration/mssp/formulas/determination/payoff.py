"""What each ACO-year would be paid or owe at other levels of spending, by the determination's own sheets.

The amount is linear in spending between the points chosen here, so straight lines through them are exact.
"""

import polars as pl

from mssp.formulas.determination.payment import GUARDED
from mssp.formulas.determination.redetermine import redetermine
from mssp.formulas.sheets.arithmetic import greater, lesser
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


def payoff_curves(settled: pl.DataFrame) -> pl.DataFrame:
    """Named points in order of spending. `notes` says why an amount is null, or what it leaves out."""
    ends = _determined(settled, _points(settled, _ENDS))
    points = pl.concat([_points(settled, {"actual": _SPENT} | _THRESHOLDS), _points(ends, _KINKS)])
    columns = (*KEY, "total_expenditure", "savings_rate", "amount", "point", "notes")
    rest = _determined(settled, points)
    return pl.concat([ends.select(columns), rest.select(columns)]).sort(*KEY, "total_expenditure", "point")


def _points(frame: pl.DataFrame, spending: dict[str, pl.Expr]) -> pl.DataFrame:
    wide = frame.select(*KEY, **spending)
    return wide.unpivot(index=KEY, variable_name="point", value_name="total_expenditure").drop_nulls()


def _determined(settled: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    return redetermine(settled, points).with_columns(
        amount=pl.when(~_BENCHMARK_UNKNOWN).then("amount"),
        notes=pl.when(_BENCHMARK_UNKNOWN).then(pl.lit([_GUARDRAIL_NOTE])).otherwise("notes"),
    )
