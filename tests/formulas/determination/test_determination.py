"""425.606(b)-(j) and its like for the other tracks.

Every expected value is worked by hand from the regulation, on a benchmark of $100 million.
"""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.books import MILLION as M
from support.books import agreement, engine, one, settle, totals


def case(name, when, track, spent, expected, start=None, terms=None, **cells):
    return (
        name,
        agreement(start or f"{when}-01-01", aco_id=name, **terms or {}),
        totals(when, track, spent, aco_id=name, **cells),
        expected,
    )


def ended(day, by):
    return {"termination_date": day, "terminated_by": by}


RICH = {"participant_revenue": 500 * M}
JULY = {"start": "2019-07-01", "period_start": "2019-07-01"}
SMALL = {"assigned_beneficiaries": 3000, "person_years": 2900}
LOW = {"low_revenue": True}

# Name, year, track, spending, and the amount.
CASES = [
    # (b): a rate exactly at the MSR or MLR reaches it.
    case("exactly at the MSR", 2017, "2", 98 * M, 2 * M * 0.6 * 0.98),
    case("a cent short of the MSR", 2017, "2", 98 * M + 0.01, 0),
    case("exactly at the MLR", 2017, "2", 102 * M, -2 * M * 0.4),
    case("a cent short of the MLR", 2017, "2", 102 * M - 0.01, 0),
    # 2% of 111,183,301 is 2,223,666.02, which binary floating point puts a hair under 2%.
    case(
        "a tie in cents at the MSR",
        2017,
        "2",
        "108959634.98",
        2_223_666.02 * 0.588,
        total_benchmark=111_183_301,
    ),
    case("a cent short on five billion", 2017, "2", "4900000000.01", 0, total_benchmark=5000 * M),
    case("an election of zero", 2017, "2", 100 * M - 100, 100 * 0.588, terms={"msr_election": 0}),
    case(
        "an election of half a percent", 2017, "2", 99.5 * M, 0.5 * M * 0.588, terms={"msr_election": "0.5%"}
    ),
    case("short of an election of 1.5%", 2017, "2", 98.6 * M, 0, terms={"msr_election": "1.5%"}),
    case("a variable MSR of 3% not reached", 2017, "2", 97.5 * M, 0, terms={"msr_election": "variable"}),
    case("a variable MLR of 3% reached", 2017, "2", 103 * M, -1.2 * M, terms={"msr_election": "variable"}),
    case(
        "agreements to 2015 have 2% whatever they elect",
        2016,
        "2",
        99 * M,
        0,
        "2015-01-01",
        {"msr_election": 0},
    ),
    case("a small ACO keeps its election before July 2019", 2018, "2", 98 * M, 2 * M * 0.588, **SMALL),
    case("a small ACO takes the 5% variable rate after", 2021, "2", 96 * M, 0, "2018-01-01", **SMALL),
    case("a one-sided year ignores the election", 2022, "A", 97.5 * M, 0),
    # (c) to (e)
    case("the score scales the sharing rate", 2017, "2", 90 * M, 10 * M * 0.48 * 0.98, quality_score=0.8),
    case("a failed standard earns nothing", 2017, "2", 90 * M, 0, quality_standard="failed"),
    case("a noncompliant ACO earns nothing", 2017, "2", 90 * M, 0, compliant=False),
    case("the 15% cap follows sequestration", 2017, "2", 60 * M, 15 * M),
    case("sequestration can bring a payment under the cap", 2017, "2", 74.8 * M, 25.2 * M * 0.588),
    case("2020 has no sequestration", 2020, "2", 90 * M, 6 * M, "2018-01-01"),
    case("Track 2 shares a flat 60% in 2021", 2021, "2", 90 * M, 5.88 * M, "2018-01-01", quality_score=0.7),
    case("Track 1 is capped at 10%", 2017, "1", 60 * M, 10 * M),
    case("Track 1+ is capped at 10%", 2018, "1+", 60 * M, 10 * M),
    case("Track 3 is capped at 20%", 2017, "3", 60 * M, 20 * M),
    case("ENHANCED is capped at 20%", 2022, "ENHANCED", 60 * M, 20 * M),
    *(case(f"Level {level} is capped at 10%", 2022, level, 60 * M, 10 * M) for level in "ABCDE"),
    case("Level B shares 40%", 2022, "B", 90 * M, 3.92 * M),
    case(
        "the alternative standard scales the rate",
        2023,
        "E",
        90 * M,
        2.94 * M,
        quality_standard="alternative",
        quality_score=0.6,
    ),
    case("the half rate", 2024, "A", 99 * M, 1 * M * 0.2 * 0.98, **LOW),
    case("no half rate for high revenue", 2024, "A", 99 * M, 0, low_revenue=False),
    case("no half rate under 5,000", 2024, "A", 99 * M, 0, **LOW, **SMALL),
    case("no half rate for an older agreement", 2024, "A", 99 * M, 0, "2022-01-01", **LOW),
    case("no half rate for ENHANCED", 2024, "ENHANCED", 99 * M, 0, **LOW),
    case("a guardrail benchmark yields no payment", 2024, "A", 99 * M, 0, guardrail=True, **LOW),
    # (f)
    case("the loss rate is 1 less the sharing rate", 2017, "2", 105 * M, -5 * M * 0.52, quality_score=0.8),
    case("the loss rate stops at 60%", 2017, "2", 105 * M, -3 * M, quality_score=0.5),
    case("a failed standard takes the 60%", 2017, "2", 105 * M, -3 * M, quality_standard="failed"),
    case("ENHANCED loses at least 40%", 2024, "ENHANCED", 105 * M, -2 * M),
    case("ENHANCED loses at most 75%", 2024, "ENHANCED", 105 * M, -3.75 * M, quality_score=0.1),
    case("a one-sided ACO owes nothing", 2017, "1", 150 * M, 0),
    # (g)
    case("5% in the first year", 2016, "2", 150 * M, -5 * M),
    case("7.5% in the second", 2017, "2", 150 * M, -7.5 * M, "2016-01-01"),
    case("10% in the third", 2018, "2", 150 * M, -10 * M, "2016-01-01"),
    case("10% in the fourth", 2021, "2", 150 * M, -10 * M, "2018-01-01", disaster_months=0),
    case("2014 is a 2012 starter's second year", 2014, "2", 150 * M, -7.5 * M, "2012-04-01"),
    case("a long first year is not scaled", 2013, "2", 150 * M, -5 * M, "2012-04-01", months=21),
    case("a supplied track year wins", 2016, "2", 150 * M, -10 * M, track_year=4),
    case("Track 3 stops at 15%", 2017, "3", 150 * M, -15 * M),
    case("ENHANCED stops at 15%", 2024, "ENHANCED", 150 * M, -15 * M),
    case("Track 1+ stops at 4%", 2018, "1+", 150 * M, -4 * M),
    case("Track 1+ stops at 8% of given revenue", 2018, "1+", 150 * M, -0.8 * M, participant_revenue=10 * M),
    *(
        case(f"Level {level} stops at {limit}% of the benchmark", 2024, level, 150 * M, -limit * M, **RICH)
        for level, limit in zip("CDE", (1, 2, 4), strict=True)
    ),
    *(
        case(
            f"Level {level} stops at {limit}% of revenue",
            2024,
            level,
            150 * M,
            -limit * M / 10,
            participant_revenue=10 * M,
        )
        for level, limit in zip("CDE", (2, 4, 8), strict=True)
    ),
    # (i)
    case(
        "relief follows the limit",
        2017,
        "2",
        150 * M,
        -5 * M * 0.9,
        disaster_months=3,
        disaster_beneficiary_share=0.4,
    ),
    case(
        "no relief before 2017", 2016, "2", 150 * M, -5 * M, disaster_months=3, disaster_beneficiary_share=0.4
    ),
    case("relief supplied in dollars", 2017, "2", 105 * M, -1.5 * M, disaster_relief=-0.5 * M),
    case("full relief in whole dollars leaves no cents", 2017, "2", 105 * M + 1, 0, disaster_relief=2 * M),
    # (j)
    case("half of 2019 is capped and then halved", 2019, "2", 60 * M, 7.5 * M, "2016-01-01", months=6),
    case("half of 2019 is limited and then halved", 2019, "2", 150 * M, -5 * M, "2016-01-01", months=6),
    case("July 2019 is a half year", 2019, "E", 90 * M, 2.5 * M, **JULY),
    # 425.221(b)
    case("leaving early forfeits savings", 2018, "2", 90 * M, 0, terms=ended("2018-12-30", "aco")),
    case("leaving on the last day keeps them", 2018, "2", 90 * M, 5.88 * M, terms=ended("2018-12-31", "aco")),
    case("termination by CMS always forfeits them", 2018, "2", 90 * M, 0, terms=ended("2018-12-31", "cms")),
    case(
        "a later termination changes nothing", 2018, "2", 90 * M, 5.88 * M, terms=ended("2019-03-31", "cms")
    ),
    case(
        "before July 2019 an early end cancels losses",
        2018,
        "2",
        105 * M,
        0,
        terms=ended("2018-11-30", "cms"),
    ),
    case(
        "cancelled losses need no quality result",
        2018,
        "2",
        105 * M,
        0,
        terms=ended("2018-03-31", "aco"),
        quality_score=None,
        quality_standard=None,
    ),
    case("cancelled losses need no revenue", 2021, "E", 105 * M, 0, terms=ended("2021-03-31", "aco")),
    case("an end on the last day keeps losses", 2018, "2", 105 * M, -2 * M, terms=ended("2018-12-31", "aco")),
    case("leaving by June 30 cancels losses", 2024, "ENHANCED", 106 * M, 0, terms=ended("2024-06-30", "aco")),
    case(
        "leaving on July 1 owes seven months",
        2024,
        "ENHANCED",
        106 * M,
        -1.4 * M,
        terms=ended("2024-07-01", "aco"),
    ),
    case(
        "CMS prorates from any month", 2024, "ENHANCED", 106 * M, -0.4 * M, terms=ended("2024-02-10", "cms")
    ),
    case(
        "relief applies to prorated losses",
        2024,
        "ENHANCED",
        106 * M,
        -0.2 * M,
        terms=ended("2024-02-10", "cms"),
        disaster_months=6,
        disaster_beneficiary_share=1,
    ),
    case(
        "leaving the July half cancels losses",
        2019,
        "ENHANCED",
        106 * M,
        0,
        terms=ended("2019-10-31", "aco"),
        **JULY,
    ),
    case(
        "CMS prorates the July half in place of halving",
        2019,
        "ENHANCED",
        106 * M,
        -0.8 * M,
        terms=ended("2019-10-31", "cms"),
        **JULY,
    ),
]


@pytest.fixture(scope="module")
def settled():
    return settle(
        agreements=[terms for _, terms, _, _ in CASES], performance_years=[row for _, _, row, _ in CASES]
    )


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [(name, row, expected) for name, _, row, expected in CASES],
    ids=[each[0] for each in CASES],
)
def test_the_amount_is_the_one_worked_by_hand(settled, name, row, expected):
    result = settled[name.upper(), row["performance_year"]]
    assert result["problems"] == []
    assert result["amount"] == pytest.approx(expected, abs=0.001)
    assert result["outcome"] == (
        "shared_savings" if expected > 0 else "shared_losses" if expected < 0 else "none"
    )


@pytest.mark.parametrize(
    ("beneficiaries", "msr"),
    # 5,333 is the example in CMS's specifications, section 5. The rest are the table's own corners.
    [
        (5333, 0.038),
        (5000, 0.039),
        (5999, 0.036),
        (59_999, 0.02),
        (200_000, 0.02),
        (500, 0.122),
        (100, 0.122),
    ],
)
def test_the_variable_msr_follows_the_sliding_scale(beneficiaries, msr):
    result = one(totals(2016, "1", 90 * M, assigned_beneficiaries=beneficiaries))
    assert result["minimum_savings_rate"] == pytest.approx(msr)
    assert result["status"] == ("estimate" if beneficiaries < 500 else "final")


def test_losses_are_due_90_days_after_the_notice():
    # By hand: 30 days of September less 1, then 31 of October and 30 of November.
    assert one(totals(2016, "2", 105 * M, notification_date="2017-09-01"))["due_date"] == date(2017, 11, 30)
    assert one(totals(2016, "2", 90 * M, notification_date="2017-09-01"))["due_date"] is None


def test_savings_and_losses_begin_at_the_msr_and_mlr():
    result = one(totals(2016, "2", 100 * M))
    assert (result["savings_begin_at"], result["losses_begin_at"]) == pytest.approx((98 * M, 102 * M))


def test_a_renewal_in_track_2_keeps_counting_its_years():
    terms = [agreement("2013-01-01"), agreement("2016-01-01", "renewal")]
    results = settle(
        agreements=terms, performance_years=[totals(2015, "2", 150 * M), totals(2016, "2", 150 * M)]
    )
    assert results["A1", 2016]["amount"] == pytest.approx(-10 * M)


@pytest.mark.parametrize(
    ("cells", "status"),
    [({}, "estimate"), ({"track_year": 2}, "final"), ({"total_expenditure": 105 * M}, "final")],
)
def test_a_limit_that_turns_on_unknown_years_in_track_2_is_an_estimate(cells, status):
    # 425.606(g): the limit would be 10%, not 7.5%, had the earlier agreement been in Track 2.
    assert one(totals(2018, "2", 130 * M) | cells, "2017-01-01", entry="renewal")["status"] == status


@pytest.mark.parametrize(("start", "status"), [("2018-01-01", "estimate"), ("2016-01-01", "final")])
def test_leaving_on_june_30_2019_with_no_july_agreement_is_in_doubt_unless_the_term_ran_out(start, status):
    # 425.221(b)(3)(i).
    assert one(totals(2019, "2", 90 * M, months=6), start, **ended("2019-06-30", "aco"))["status"] == status


def test_an_aco_that_starts_again_in_july_2019_has_two_half_years():
    # 425.221(b)(3)(i): January to June is paid though the first agreement ended mid-year.
    terms = [agreement("2018-01-01", **ended("2019-06-30", "aco")), agreement("2019-07-01", "renewal")]
    rows = [totals(2019, "2", 90 * M), totals(2019, "ENHANCED", 90 * M, period_start="2019-07-01")]
    amounts = engine(agreements=terms, performance_years=rows).settlement.table["amount"]
    assert amounts.to_list() == pytest.approx([3 * M, 3.75 * M])


# The caps are those of 425.604(e)(2), .605(d)(1), .606(e)(2) and .610(e)(2).
CAPS = {(2018, "1"): 0.1, (2018, "1+"): 0.1, (2018, "2"): 0.15, (2018, "3"): 0.2, (2024, "ENHANCED"): 0.2}
CAPS |= {(2024, level): 0.1 for level in "ABCDE"}


@settings(max_examples=8)
@given(
    spending=st.lists(
        st.integers(40 * M, 160 * M) | st.integers(96 * M, 104 * M), min_size=8, max_size=8, unique=True
    ),
    score=st.floats(0, 1),
    election=st.sampled_from(["variable", "0", "1%", "2%"]),
    beneficiaries=st.integers(300, 80_000),
    low_revenue=st.booleans(),
)
def test_the_payment_never_rises_with_spending_nor_passes_its_cap(
    spending, score, election, beneficiaries, low_revenue
):
    cells = {
        "quality_score": round(score, 4),
        "assigned_beneficiaries": beneficiaries,
        "low_revenue": low_revenue,
        **RICH,
    }
    rows = [
        totals(when, track, spent, aco_id=f"T{track} {spent}", **cells)
        for when, track in CAPS
        for spent in spending
    ]
    terms = [
        agreement(f"{row['performance_year']}-01-01", aco_id=row["aco_id"], msr_election=election)
        for row in rows
    ]
    results = engine(agreements=terms, performance_years=rows).settlement.table.sort("total_expenditure")
    for (when, track), cap in CAPS.items():
        amounts = results.filter(performance_year=when, track=track)["amount"].to_list()
        assert amounts == sorted(amounts, reverse=True)
        assert amounts[0] <= cap * 100 * M + 1e-6


@pytest.mark.parametrize(("when", "floor", "status"), [(2017, 0.9206, "estimate"), (2021, 0.6169, "final")])
def test_a_disaster_with_no_quality_data_takes_the_floor(when, floor, status):
    # 425.502(f)(2)(i) and 425.512(c)(2)(i), with CMS's figures. From 2021 a higher score would pay no more.
    result = one(
        totals(when, "2", 90 * M, quality_score=None, quality_standard=None, entity_in_disaster_area=True),
        f"{min(when, 2018)}-01-01",
    )
    assert (result["quality_score"], result["quality_standard"], result["status"]) == (
        floor,
        "met",
        status,
    )
