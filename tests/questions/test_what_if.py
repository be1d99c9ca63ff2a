"""What-if on supplied figures, worked by hand on a benchmark of $100 million."""

import math

import pytest

from mssp import InputError
from mssp.pipeline.results import RESULTS
from mssp.questions.what_if import Subject, published_subject
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from support.books import MILLION as M
from support.books import acpt, agreement, engine, national, populations, totals
from support.books import year as performance_year


def subject(row, start="2018-01-01", **tables):
    books = engine(agreements=[agreement(start)], performance_years=[row], **tables)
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


def amount(result):
    return result.scenario["amount"].item()


def test_track_2s_limit_on_losses_can_be_changed():
    # $12 million of shared losses, limited to 2%.
    year = subject(totals(2018, "2", 130 * M))
    assert amount(year.what_if({"benchmark_limit_rate": "2%"})) == pytest.approx(-2 * M)


def test_only_tracks_that_the_agreement_could_be_in_are_compared():
    # 425.606(a): Tracks 1 to 3 ended with the agreements of January 2019.
    year = subject(totals(2020, "ENHANCED", 130 * M, disaster_months=0), "2020-01-01")
    assert year.compare_tracks({})["track"].to_list() == ["A", "B", "C", "D", "E", "ENHANCED"]


def test_lower_spending_lowers_the_region_by_the_acos_share_of_it():
    """2% of $9,500 is $190, or $152 at a risk score of 1. At a 40% share, $8,000 falls by $60.80.

    Growth is 0.4 + 0.6 x 0.9924, so savings are $99,544,000 - $93,100,000.
    """
    cells = {"hcc_score": 1.25, "market_share": 0.4, "regional_per_capita": 8000}
    figures = dict.fromkeys(("BY1", "BY2", "BY3"), cells) | {"PY": cells | {"per_capita_expenditure": 9500}}
    year = subject(
        performance_year(2022, "ENHANCED"),
        "2022-01-01",
        populations=populations(2022, **figures),
        national=national(),
    )
    assert amount(year.what_if({"spending": "-2%"})) == pytest.approx((99_544_000 - 93_100_000) * 0.75 * 0.98)


def test_a_supplied_benchmark_is_said_to_be_held_still():
    result = subject(totals(2024, "E", 90 * M), "2024-01-01").what_if({"spending": "-1%"})
    assert "held still" in result.scenario["caveats"].item()


def test_the_acpts_weight_can_be_changed_even_where_it_was_supplied():
    # Growth of 6% with an ACPT of 0. At a weight of a half the benchmark is $103 million.
    year = subject(
        performance_year(2024, "ENHANCED", by3_dual_share=0),
        "2024-01-01",
        populations=populations(2024, PY={"regional_per_capita": 10_600}),
        national=national({2024: 10_600}),
        acpt=[row | {"weight": 0.25} for row in acpt()],
    )
    assert amount(year.what_if({"acpt_weight": "50%"})) == pytest.approx(3 * M * 0.75 * 0.98)


def test_the_proposed_rules_can_be_turned_on():
    # Level E would share 60% of $10 million.
    year = subject(totals(2027, "E", 90 * M), "2027-01-01")
    result = year.what_if({}, rules=["proposed-2027"])
    assert (result.baseline["amount"].item(), amount(result)) == pytest.approx((4.9 * M, 5.88 * M))
    with pytest.raises(InputError, match="proposed-2027"):
        year.what_if({}, rules=["final-2031"])


def test_a_score_under_the_disaster_floor_is_raised_to_it():
    # 425.502(f)(2)(i): 2018's mean was 92.68%.
    year = subject(totals(2018, "2", 90 * M, quality_score=0.95, entity_in_disaster_area=True))
    assert amount(year.what_if({"quality_score": "50%"})) == pytest.approx(10 * M * 0.6 * 0.9268 * 0.98)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"hcc_ratio": 1.1}, "the year is not open"),
        ({"measure_236": 80}, "has no rows in quality_rates"),
        ({"measure_236": 80, "quality_score": "80%"}, "one or the other"),
    ],
)
def test_a_setting_with_nothing_to_act_on_is_refused(change, named):
    with pytest.raises(InputError, match=named):
        subject(totals(2024, "E", 90 * M), "2024-01-01").what_if(change)


def test_each_track_of_a_coming_year_has_its_odds():
    books = engine(
        agreements=[agreement("2024-01-01", msr_election="0")],
        performance_years=[totals(2024, "ENHANCED", 100 * M, participant_revenue=900 * M, low_revenue=False)],
    )
    forecasts = (
        RESULTS["forecasts"]
        .tables_of(books)["forecasts"]
        .with_columns(total_benchmark=100.0 * M, total_expenditure=100.0 * M, savings_rate_sd=0.01)
    )
    tracks = Subject(books.plan.tables, books.claims, "A1", 2025, None, forecasts).compare_tracks({})
    odds = tracks.rows_by_key("track", named=True, unique=True)
    # A normal curve about zero: each side has half the chance, and a mean of sd / sqrt(2 pi).
    side = M / math.sqrt(2 * math.pi)
    assert (odds["A"]["chance_of_losses"], odds["E"]["chance_of_losses"]) == pytest.approx((0, 0.5))
    assert odds["E"]["expected_amount"] == pytest.approx(side * (0.5 * 0.98 - 0.3))
    assert set(tracks["status"]) == {"provisional"}


def test_a_change_in_spending_keeps_its_assumptions_and_follows_the_person_years():
    books = engine(
        agreements=[agreement("2016-01-01")],
        performance_years=[performance_year(2016, "2")],
        populations=populations(2016, PY={"per_capita_expenditure": 9500}),
        national=national(),
    )
    omitted = INPUT_ASSUMPTIONS.frame(
        [{"topic": "expenditure", "assumption": "omitted", "message": "Some are omitted."}]
    )
    year = Subject(books.plan.tables | {INPUT_ASSUMPTIONS.name: omitted}, books.claims, "A1", 2016, None)
    result = year.what_if({"spending": "-1%", "person_years": 11_000})
    # $10,000 - $9,405, for each of 11,000.
    assert amount(result) == pytest.approx(595 * 11_000 * 0.6 * 0.98)
    assert result.scenario.select("status", "caveats").row(0) == ("estimate", "Some are omitted.")


def test_the_acos_own_track_keeps_its_supplied_msr_among_the_others():
    books = engine(
        agreements=[agreement("2015-01-01", msr_election=None)],
        performance_years=[totals(2015, "2", 99 * M, minimum_savings_rate=0.005)],
    )
    tracks = Subject(books.plan.tables, books.claims, "A1", 2015, None).compare_tracks({})
    assert dict(tracks.select("track", "amount").rows()) == pytest.approx({"1": 0, "2": 588_000})


def test_a_scenario_is_not_held_against_cms_report(demo):
    result = published_subject("A9103", 2024, demo.out, None).what_if({"spending": "-2%"})
    assert result.scenario["amount"].item() > result.baseline["amount"].item()
    assert "CMS's settlement report" not in (result.scenario["caveats"].item() or "")


def test_an_open_year_keeps_its_forecasts_assumptions_and_a_coming_one_says_what_it_cannot_follow(demo):
    result = published_subject("A9105", 2026, demo.out, None).what_if({"spending": "-2%"})
    assert "Its spending is a forecast" in result.scenario["caveats"].item()
    with pytest.raises(InputError, match="is the last one grown"):
        published_subject("A9105", 2027, demo.out, None).what_if({"regional_trend": 1.15})
