"""Each route of 425.512, worked by hand.

CMS's percentile scores are 61.69% (2021), 70.63% (2022), 65.76% (2023) and 77.05% (2024).
"""

import pytest
from pytest import approx

from support.quality import UNAFFECTED, assumptions, messages, outcome, score, year

# A complete report that passes by no route.
POOR = {
    "mips_quality_score": 0.5,
    "collection_type": "ecqm",
    "data_complete": True,
    "case_minimum_met": True,
    "cahps_survey": "administered",
    "best_outcome_percentile": 9,
    "second_outcome_percentile": 0,
    "best_other_percentile": 0,
    "top_third_measures": 0,
    "middle_third_measures": 0,
    "underserved_adi_share": 0,
    "underserved_lis_dual_share": 0,
}
NOTHING = {"mips_quality_score": None, "collection_type": "none", "cahps_survey": "none"}


def assess(performance_year, facts, base=POOR, **about):
    rows = [{"aco_id": "A1", "performance_year": performance_year} | base | facts]
    about = UNAFFECTED | about
    floors = [{"year": 2027, "score": 0.75}]
    return score(year(performance_year, **about), quality_reporting=rows, quality_floors=floors)


@pytest.mark.parametrize(
    ("performance_year", "bar"), [(2021, 0.6169), (2022, 0.7063), (2023, 0.6576), (2024, 0.7705)]
)
def test_the_percentile_score_meets_the_standard_and_less_does_not(performance_year, bar):
    assert outcome(assess(performance_year, {"mips_quality_score": bar})) == (bar, "met")
    assert outcome(assess(performance_year, {"mips_quality_score": bar - 0.0001}))[1] == "failed"


@pytest.mark.parametrize(
    ("performance_year", "facts", "standard"),
    [
        (2022, {"collection_type": "web_interface"}, "met"),
        (2023, {"case_minimum_met": False}, "failed"),
        (2023, {"cahps_survey": "exempt"}, "failed"),
        (2023, {"collection_type": "medicare_cqm"}, "failed"),
        (
            2024,
            {"collection_type": "medicare_cqm", "case_minimum_met": False, "cahps_survey": "exempt"},
            "met",
        ),
        (2024, {"data_complete": False}, "failed"),
        (2024, {"cahps_survey": "none"}, "failed"),
        (2025, {"collection_type": "web_interface"}, "failed"),
        (2026, {"collection_type": "mips_cqm"}, "met"),
        (2027, {"collection_type": "mips_cqm"}, "failed"),
        (2027, {"collection_type": "medicare_cqm"}, "met"),
    ],
)
def test_a_first_year_meets_the_standard_by_complete_reporting(performance_year, facts, standard):
    assert outcome(assess(performance_year, facts, entry="initial")) == (0.5, standard)


def percentiles(best_outcome, second_outcome, best_other):
    return {
        "best_outcome_percentile": best_outcome,
        "second_outcome_percentile": second_outcome,
        "best_other_percentile": best_other,
    }


@pytest.mark.parametrize(
    ("performance_year", "facts", "met"),
    [
        (2021, percentiles(90, 90, 90), False),
        (2022, percentiles(10, 0, 30), True),
        (2022, percentiles(9, 0, 90), False),
        (2023, percentiles(10, 0, 30) | {"case_minimum_met": False}, False),
        (2024, percentiles(10, 0, 39), False),
        (2024, percentiles(10, 0, 40) | {"case_minimum_met": False}, True),
        (2024, percentiles(40, 10, 0), True),
        (2024, percentiles(90, 9, 0), False),
        (2024, percentiles(90, 90, 90) | {"data_complete": False}, False),
        (2024, percentiles(90, 90, 90) | {"collection_type": "medicare_cqm"}, False),
        (2024, percentiles(90, 90, 90) | {"collection_type": "web_interface"}, False),
        (2026, percentiles(10, 0, 40) | {"collection_type": "mips_cqm"}, True),
        (2027, percentiles(10, 0, 40) | {"collection_type": "mips_cqm"}, False),
        (2027, percentiles(10, 0, 40), True),
        (2024, {"incentive_met": True}, True),
    ],
)
def test_the_ecqm_incentive_needs_an_outcome_measure_and_one_more(performance_year, facts, met):
    assert outcome(assess(performance_year, facts))[1] in (["met"] if met else ["alternative", "failed"])


@pytest.mark.parametrize(
    ("performance_year", "standard"), [(2022, "failed"), (2023, "alternative"), (2025, "alternative")]
)
def test_one_outcome_measure_meets_the_alternative_from_2023(performance_year, standard):
    assert outcome(assess(performance_year, {"best_outcome_percentile": 10})) == (0.5, standard)


@pytest.mark.parametrize("performance_year", [2021, 2023, 2024, 2027])
def test_reporting_nothing_fails_both_standards(performance_year):
    result = assess(performance_year, NOTHING | percentiles(90, 90, 90), entry="initial")
    assert (outcome(result), messages(result, "problem")) == ((None, "failed"), [])


def equity(top, middle, adi, lis_dual):
    return {
        "top_third_measures": top,
        "middle_third_measures": middle,
        "underserved_adi_share": adi,
        "underserved_lis_dual_share": lis_dual,
    }


@pytest.mark.parametrize(
    ("performance_year", "facts", "expected"),
    [
        (2023, equity(3, 2, 0.25, 0.1), 0.54),  # (12 + 4) x 0.25
        (2023, equity(3, 2, 0.1, 0.2), 0.532),
        # CMS's specifications, version 11, note 166.
        (2023, equity(3, 2, 0.1, 0.2) | {"cahps_survey": "exempt"}, 0.532),
        (2023, equity(3, 2, 0.1999, 0.1), 0.5),
        (2024, equity(6, 0, 0.9, 0), 0.6),  # 21.6 points, held to 10
        (2024, equity(6, 0, 0.9, 0) | {"mips_quality_score": 0.95}, 1),
        (2024, equity(6, 0, 0.9, 0) | {"collection_type": "medicare_cqm", "cahps_survey": "exempt"}, 0.6),
        (2024, equity(6, 0, 0.9, 0) | {"collection_type": "web_interface"}, 0.5),
        (2024, equity(6, 0, 0.9, 0) | {"data_complete": False}, 0.5),
        (2025, equity(6, 0, 0.9, 0) | {"cahps_survey": "none"}, 0.5),
        (2025, equity(6, 0, 0.9, 0), 0.6),
        (2022, equity(6, 0, 0.9, 0), 0.5),
        (2024, {"health_equity_points": 3}, 0.53),
    ],
)
def test_the_health_equity_bonus_is_the_scaler_times_the_underserved_share(performance_year, facts, expected):
    assert outcome(assess(performance_year, facts))[0] == approx(expected)


def test_the_health_equity_bonus_counts_toward_the_standard():
    """73.05 + 4 is exactly the 40th percentile."""
    assert outcome(assess(2024, equity(3, 2, 0.25, 0) | {"mips_quality_score": 0.7305}))[1] == "met"


def test_the_health_equity_bonus_ends_with_2025():
    result = assess(2026, equity(6, 0, 0.9, None))
    assert (outcome(result)[0], assumptions(result)) == (0.5, {})


@pytest.mark.parametrize(
    ("facts", "expected", "at_stake"),
    [
        (equity(None, None, None, None), 0.5, 0.1),
        (equity(1, 1, 0.25, None), 0.515, 0.045),  # 6 x 0.25, and at most 6 x 1
        (equity(None, None, 0.1, 0.15), 0.5, None),
        (equity(0, 0, None, None), 0.5, None),
    ],
)
def test_a_health_equity_bonus_that_is_not_shown_is_a_sized_assumption(facts, expected, at_stake):
    result = assess(2024, facts)
    assert (outcome(result)[0], assumptions(result).get("health_equity_points")) == approx(
        (expected, at_stake)
    )


@pytest.mark.parametrize(
    ("performance_year", "facts", "expected"),
    [
        (2024, {"measure_suppressed": True}, (0.7705, "met")),
        (2025, {"measure_unbenchmarked": True}, (0.767, "met")),
        (2024, {"measure_unbenchmarked": True, "collection_type": "ecqm"}, (0.7705, "met")),
        (2024, {"measure_unbenchmarked": True, "collection_type": "web_interface"}, (0.5, "failed")),
        (2024, {"measure_suppressed": True, "mips_quality_score": 0.9}, (0.9, "met")),
        (2024, {"measure_suppressed": True, "data_complete": False}, (0.5, "failed")),
        (2023, {"measure_suppressed": True}, (0.5, "failed")),
    ],
)
def test_a_suppressed_or_unbenchmarked_measure_brings_the_floor_from_2024(performance_year, facts, expected):
    assert outcome(assess(performance_year, facts)) == expected


@pytest.mark.parametrize(
    ("performance_year", "facts", "expected"),
    [
        (2021, NOTHING, 0.6169),
        (2024, {}, 0.7705),
        (2022, {"mips_quality_score": 0.9}, 0.9),
        (2023, {"mips_quality_score": 0.9, "case_minimum_met": False}, 0.6576),
        (2024, {"mips_quality_score": 0.9, "case_minimum_met": False}, 0.9),
        (2025, {"mips_quality_score": 0.9, "data_complete": False}, 0.767),
        (2023, {"mips_quality_score": 0.64} | equity(3, 2, 0.25, 0), 0.68),
    ],
)
def test_a_disaster_brings_the_floor_or_a_higher_complete_score(performance_year, facts, expected):
    result = assess(performance_year, facts, quality_disaster_share=0.2)
    assert outcome(result) == (approx(expected), "met")


def test_only_the_facts_that_decide_the_result_are_needed():
    result = assess(2024, {"mips_quality_score": 0.8, "collection_type": "web_interface"}, base={})
    assert (outcome(result), result.scores.notes.height) == ((0.8, "met"), 0)


@pytest.mark.parametrize(
    ("blank", "expected"), [("best_outcome_percentile", (0.5, None)), ("mips_quality_score", (None, None))]
)
def test_a_blank_fact_that_decides_the_result_is_named(blank, expected):
    result = assess(2024, {blank: None})
    (problem,) = messages(result, "problem")
    assert outcome(result) == expected
    assert (
        problem.startswith("quality_reporting (quality_reporting.csv, row 2)")
        and f"cells: {blank}" in problem
    )


def test_outcome_percentiles_in_the_wrong_order_are_refused():
    assert "is above best_outcome_percentile" in messages(assess(2024, percentiles(10, 40, 0)), "problem")[0]


@pytest.mark.parametrize(("supplied", "standard"), [(0.7705, "met"), (0.77, None)])
def test_a_bare_score_can_show_only_that_the_standard_is_met(supplied, standard):
    result = score(year(2024, supplied_quality_score=supplied))
    assert (outcome(result), result.scores.notes.height) == ((supplied, standard), 0)


def test_the_latest_percentile_stands_in_for_a_year_that_has_none():
    result = assess(2028, {"mips_quality_score": 0.75})
    assert (outcome(result), list(assumptions(result))) == ((0.75, "met"), ["mips_percentile_score"])
