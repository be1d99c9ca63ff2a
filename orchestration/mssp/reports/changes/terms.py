"""The terms on which a determination shared its savings or losses, read back from its worksheet.

They are read, and not looked up again, because an older output was settled under the rules of its own day.
"""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

from mssp.reports.changes.drivers import Totals
from mssp.reports.worksheet import Worksheet

# As in the determination, binary floating point never decides a tie with the MSR.
_RATE_NOISE = 1e-10


class Quality(NamedTuple):
    # The part of the track's highest sharing rate that the ACO's quality earned.
    earned: float
    loss_rate: float


class Terms(NamedTuple):
    max_sharing_rate: float
    # The part of the rate that is paid below the MSR.
    half_rate: float
    sequestration: float
    cap_rate: float
    payment_share: float
    # Zero for a one-sided track.
    limit_rate: float
    revenue_limit: float
    # What is left to repay after disaster relief and proration.
    loss_share: float


def quality_of(sheet: Worksheet, other: Worksheet) -> Quality:
    source = sheet if sheet.text("sharing_rate") else other
    earned = (source.number("sharing_rate") or 0.0) / (source.number("max_sharing_rate") or 1.0)
    if source.text("half_rate") == "true" and earned:
        earned = _full_share(source)
    return Quality(round(earned, 8), _either("loss_rate", sheet, other, 0.0))


def earned_under(rules: Worksheet, sheet: Worksheet, earned: float) -> float:
    """What a year's quality would have earned in another year: to 2020, the score scaled every sharing rate."""
    score, other_score = sheet.number("quality_score"), rules.number("quality_score")
    if sheet.text("quality_standard") != "met" or score is None:
        return earned
    # Only a year that met the standard with less than a full score shows which rule it was under.
    if rules.text("quality_standard") == "alternative":
        return 1.0
    if rules.text("quality_standard") != "met" or other_score in (None, 1):
        return earned
    return score if quality_of(rules, sheet).earned < 1 else 1.0


def terms_of(determination: Mapping[str, Any], sheet: Worksheet, other: Worksheet) -> Terms:
    """A worksheet shows the cap only in a year of savings, and the limit only in a year of losses.

    A term that it lacks is taken from the other worksheet, so that it counts as no change.
    """
    losing = sheet if sheet.text("limited_losses") else other
    limit_rate = _either("benchmark_limit_rate", sheet, other, 1.0)
    limit = losing.number("loss_limit")
    by_revenue = limit is not None and limit < limit_rate * losing.figure("total_benchmark") - 1
    limited = losing.number("limited_losses")
    return Terms(
        max_sharing_rate=sheet.number("max_sharing_rate") or 0.0,
        half_rate=_half_rate(sheet, other),
        sequestration=_either("payment_sequestration", sheet, other, 0.0),
        cap_rate=_either("payment_cap_rate", sheet, other, 1.0),
        payment_share=0.0 if _is_barred(sheet) else min(determination["months"] / 12, 1.0),
        limit_rate=0.0 if determination["losses_begin_at"] is None else limit_rate,
        revenue_limit=limit if limit is not None and by_revenue else inf,
        loss_share=-losing.figure("amount") / limited if limited else 1.0,
    )


def amount(totals: Totals, msr: float, quality: Quality, terms: Terms) -> float:
    """What these totals would bring on these terms."""
    benchmark = totals.benchmark
    savings = benchmark - totals.spending
    threshold = (msr - _RATE_NOISE) * benchmark
    if savings > 0:
        rate = terms.max_sharing_rate * quality.earned * (1.0 if savings >= threshold else terms.half_rate)
        return (
            min(savings * rate * (1 - terms.sequestration), terms.cap_rate * benchmark) * terms.payment_share
        )
    benchmark = guarded_benchmark(totals, msr)
    losses = totals.spending - benchmark
    if losses <= 0 or losses < (msr - _RATE_NOISE) * benchmark:
        return 0.0
    return (
        -min(losses * quality.loss_rate, terms.limit_rate * benchmark, terms.revenue_limit) * terms.loss_share
    )


def slope(savings: float, quality: Quality, terms: Terms) -> float:
    """What a further dollar is worth on this side of the benchmark, between the threshold and the limit."""
    if savings > 0:
        return terms.max_sharing_rate * quality.earned * (1 - terms.sequestration) * terms.payment_share
    return quality.loss_rate * terms.loss_share if terms.limit_rate else 0.0


def guarded_benchmark(totals: Totals, msr: float) -> float:
    """425.652(b)(5): losses that reach the MLR are measured again without the ACPT, if that helps."""
    reaches_mlr = totals.spending - totals.benchmark >= (msr - _RATE_NOISE) * totals.benchmark
    return max(totals.benchmark, totals.two_way_benchmark) if reaches_mlr else totals.benchmark


def _either(step: str, sheet: Worksheet, other: Worksheet, neutral: float) -> float:
    return next((value for side in (sheet, other) if (value := side.number(step)) is not None), neutral)


def _full_share(sheet: Worksheet) -> float:
    """In the years of the half rate, only the alternative standard scales the sharing rate."""
    return sheet.figure("quality_score") if sheet.text("quality_standard") == "alternative" else 1.0


def _half_rate(sheet: Worksheet, other: Worksheet) -> float:
    """Only savings short of the MSR show whether the half rate was open."""
    source = sheet if sheet.figure("savings") > 0 and sheet.text("reaches_msr") == "false" else other
    if source.text("half_rate") != "true" or not source.number("sharing_rate"):
        return 0.0
    return round(source.figure("sharing_rate") / source.figure("max_sharing_rate") / _full_share(source), 8)


def _is_barred(sheet: Worksheet) -> bool:
    """Kept from a payment by something other than its savings or its quality."""
    if sheet.text("savings_forfeited") == "true":
        return True
    if sheet.text("quality_standard") == "failed":
        return False
    in_the_money = "true" in (sheet.text("reaches_msr"), sheet.text("half_rate"))
    by_own_guardrail = sheet.text("guardrail") == "true" and not sheet.is_supplied("total_benchmark")
    refused = in_the_money and sheet.text("qualifies") == "false" and not by_own_guardrail
    return refused or sheet.text("compliant") == "false"
