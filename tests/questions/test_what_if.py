"""What-if on supplied figures, worked by hand on a benchmark of $100 million."""

import pytest

from mssp import InputError
from mssp.questions.what_if import Subject
from support.books import MILLION as M
from support.books import agreement, engine, totals


def subject(row, start="2018-01-01"):
    books = engine(agreements=[agreement(start)], performance_years=[row])
    return Subject(books.plan.tables, books.claims, "A1", row["performance_year"], None)


@pytest.mark.parametrize(
    "disaster",
    [{}, {"disaster_beneficiary_share": 0.3}, {"disaster_months": 1, "disaster_beneficiary_share": 0.1}],
)
def test_relief_in_dollars_carries_over_as_a_share_and_a_null_change_changes_nothing(disaster):
    # Losses of $2 million, less a quarter. Twice the overspend owes twice as much.
    year = subject(totals(2018, "2", 105 * M, disaster_relief=0.5 * M, **disaster))
    assert year.what_if({"spending": "0%"}).scenario["amount"].item() == pytest.approx(-1.5 * M)
    assert year.what_if({"total_expenditure": 110 * M}).scenario["amount"].item() == pytest.approx(-3 * M)


def test_a_new_track_or_election_sets_aside_a_supplied_msr():
    year = subject(totals(2018, "2", 97.5 * M, minimum_savings_rate=0.01))
    assert year.what_if({"track": "Track 1"}).scenario["minimum_savings_rate"].item() == pytest.approx(0.03)
    assert year.what_if({"msr_election": "0.5%"}).scenario["minimum_savings_rate"].item() == pytest.approx(
        0.005
    )


def test_a_new_score_says_that_a_supplied_standard_stays():
    year = subject(totals(2024, "E", 90 * M), "2024-01-01")
    assert "standard stays `met`" in year.what_if({"quality_score": "10%"}).scenario["caveats"].item()


def test_a_term_of_the_track_can_be_changed():
    year = subject(totals(2024, "E", 90 * M), "2024-01-01")
    assert year.what_if({"max_sharing_rate": "60%"}).scenario["amount"].item() == pytest.approx(5.88 * M)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"prior_savings_share": "75%"}, "cannot move a total_benchmark that was supplied"),
        ({"risk_scores": "1%"}, "cannot move a total_benchmark that was supplied"),
        ({"spending": "-1"}, "spending"),
        ({"repayment_days": "1e12"}, "repayment_days"),
        ({"spending": "-15%"}, "is the guardrail's"),
        ({"termination_date": "2024-06-01", "terminated_by": "aco"}, "not reconciled"),
    ],
)
def test_a_change_that_supplied_figures_cannot_follow_is_refused(change, named):
    with pytest.raises(InputError, match=named):
        subject(totals(2025, "ENHANCED", 105 * M, guardrail=True), "2024-01-01").what_if(change)
