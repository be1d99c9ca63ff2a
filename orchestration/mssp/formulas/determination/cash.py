"""What is left of a payment once CMS has recouped advance and prepaid money: 425.630(g) and 425.640(g)."""

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, greater, holds, lesser, ordinarily
from mssp.formulas.sheets.notes import Caveat
from mssp.formulas.sheets.steps import Result, Sheet, Step
from mssp.formulas.years.years import ENDS_THIS_YEAR
from mssp.schemas.common import KEY

c = pl.col
# In the order of recoupment, each with the input column of what was received.
_RECEIVED = {"advance": "advance_payments", "prepaid": "prepaid_savings"}
_PAYMENT = greater(c("amount"), 0.0)
_LAST_DAY = pl.min_horizontal("termination_date", "period_end")
_RENEWS = holds(c("next_agreement_start") == _LAST_DAY.dt.offset_by("1d"))
_IS_FIRST_YEAR = c("performance_year") == c("agreement_start").dt.year()
_FALLS_DUE = {
    # 425.630(g)(4) spares an ACO that renews early, but only from the end of its second year.
    "advance": choose(_RENEWS, _IS_FIRST_YEAR, ENDS_THIS_YEAR),
    "prepaid": ENDS_THIS_YEAR | _RENEWS | holds(c("period_end") >= c("agreement_end")),
}


def _if_any(kind: str, figure: str) -> pl.Expr:
    return choose(c(f"has_{kind}"), c(f"{kind}_{figure}"), 0.0)


def _steps(kind: str, citation: str, available: pl.Expr, available_in_words: str) -> tuple[Step, ...]:
    received, has = _RECEIVED[kind], c(f"has_{kind}")
    outstanding, recouped = c(f"{kind}_outstanding"), c(f"{kind}_recouped")
    return (
        Step(
            received,
            "dollars",
            citation,
            "received since the previous settlement",
            c(received),
            origin="supplied",
        ),
        Step(
            f"{kind}_outstanding",
            "dollars",
            citation,
            f"the balance carried forward + {received}",
            c(f"{kind}_brought_forward") + ordinarily(c(received), 0.0, "the payments are optional, and end"),
            when=has,
            suppliable=True,
        ),
        Step(
            f"{kind}_recouped",
            "dollars",
            citation,
            f"the lesser of {kind}_outstanding and {available_in_words}",
            choose(available == 0, 0.0, lesser(outstanding, available)),
            when=has,
        ),
        Step(
            f"{kind}_carried_forward",
            "dollars",
            citation,
            f"{kind}_outstanding - {kind}_recouped",
            outstanding - recouped,
        ),
    )


_HAS_ANY = c("has_advance") | c("has_prepaid")
CASH = Sheet(
    "Cash",
    75,
    "cash",
    (
        *_steps("advance", "425.630(g)(1), (3)", _PAYMENT, "the payment"),
        *_steps("prepaid", "425.640(g)(1)", _PAYMENT - _if_any("advance", "recouped"), "what is left of it"),
        Step(
            "net_amount",
            "dollars",
            "425.630(g), 425.640(g)",
            "amount - advance_recouped - prepaid_recouped",
            c("amount") - _if_any("advance", "recouped") - _if_any("prepaid", "recouped"),
        ),
        Step(
            "balance_due",
            "dollars",
            "425.630(g)(4), 425.640(g)(3)-(4)",
            "what is carried forward and must now be repaid: advance payments on a termination without renewal, "
            "and prepaid savings at the agreement's end",
            choose(_FALLS_DUE["advance"], _if_any("advance", "carried_forward"), 0.0)
            + choose(_FALLS_DUE["prepaid"], _if_any("prepaid", "carried_forward"), 0.0),
            when=_HAS_ANY,
        ),
    ),
    tuple(
        Caveat(
            c(f"has_{kind}") & c(f"{kind}_outstanding").is_null() & c("amount").is_not_null(),
            f"An earlier year is missing or undetermined, so the cash is unknown until {kind}_outstanding is given.",
        )
        for kind in _RECEIVED
    ),
    shown=_HAS_ANY,
    takes={
        "agreements": "termination_date",
        "performance_years": "advance_payments prepaid_savings",
        "determination.cash": "advance_brought_forward has_advance has_prepaid prepaid_brought_forward",
        "determination.determination": "amount",
        "years.agreements": "agreement_start next_agreement_start",
        "years.shape": "agreement_end",
        "years.years": "period_end",
    },
)


def recoup(determined: pl.DataFrame, years: pl.DataFrame) -> Result:
    """`years` also has those that were not reconciled, in which money can still be received."""
    balances = pl.DataFrame(
        _balances(determined, years),
        {**determined.select(KEY).schema}
        | {f"has_{kind}": pl.Boolean for kind in _RECEIVED}
        | {f"{kind}_brought_forward": pl.Float64 for kind in _RECEIVED},
    )
    frame = determined.join(balances, on=KEY, how="left", maintain_order="left")
    return CASH.run(frame.with_columns(holds(c(f"has_{kind}")) for kind in _RECEIVED))


def _balances(determined: pl.DataFrame, years: pl.DataFrame) -> list[dict[str, object]]:
    """Each year's opening balances. One depends on the last, so the few ACOs that have any are walked in order."""
    given = [*_RECEIVED.values(), *(f"supplied_{kind}_outstanding" for kind in _RECEIVED)]
    rows = (
        years.filter(pl.any_horizontal(c(given).is_not_null()).any().over("aco_id"))
        .select(*KEY, *given, "reconciled", **{f"{kind}_falls_due": due for kind, due in _FALLS_DUE.items()})
        .join(determined.select(*KEY, "amount"), on=KEY, how="left")
        .sort(KEY)
        .with_columns(
            payment=choose(c("reconciled"), _PAYMENT, 0.0),
            follows_gap=holds(c("performance_year").diff().over("aco_id") > 1),
        )
    )
    opening = []
    for of_aco in rows.partition_by("aco_id", maintain_order=True):
        carried: dict[str, float | None] = dict.fromkeys(_RECEIVED, 0.0)
        for row in of_aco.iter_rows(named=True):
            cells, payment = {name: row[name] for name in KEY}, row["payment"]
            for kind, column in _RECEIVED.items():
                brought = None if row["follows_gap"] and carried[kind] else carried[kind]
                supplied = row[f"supplied_{kind}_outstanding"]
                cells[f"{kind}_brought_forward"] = brought
                cells[f"has_{kind}"] = brought != 0 or row[column] is not None or supplied is not None
                owed = supplied if supplied is not None or brought is None else brought + (row[column] or 0)
                carried[kind], payment = _after_recoupment(owed, payment)
                if row[f"{kind}_falls_due"]:
                    carried[kind] = 0.0
            opening.append(cells)
    return opening


def _after_recoupment(owed: float | None, payment: float | None) -> tuple[float | None, float | None]:
    """What is left of a balance, and of the payment. None is unknown."""
    if owed == 0 or payment == 0:
        return owed, payment
    if owed is None or payment is None:
        return None, None
    return max(owed - payment, 0.0), max(payment - owed, 0.0)
