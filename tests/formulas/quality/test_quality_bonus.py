"""425.502(e)(4) and (f), worked by hand.

The years 2016 to 2018 have 8 patient experience measures, for 16 points. ACO-1 to ACO-4 have flat
percentages, so each loses its 2 points at a rate of 10. CMS's mean was 92.06% in 2017 and 92.68% in 2018.
"""

from datetime import date

import pytest
from pytest import approx

from support.quality import (
    assumptions,
    full_rows,
    measure_of,
    outcome,
    score,
    small_rows,
    small_rules,
    year,
)

EXPERIENCE = ["1", "2", "3", "4", "5", "6", "7", "34"]


def experience(performance_year, at_zero, improved=0, declined=0):
    changes = ["improved"] * improved + ["declined"] * declined + ["none"] * 8
    cells = {measure: {"change": change} for measure, change in zip(EXPERIENCE, changes, strict=False)}
    for measure in EXPERIENCE[:at_zero]:
        cells[measure]["rate"] = 10
    return full_rows(performance_year, cells)


@pytest.mark.parametrize(
    ("improved", "declined", "bonus"),
    [(0, 0, 0), (1, 3, 0), (1, 0, 0.48), (5, 1, 2.24), (7, 0, 3.56), (8, 0, 4)],
)
def test_the_bonus_follows_net_improvement_over_the_domains_measures(improved, declined, bonus):
    """Net shares of 0, -25%, 12.5%, 50%, 87.5% and 100%, on 10 of 16 points."""
    result = score(year(2016), quality_measures=experience(2016, 3, improved, declined))
    assert outcome(result)[0] == approx((3 + (10 + bonus) / 16) / 4)
    assert result.scores.table["score_before_bonus"].item() == 0.90625


def test_the_bonus_never_takes_a_domain_past_its_maximum():
    assert outcome(score(year(2016), quality_measures=experience(2016, 1, improved=8)))[0] == 1


@pytest.mark.parametrize(("performance_year", "expected"), [(2014, 0.925), (2015, 1)])
def test_the_bonus_began_in_2015(performance_year, expected):
    rows = small_rows(performance_year, 50, change="improved")
    result = score(year(performance_year), quality_measures=rows, **small_rules(performance_year))
    assert outcome(result)[0] == expected


def sampled(performance_year, rate, measure="14", **cells):
    return full_rows(performance_year, {measure: {"rate": rate, "denominator": 200} | cells})


@pytest.mark.parametrize(
    ("before", "after", "z", "change"),
    [(45, 55, 2, "improved"), (55, 45, -2, "declined"), (45.25, 54.75, 1.9, "none"), (100, 100, 0, "none")],
)
def test_a_change_is_significant_at_95_percent(before, after, z, change):
    """Pooled at 50% with 200 cases a year, the standard error is 5 points."""
    influenza = measure_of(
        score(year(2017), quality_measures=sampled(2016, before) + sampled(2017, after)), "14"
    )
    assert (influenza["change_z"], influenza["change"]) == (approx(z), change)


def test_a_fall_in_admissions_is_an_improvement():
    """Pooled at 100 per 100 with 200 person-years a year, the Poisson standard error is 10."""
    rows = sampled(2016, 115, "37") + sampled(2017, 85, "37")
    admissions = measure_of(score(year(2017), quality_measures=rows), "37")
    assert (admissions["change_z"], admissions["change"]) == (approx(3), "improved")


def test_a_supplied_change_wins_over_the_test():
    rows = sampled(2016, 10) + sampled(2017, 90, change="declined")
    assert measure_of(score(year(2017), quality_measures=rows), "14")["change"] == "declined"


def test_a_renewal_is_compared_with_the_last_year_of_the_old_agreement():
    """One of 8 preventive measures improves: 15.4 + 0.48 of 16 points."""
    years = year(2016, entry="initial", agreement_start=date(2014, 1, 1)), year(2017, entry="renewal")
    result = score(*years, quality_measures=sampled(2016, 45) + sampled(2017, 55))
    assert outcome(result)[0] == approx((3 + 15.88 / 16) / 4)


@pytest.mark.parametrize(
    ("rows_of_2017", "disaster", "comparison_year"),
    [
        ([], True, 2016),
        (full_rows(2017, {"13": {"reported": False}, "14": {"denominator": 200}}), True, 2016),
        (sampled(2017, 55), True, 2017),
        ([], False, None),
    ],
)
def test_the_comparison_looks_back_past_a_mean_scored_year_that_was_not_reported(
    rows_of_2017, disaster, comparison_year
):
    years = year(2016), year(2017, entity_in_disaster_area=disaster), year(2018)
    result = score(*years, quality_measures=sampled(2016, 45) + rows_of_2017 + sampled(2018, 55))
    assert measure_of(result, "14")["comparison_year"] == comparison_year


def test_a_score_with_no_evidence_of_change_says_that_it_has_no_bonus():
    """A bonus could give back the 2 points lost, in a domain of 16."""
    result = score(year(2016), quality_measures=full_rows(2016, {"1": {"rate": 10}}))
    assert assumptions(result) == {"quality_improvement": pytest.approx(2 / 16 / 4)}


@pytest.mark.parametrize(
    ("performance_year", "facts", "expected"),
    [
        (2017, {"disaster_beneficiary_share": 0.2}, 0.9206),
        (2017, {"disaster_beneficiary_share": 0.1999}, 0.875),
        (2017, {"entity_in_disaster_area": True}, 0.9206),
        (2016, {"disaster_beneficiary_share": 1.0, "entity_in_disaster_area": True}, 0.875),
    ],
)
def test_from_2017_a_fifth_of_beneficiaries_or_the_entity_brings_the_mean(performance_year, facts, expected):
    rows = experience(performance_year, 4)
    assert outcome(score(year(performance_year, **facts), quality_measures=rows)) == (expected, "met")


@pytest.mark.parametrize(("performance_year", "affected"), [(2017, True), (2018, False), (2021, False)])
def test_the_disaster_share_is_the_final_lists_only_in_2017(performance_year, affected):
    shares = year(performance_year, disaster_beneficiary_share=0.5, quality_disaster_share=0.1)
    assert score(shares).scores.table["disaster_affected"].item() == affected


def test_the_mean_takes_no_bonus():
    """With its bonus the ACO has (3 + 10.24 / 16) / 4 = 91%, still under the mean."""
    rows = experience(2017, 4, improved=4)
    assert outcome(score(year(2017, entity_in_disaster_area=True), quality_measures=rows))[0] == 0.9206


def test_an_aco_that_reported_everything_keeps_a_higher_score_bonus_included():
    """87.5% before the bonus, and (3 + 12 / 16) / 4 with it."""
    rows = experience(2017, 4, improved=8)
    assert outcome(score(year(2017, entity_in_disaster_area=True), quality_measures=rows))[0] == 0.9375


def test_an_affected_aco_that_left_out_a_measure_gets_the_mean_and_meets_the_standard():
    rows = full_rows(2017, {"13": {"reported": False}})
    assert outcome(score(year(2017, entity_in_disaster_area=True), quality_measures=rows)) == (0.9206, "met")


def test_a_users_mean_overrides_cms():
    given = {"quality_measures": experience(2017, 4), "quality_floors": [{"year": 2017, "score": 0.95}]}
    assert outcome(score(year(2017, entity_in_disaster_area=True), **given))[0] == 0.95
