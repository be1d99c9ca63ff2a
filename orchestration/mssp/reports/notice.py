"""What a reader is told first about a result or a forecast, in the same words on a page and in a terminal."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mssp.reports.figures import chance, counted, long_date, money, places_for

Row = Mapping[str, Any]
_CASH = {
    "advance_recouped": "Advance investment payments recouped",
    "prepaid_recouped": "Prepaid shared savings recouped",
    "net_amount": "Amount after recoupment",
    "advance_carried_forward": "Advance investment payments still to recoup",
    "prepaid_carried_forward": "Prepaid shared savings still to recoup",
    "balance_due": "Of those, due now because the agreement has ended",
}
BASES = {
    "claims": "the year's claims so far",
    "reports": "CMS's quarterly reports",
    "history": "earlier years alone",
}


def verdict(determination: Row, is_open: bool = False) -> tuple[str, str, str]:
    """The outcome as a sentence, in three parts: the middle one is the amount."""
    amount = determination["amount"]
    dollars = money(abs(amount), places_for(determination["status"]))
    earns, owes = ("is on course to earn", "is on course to owe") if is_open else ("earns", "owes")
    if amount > 0:
        return f"The ACO {earns}", dollars, "in shared savings"
    if amount < 0:
        return f"The ACO {owes} CMS", dollars, "in shared losses"
    return f"The ACO {earns}", "no payment", "and to owe no losses" if is_open else "and owes no losses"


def cash(determination: Row) -> list[tuple[str, str]]:
    """What becomes of the amount where CMS paid in advance. Empty for an ACO that had no such payment."""
    if all(determination[column] is None for column in _CASH if column != "net_amount"):
        return []
    places = places_for(determination["status"])
    return [
        (label, money(determination[column], places) or "unknown")
        for column, label in _CASH.items()
        if determination[column] or column == "net_amount"
    ]


def other_caveats(caveats: str | None, assumptions: Iterable[Row]) -> str:
    """The published caveats repeat each assumption's sentence, and those are listed on their own."""
    rest = caveats or ""
    for message in sorted((row["message"] or "" for row in assumptions), key=len, reverse=True):
        rest = rest.replace(message.removesuffix(".") + ".", "") if message else rest
    return " ".join(rest.split())


def distinct_sentences(texts: Iterable[str | None]) -> str:
    sentences = (sentence for text in texts if text for sentence in re.split(r"(?<=\.) (?=[A-Z])", text))
    return " ".join(dict.fromkeys(sentences))


def how_sure(status: str, assumptions: Sequence[Row]) -> str:
    """`assumptions` come largest effect first."""
    if status == "final":
        return "It is final: nothing was assumed."
    if not assumptions:
        return "It rests on a stand-in or on unfinished data."
    rests = f"It rests on {counted(len(assumptions), 'assumption')}"
    if not assumptions[0]["effect"]:
        return f"{rests}."
    which = ", with" if len(assumptions) == 1 else ". The largest that can be sized has"
    return f"{rests}{which} {money(assumptions[0]['effect'], 0)} at stake."


def forecast_money(amount: float | None) -> str:
    """To the thousand dollars, which is already finer than a forecast can tell."""
    return "" if amount is None else money(round(amount, -3), 0)


def amount_range(forecast: Row) -> str:
    low, high = forecast_money(forecast["amount_low"]), forecast_money(forecast["amount_high"])
    return f"{low} to {high}" if low != high else low


def forecast_basis(forecast: Row) -> str:
    dated = f", as of {long_date(forecast['as_of'])}" if forecast["as_of"] else ""
    return f"From {BASES[forecast['basis']]}{dated}."


def outlook(forecast: Row) -> str:
    if forecast["expected_amount"] is None:
        return "The forecast's amount cannot be determined."
    return (
        f"Over the whole range of outcomes the expected amount is {forecast_money(forecast['expected_amount'])}, "
        f"and the 80% range is {amount_range(forecast)}. The chance of a payment is "
        f"{chance(forecast['chance_of_savings'])}, and of a loss {chance(forecast['chance_of_losses'])}."
    )
