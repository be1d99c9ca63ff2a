"""Why an amount changed. Every figure is worked by hand.

The base year has 10,000 person-years at $9,500 against a benchmark of $10,000, in the ENHANCED track: savings of
$5 million, shared at 75% less 2%, so each dollar saved is worth 73.5 cents.
"""

from decimal import Decimal
from itertools import combinations

import pytest

from mssp.reports.changes.split import Side, split
from mssp.reports.published import Published
from support.books import MILLION, acpt, agreement, engine, national, populations, totals, year
from support.reports import published

# For each ACO: its performance year's populations, and its cells of performance_years.
BUILT_UP = {
    "BASE": ({}, {}),
    "SPENDING": ({"per_capita_expenditure": 9_400}, {}),
    "RISK": ({"hcc_score": 1.02}, {}),
    "GROWTH": ({"regional_per_capita": 10_100}, {}),
    "PEOPLE": ({"person_years": 11_000}, {}),
    "ADJUSTMENT": ({}, {"regional_adjustment": 50}),
    "QUALITY": ({}, {"quality_standard": "alternative", "quality_score": 0.8}),
    "FAILED": ({}, {"quality_standard": "failed"}),
    "TERMS": ({}, {"track": "E"}),
    "BARRED": ({}, {"compliant": False}),
    "BOTH": ({"per_capita_expenditure": 9_400, "person_years": 11_000}, {}),
    "SHORT": ({"per_capita_expenditure": 9_850}, {}),
    "OPPOSED": ({"per_capita_expenditure": 10_050, "hcc_score": 1.03}, {}),
    "CANCELLED": ({"per_capita_expenditure": 9_700, "hcc_score": 1.02}, {}),
    "TOTAL": ({}, {"total_expenditure": 94 * MILLION, "regional_adjustment": 50}),
    "SUPPLIED": ({}, {"total_benchmark": 103 * MILLION}),
}
# Under the ACPT, with a region that grew 12%: a benchmark of $10,800, and $10,960 under the guardrail.
GUARDED = {"G10000": 10_000, "G11016": 11_016, "G11100": 11_100, "G11500": 11_500}
# In millions, against a benchmark of 100: past the cap, paid, at and short of each threshold, owing, and
# past the limit.
LEVELS = (70, 93, 98, 99, 101, 102, 106, 140)
TERMS = {
    "T": (
        "2016-01-01",
        2018,
        "2",
        {"quality_score": 0.9, "disaster_months": 3, "disaster_beneficiary_share": 0.8},
    ),
    "H": ("2024-01-01", 2024, "E", {"low_revenue": True, "participant_revenue": 30 * MILLION}),
    "J": ("2019-07-01", 2019, "A", {}),
}
TWICE = {"assigned_beneficiaries": 20_000, "person_years": 20_000, "total_benchmark": 200 * MILLION}
TOTALS = {
    "Q2020": ("2020-01-01", 2020, "ENHANCED", 95, {"quality_score": 0.9}),
    "Q2021": ("2020-01-01", 2021, "ENHANCED", 95, {"quality_score": 0.8}),
    "OWES": ("2022-01-01", 2024, "ENHANCED", 106, {}),
    "OWESMORE": ("2022-01-01", 2024, "ENHANCED", 106, {"quality_score": 0.6}),
    "SMALL": ("2016-01-01", 2016, "1", 97.1, {}),
    "LARGE": ("2016-01-01", 2016, "1", 194.2, TWICE),
}


def built_up(aco_id, start, figures, cells):
    figures = {"per_capita_expenditure": 9_500} | figures
    row = year(2024, "ENHANCED", aco_id, by3_dual_share=0) | cells
    return agreement(start, aco_id=aco_id), row, populations(2024, aco_id, PY=figures)


@pytest.fixture(scope="module")
def sides():
    cases = [built_up(aco_id, "2022-01-01", *changes) for aco_id, changes in BUILT_UP.items()]
    cases += [
        built_up(aco_id, "2024-01-01", {"per_capita_expenditure": spent, "regional_per_capita": 11_200}, {})
        for aco_id, spent in GUARDED.items()
    ]
    cases += [
        (
            agreement(start, aco_id=f"{name}{level}"),
            totals(when, track, level * MILLION, aco_id=f"{name}{level}", **cells),
            [],
        )
        for name, (start, when, track, cells) in TERMS.items()
        for level in LEVELS
    ]
    cases += [
        (agreement(start, aco_id=name), totals(when, track, spent * MILLION, aco_id=name, **cells), [])
        for name, (start, when, track, spent, cells) in TOTALS.items()
    ]
    for name, score in (("FLAT", 1), ("HEALTHIER", 0.98)):
        figures = {"per_capita_expenditure": 9_500, "continuing_hcc_score": score}
        cases.append(
            (agreement("2016-01-01", aco_id=name), year(2016, "2", name), populations(2016, name, PY=figures))
        )
    for name, spent in (("STATED", 10_000.004), ("RESTATED", 10_100)):
        earlier = {period: {"per_capita_expenditure": spent} for period in ("BY1", "BY2", "BY3")}
        row = year(2024, "ENHANCED", name, regional_adjustment=50.003)
        cases.append((agreement("2022-01-01", aco_id=name), row, populations(2024, name, **earlier)))
    agreements, years, people = zip(*cases, strict=True)
    book = engine(
        agreements=agreements,
        performance_years=years,
        populations=[row for rows in people for row in rows],
        national=national({2016: 10_200}),
        acpt=acpt(),
    )
    tables = Published(published(book))
    assert tables.all("undetermined") == []
    return {row["aco_id"]: Side(row, tables.worksheet(row)) for row in tables.all("determinations")}


def parts(sides, old, new):
    change = split(sides[old], sides[new])
    return {cause: (change.savings[cause], change.amount[cause]) for cause in change.causes}


@pytest.mark.parametrize(
    ("aco_id", "cause", "savings", "amount"),
    [
        ("SPENDING", "spending", 1_000_000, 735_000),
        ("RISK", "risk", 2_000_000, 1_470_000),
        # The region's 1% has a weight of 80%.
        ("GROWTH", "growth", 800_000, 588_000),
        ("PEOPLE", "people", 500_000, 367_500),
        ("ADJUSTMENT", "adjustment", 500_000, 367_500),
        ("QUALITY", "quality", 0, -735_000),
        ("FAILED", "quality", 0, -3_675_000),
        # Level E shares 50%.
        ("TERMS", "terms", 0, -1_225_000),
        ("BARRED", "terms", 0, -3_675_000),
        # 1.5% is short of the MSR, so the whole payment is lost.
        ("SHORT", "spending", -3_500_000, -3_675_000),
        ("SUPPLIED", "benchmark", 3_000_000, 2_205_000),
    ],
)
def test_a_cause_that_changes_alone_gets_the_whole_change(sides, aco_id, cause, savings, amount):
    assert parts(sides, "BASE", aco_id) == {cause: (savings, amount)}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        # In 2016 growth was a flat $200, which a change in risk leaves alone. Track 2 shares 60%.
        ("FLAT", "HEALTHIER", {"risk": (-2_000_000, -1_176_000)}),
        # The loss rate goes from 40% to 1 - 75% x 60%.
        ("OWES", "OWESMORE", {"quality": (0, -900_000)}),
        # Savings of 2.9% miss an MSR of 3%, and reach the 2.5% of an ACO twice the size (425.604(b)).
        ("SMALL", "LARGE", {"people": (2_900_000, 2_842_000)}),
        # $6M x 30% is owed only with both the higher spending and the two-sided track.
        ("J101", "H106", {"spending": (-5_000_000, -900_000), "terms": (0, -900_000)}),
    ],
)
def test_each_rule_gives_its_effect_to_the_cause_behind_it(sides, old, new, expected):
    assert parts(sides, old, new) == expected


def test_the_rounding_of_a_restated_benchmark_is_no_change_in_its_adjustment(sides):
    assert set(parts(sides, "STATED", "RESTATED")) == {"benchmark"}


def test_two_causes_share_what_they_do_together(sides):
    """$100 on 1,000 more people is $100,000, and each gets half."""
    assert parts(sides, "BASE", "BOTH") == {"spending": (1_050_000, 771_750), "people": (550_000, 404_250)}


def test_quality_is_weighed_at_the_mean_of_the_two_savings(sides):
    """$5.5M x 15% x 98%, and the further $1M at the mean of 60% and 75%."""
    assert parts(sides, "QUALITY", "SPENDING") == {"spending": (1_000_000, 661_500), "quality": (0, 808_500)}


def test_a_score_that_fell_gets_no_credit_for_the_rule_that_stopped_it_counting(sides):
    """Ten points of $5M x 75% cost $375,000 under 2020's rules, and nothing under 2021's."""
    assert parts(sides, "Q2020", "Q2021")["quality"] == (0, -187_500)


def test_the_jump_at_the_msr_goes_to_the_cause_that_pushed_across_it(sides):
    """Savings go from $1.5M to $2.5M, which pays $1,837,500. Spending costs only its own $2M x 73.5%."""
    assert parts(sides, "SHORT", "OPPOSED") == {
        "spending": (-2_000_000, -1_470_000),
        "risk": (3_000_000, 3_307_500),
    }


def test_causes_that_cancel_are_both_shown(sides):
    assert parts(sides, "BASE", "CANCELLED") == {
        "spending": (-2_000_000, -1_470_000),
        "risk": (2_000_000, 1_470_000),
    }


def test_spending_known_only_as_a_total_leaves_the_benchmark_split(sides):
    assert parts(sides, "BASE", "TOTAL") == {
        "spending": (1_000_000, 735_000),
        "adjustment": (500_000, 367_500),
    }


def test_a_guardrail_that_spending_sets_off_belongs_to_spending(sides):
    """$8M x 73.5% is lost. At $11,500 the ACO owes ($11,500 - $10,960) x 10,000 x 40%."""
    assert parts(sides, "G10000", "G11100") == {"spending": (-9_400_000, -5_880_000)}
    assert parts(sides, "G10000", "G11016") == {"spending": (-8_560_000, -5_880_000)}
    assert parts(sides, "G11100", "G11500") == {"spending": (-4_000_000, -2_160_000)}


@pytest.mark.parametrize("name", TERMS)
def test_caps_limits_relief_and_the_half_rate_are_no_change_of_terms(sides, name):
    for old, new in combinations(LEVELS, 2):
        assert set(parts(sides, f"{name}{old}", f"{name}{new}")) == {"spending"}, (old, new)


@pytest.mark.parametrize("places", [0, 2])
def test_the_parts_sum_exactly_and_only_change_sign_with_the_direction(sides, places):
    for old, new in combinations(sides.values(), 2):
        there, back = split(old, new, places), split(new, old, places)
        for figure, dollars, reverse in zip(("savings", "amount"), there, back, strict=True):
            before, after = (Decimal(f"{side.determination[figure]:.{places}f}") for side in (old, new))
            assert sum(Decimal(str(part)) for part in dollars.values()) == after - before
            assert dollars == pytest.approx(
                {cause: -part for cause, part in reverse.items()}, abs=3 / 10**places
            )
