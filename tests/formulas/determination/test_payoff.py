"""Payoff curves against a benchmark of $100 million. Every expected figure is worked by hand."""

import pytest

from support.books import MILLION, acpt, agreement, engine, national, populations, totals, year
from support.reports import curves


def curve(agreed, row, **tables):
    """Spending and amount in millions, by the point's name."""
    points = curves(engine(agreements=[agreed], performance_years=[row], **tables))
    assert points["total_expenditure"].is_sorted()
    return {
        name: (spent / MILLION, None if amount is None else amount / MILLION)
        for name, spent, amount in points.select("point", "total_expenditure", "amount").rows()
    }


def near(spent, amount):
    return pytest.approx((spent, amount), abs=2e-6)


@pytest.mark.parametrize("spent", [90, 100, 104])
def test_the_track_2_curve_is_the_same_whichever_side_the_aco_landed_on(spent):
    """Savings x 60% x 0.98 up to 15%; losses x 40% up to 5%; nothing within 2%."""
    points = curve(agreement("2016-01-01"), totals(2016, "2", spent * MILLION))
    assert points["lowest"] == near(0, 15)
    assert points["cap"] == near(100 - 15 / 0.588, 15)
    assert points["msr"] == near(98, 1.176)
    assert points["short_of_msr"] == near(98, 0)
    assert points["short_of_mlr"] == near(102, 0)
    assert points["mlr"] == near(102, -0.8)
    assert points["limit"] == near(112.5, -5)
    assert points["actual"] == near(spent, {90: 5.88, 100: 0, 104: -1.6}[spent])


def test_revenue_and_a_disaster_shape_the_losses_of_an_aco_that_saved():
    """Level E: 30% of losses up to 8% of $30M = $2.4M, reached at $8M. Relief is 6/12 x 50% = 25%."""
    facts = {"participant_revenue": 30 * MILLION, "disaster_months": 6, "disaster_beneficiary_share": 0.5}
    points = curve(agreement("2022-01-01"), totals(2023, "E", 95 * MILLION, **facts))
    assert points["mlr"] == near(102, -0.45)
    assert points["limit"] == near(108, -1.8)


def test_losses_are_unknown_rather_than_zero_without_revenue():
    points = curve(agreement("2022-01-01"), totals(2023, "E", 95 * MILLION))
    assert points["msr"] == near(98, 0.98)
    assert points["mlr"][1] is None
    assert points["highest"][1] is None


def test_relief_in_dollars_carries_over_as_a_share_of_losses():
    """$400,000 off $1.6M of shared losses is a quarter, and so a quarter comes off the $5M limit."""
    points = curve(agreement("2018-01-01"), totals(2018, "2", 104 * MILLION, disaster_relief=400_000))
    assert points["actual"] == near(104, -1.2)
    assert points["limit"] == near(112.5, -3.75)


def test_the_half_rate_pays_from_the_first_dollar_and_doubles_at_the_msr():
    """$2M x 50% x 0.98 = $980,000 at the MSR, and half of that just short of it."""
    row = totals(2024, "E", 99 * MILLION, low_revenue=True, participant_revenue=MILLION)
    points = curve(agreement("2024-01-01"), row)
    assert points["msr"] == near(98, 0.98)
    assert points["short_of_msr"] == near(98, 0.49)
    assert points["benchmark"] == near(100, 0)
    # 8% of $1M is less than the $600,000 owed at the MLR, so losses are at their limit from the start.
    assert points["limit"] == near(102, -0.08)


def test_the_guardrail_puts_off_losses_to_the_mlr_of_the_higher_benchmark():
    """Growth of 6% with a third at an ACPT of 0 gives $104M, and $106M alone. 2% of that at 40% is owed."""
    points = curve(
        agreement("2024-01-01"),
        year(2024, "ENHANCED", by3_dual_share=0),
        populations=populations(2024, PY={"regional_per_capita": 10_600}),
        national=national({2024: 10_600}),
        acpt=[row | {"weight": 1 / 3} for row in acpt()],
    )
    assert points["msr"] == near(101.92, 2.08 * 0.75 * 0.98)
    assert points["guardrail"] == near(106.08, 0)
    assert points["mlr"] == near(108.12, -0.848)
    assert points["limit"] == near(106 + 15.9 / 0.4, -15.9)


def test_savings_are_unknown_where_the_supplied_benchmark_is_the_guardrails():
    points = curve(agreement("2024-01-01"), totals(2024, "ENHANCED", 99 * MILLION, guardrail=True))
    assert points["actual"] == near(99, 0)
    assert points["lowest"][1] is None
