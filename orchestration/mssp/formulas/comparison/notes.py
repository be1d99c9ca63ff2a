"""What a result has to say where it is not that of CMS's own report."""

import polars as pl

from mssp.formulas.sheets.notes import Assumption, Caveat, as_notes, notes_on
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY

c = pl.col
_GAP = c("amount") - c("reported_amount")
_AMOUNT_DIFFERS = _GAP.abs() > 1 + c("input_rounding") * c("total_benchmark")
_BENCHMARK_GAP = c("reported_benchmark") / c("historical_benchmark") - 1
_BENCHMARK_DIFFERS = c("reported_amount").is_null() & (_BENCHMARK_GAP.abs() > 1e-4 + c("input_rounding"))
_UNREAD = c("not_understood").is_not_null()
_NOTES = (
    Caveat(
        _AMOUNT_DIFFERS & ~_UNREAD,
        pl.format(
            "CMS's settlement report gives {}, not this amount. cms_comparison has the first line that differs.",
            c("reported_amount").round(2).cast(pl.Decimal(18, 2), strict=False),
        ),
    ),
    Assumption(
        "rounded_report",
        (_GAP.abs() > 1) & ~_AMOUNT_DIFFERS,
        "This copy of CMS's report holds rounded figures, which give an amount near CMS's own.",
        value="rounded figures",
        supply="the settlement report as CMS delivered it",
        effect=_GAP.abs(),
    ),
    Assumption(
        "report_lines_not_understood",
        _UNREAD & (_AMOUNT_DIFFERS | (_BENCHMARK_DIFFERS & c("supplied_total_benchmark").is_null())),
        "CMS's report has lines that were not understood, and the rest do not give CMS's result.",
        value=c("not_understood"),
        supply="performance_years.total_benchmark and total_expenditure, as the report gives them",
        effect=pl.when(_AMOUNT_DIFFERS).then(_GAP.abs()),
    ),
)


def report_notes(determined: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """CMS's answers choose only what is said here. They never change an amount."""
    if tables["report_figures"].is_empty():
        return as_notes()

    def figure(name: str) -> pl.Expr:
        return c("number").filter(figure=name).first()

    owed = figure("payment_due").abs()
    reported = (
        tables["report_figures"]
        .group_by(KEY)
        .agg(
            c("input_rounding").max(),
            reported_amount=pl.when(owed > 0).then(-owed).otherwise(figure("earned_payment")),
            reported_benchmark=figure("historical_benchmark"),
        )
        .join(tables["report_facts"].select(*KEY, "not_understood"), on=KEY, nulls_equal=True)
        .with_columns(pl.coalesce("period_start", pl.date(c("performance_year"), 1, 1)))
    )
    ours = determined.select(
        *KEY, "amount", "total_benchmark", "supplied_total_benchmark", "historical_benchmark"
    )
    return notes_on(ours.join(reported, on=KEY, maintain_order="left"), "report", _NOTES)
