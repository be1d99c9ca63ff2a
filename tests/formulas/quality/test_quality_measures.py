"""425.502(a) to (d). Expected values are worked by hand from the regulation and CMS's point scale.

In the small set, A is one of four equal domains, so the score is (A's points / 2 + 3) / 4.
"""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from support.quality import (
    cut_points,
    full_rows,
    measure_of,
    messages,
    outcome,
    row,
    score,
    small_rows,
    small_rules,
    small_set,
    year,
)


def initial(performance_year, *start):
    return year(performance_year, entry="initial", agreement_start=date(*start))


def test_the_first_year_asks_only_for_reporting():
    result = score(initial(2014, 2014, 1, 1), quality_measures=small_rows(2014, 0), **small_rules(2014))
    assert outcome(result) == (1.0, "met")


@pytest.mark.parametrize(("start", "points"), [(2017, [2, 0]), (2016, [0, 0])])
def test_measures_phase_in_over_the_first_agreement(start, points):
    """In 2018, ACO-19 is scored from an ACO's third year and ACO-14 from its second."""
    rows = full_rows(2018, {"19": {"rate": 10}, "14": {"rate": 10}})
    result = score(initial(2018, start, 1, 1), quality_measures=rows)
    assert [measure_of(result, measure)["points"] for measure in ("19", "14")] == points


@pytest.mark.parametrize(
    ("performance_year", "start", "aco_year"),
    [(2013, (2012, 4, 1), 1), (2015, (2012, 7, 1), 3), (2019, (2019, 7, 1), 1), (2020, (2019, 7, 1), 2)],
)
def test_an_odd_start_counts_as_cms_counted_it(performance_year, start, aco_year):
    """2012's first year ran to the end of 2013. CMS's 2020 scores put July 2019 starters in year 2."""
    assert score(initial(performance_year, *start)).scores.table["aco_year"].item() == aco_year


@pytest.mark.parametrize("entry", ["renewal", "re-entering"])
def test_a_later_agreement_is_scored_from_its_first_year(entry):
    rules = small_rules(2015, scored_from_aco_year=3)
    assert outcome(score(year(2015, entry=entry), quality_measures=small_rows(2015, 50), **rules))[0] == 0.925


def test_a_reentry_into_period_one_is_phased_in_afresh():
    """CMS gave 100% to each such ACO that began in 2020."""
    period = {"aco_id": "A1", "performance_year": 2020, "agreement_period": 1}
    rows = full_rows(2020, {"13": {"rate": 0}})
    result = score(year(2020, entry="re-entering"), quality_measures=rows, quality_reentries=[period])
    assert outcome(result) == (1.0, "met")


@pytest.mark.parametrize(("introduced", "points"), [(2015, 2), (2014, 2), (2013, 1.4)])
def test_a_new_measure_is_reporting_only_for_two_years(introduced, points):
    rules = small_rules(2015, introduced=introduced)
    assert (
        measure_of(score(year(2015), quality_measures=small_rows(2015, 50), **rules), "A")["points"] == points
    )


def test_a_measure_moved_back_to_reporting_earns_full_points():
    """CMS scored ACO-17 in 2017, and made it reporting only in 2018."""
    rows = [*full_rows(2017, {"17": {"rate": 10}}), *full_rows(2018, {"17": {"rate": 10}})]
    measures = score(year(2017), year(2018), quality_measures=rows).measures.filter(measure="17")
    assert measures.select("points", "attained").rows() == [(0, False), (2, True)]


def test_the_sliding_scale_starts_at_minimum_attainment_and_tops_out_at_the_90th():
    points = {29.99: 0, 30: 1.1, 40: 1.25, 59.99: 1.4, 60: 1.55, 70: 1.7, 89.99: 1.85, 90: 2, 100: 2}
    years = [year(2014, aco_id=f"A{rate:06.2f}") for rate in points]
    rows = [cells | {"aco_id": f"A{rate:06.2f}"} for rate in points for cells in small_rows(2014, rate)]
    measures = score(*years, quality_measures=rows, **small_rules(2014)).measures.filter(measure="A")
    assert dict(measures.select("rate", "points").rows()) == points
    assert measures["attained"].to_list() == [False] + [True] * 8


@pytest.mark.parametrize(
    ("rate", "points", "needed"), [(15.33, 0, 15.32), (15.32, 1.1, 15.19), (14.54, 2, None)]
)
def test_a_lower_is_better_measure_is_scored_downward(rate, points, needed):
    """CMS's 2016 cut points for ACO-8 run from 15.32 down to 14.54."""
    readmissions = measure_of(score(year(2016), quality_measures=full_rows(2016, {"8": {"rate": rate}})), "8")
    assert (readmissions["points"], readmissions["rate_needed"]) == (points, needed)


def test_a_double_weight_measure_loses_twice_the_points():
    """ACO-11 at the 50th percentile earns 2.8 of 4, in a domain of 22 points."""
    result = score(year(2016), quality_measures=full_rows(2016, {"11": {"rate": 55}}))
    ehr = measure_of(result, "11")
    assert [ehr[name] for name in ("points", "points_lost", "rate_needed", "points_at_next_step")] == approx(
        [2.8, 1.2, 60, 3.1]
    )
    assert outcome(result)[0] == approx((3 + 20.8 / 22) / 4)


def composite(*met):
    parts = [row(2014, "A", None) | {"part": str(number), "met": flag} for number, flag in enumerate(met)]
    given = {"quality_measures": small_rows(2014, None)[1:], "quality_composite_parts": parts}
    return score(year(2014), **given, **small_rules(2014, criteria=3))


def test_an_all_or_nothing_measure_needs_every_criterion():
    assert measure_of(composite(True, True, True), "A")["points"] == 2
    assert measure_of(composite(True, False, True), "A")["points"] == 0


def test_a_missing_criterion_is_named():
    result = composite(True, True)
    assert outcome(result) == (None, None)
    assert messages(result, "problem") == ["measure A has 3 criteria, and quality_composite_parts gives 2"]


def test_the_four_domains_weigh_the_same_whatever_their_points():
    """2017's domains hold 16, 22, 16 and 8 points. ACO-28 at zero costs 2 of the last 8."""
    result = score(year(2017), quality_measures=full_rows(2017, {"28": {"rate": 0}}))
    assert result.domains["available_points"].to_list() == [16, 22, 16, 8]
    assert result.domains["measures_attained"].to_list() == [8, 10, 8, 3]
    assert outcome(result) == (0.9375, "met")


def test_one_unreported_measure_fails_the_standard_even_in_the_first_year():
    rows = small_rows(2014, None, reported=False)
    assert outcome(score(initial(2014, 2014, 1, 1), quality_measures=rows, **small_rules(2014))) == (
        0.75,
        "failed",
    )


@pytest.mark.parametrize(("rate", "standard"), [(29.99, "failed"), (30, "met")])
def test_each_domain_needs_one_measure_at_minimum_attainment(rate, standard):
    assert (
        outcome(score(year(2014), quality_measures=small_rows(2014, rate), **small_rules(2014)))[1]
        == standard
    )


def observed(data_year, rates):
    return [{"year": data_year, "measure": "A", "rate": rate} for rate in rates]


def derived(rates, *sets):
    """The cut points that these rates give, by year."""
    table = score(quality_measure_set=[cells for one in sets for cells in one], quality_observed_rates=rates)
    return {cuts[0]: list(cuts[1:]) for cuts in table.cut_points.select("performance_year", r"^p\d0$").rows()}


def test_cut_points_are_percentiles_of_observed_rates_and_score_the_year():
    """Of 1 to 10, the 30th percentile falls between 3 and 4. Of 1 to 5, it is the second rate."""
    assert derived(observed(2013, range(1, 6)), small_set(2014))[2014] == [2, 2.5, 3, 3.5, 4, 4.5, 5]
    result = score(
        year(2014),
        quality_measures=small_rows(2014, 5.5),
        quality_measure_set=small_set(2014),
        quality_cut_points=[cut_points(2014, measure) for measure in "BCD"],
        quality_observed_rates=observed(2013, range(1, 11)),
    )
    assert (measure_of(result, "A")["points"], measure_of(result, "A")["rate_needed"]) == (1.4, 6.5)


@pytest.mark.parametrize(
    ("rates", "flat"),
    [([80] * 10, True), ([79.99] * 10, False), ([10] * 8 + [95] * 2, True), ([10] * 8 + [94.99] * 2, False)],
)
def test_high_observed_rates_give_flat_percentages(rates, flat):
    assert (derived(observed(2013, rates), small_set(2014))[2014] == [30, 40, 50, 60, 70, 80, 90]) == flat


def test_flat_percentages_are_mirrored_for_a_plain_lower_is_better_percentage():
    """As CMS's are for ACO-27, and are not for ACO-8, which is risk standardized."""
    rates = observed(2013, [11, 12, 13, 14, 15])
    assert derived(rates, small_set(2014, lower_is_better=True))[2014] == [70, 60, 50, 40, 30, 20, 10]
    adjusted = small_set(2014, lower_is_better=True, unit="adjusted_percent")
    assert derived(rates, adjusted)[2014] == [14, 13.5, 13, 12.5, 12, 11.5, 11]


def test_cut_points_use_three_years_of_data_and_hold_for_two():
    """2014 and 2015 use 2011 to 2013, whose median is 12. 2016 uses 2013 to 2015."""
    rates = [cells for data_year in range(2010, 2017) for cells in observed(data_year, [data_year - 2000])]
    cuts = derived(rates, small_set(2014), small_set(2015), small_set(2016))
    assert {performance_year: values[2] for performance_year, values in cuts.items()} == {
        2014: 12,
        2015: 12,
        2016: 14,
    }


def test_a_measure_first_scored_in_mid_cycle_gets_cut_points_for_that_year():
    rates = [cells for data_year in range(2012, 2016) for cells in observed(data_year, [data_year - 2000])]
    cuts = derived(rates, small_set(2014, scored_from_aco_year=None), small_set(2015), small_set(2016))
    assert {performance_year: values[2] for performance_year, values in cuts.items()} == {2015: 13, 2016: 14}


def test_the_web_interface_years_get_cut_points_the_same_way():
    """425.512(a)(6)"""
    assert derived(observed(2021, [40]), small_set(2022)) == {2022: [40] * 7}


def test_cut_points_on_file_win_over_derived_ones_unless_blanked():
    """A rate of 50 is under the 40th percentile of CMS's 2018 ACO-13, and tops observed rates of 20."""
    given = {
        "quality_measures": full_rows(2018, {"13": {"rate": 50}}),
        "quality_observed_rates": [{"year": 2016, "measure": "ACO-13", "rate": 20}],
    }
    assert measure_of(score(year(2018), **given), "13")["points"] == 1.1
    blank = [{"year": 2018, "measure": "13"}]
    assert measure_of(score(year(2018), quality_cut_points=blank, **given), "13")["points"] == 2


def test_a_users_flat_percentages_override_one_measure_and_the_worksheet_says_so():
    rows = full_rows(2018, {"13": {"rate": 50}})
    result = score(year(2018), quality_measures=rows, quality_cut_points=[cut_points(2018, "ACO-13")])
    worksheet = result.scores.worksheet.collect()
    assert measure_of(result, "13")["points"] == 1.4
    assert worksheet.filter(step="cut_points[13]")["formula"].item().endswith("overridden by the input")
    assert worksheet.filter(step="cut_points[14]")["origin"].item() == "rule"


@given(st.floats(0, 100), st.floats(0, 100))
def test_a_better_rate_never_lowers_the_score(first, second):
    rates = {"A1": min(first, second), "A2": max(first, second)}
    rows = [cells | {"aco_id": aco} for aco, rate in rates.items() for cells in small_rows(2014, rate)]
    result = score(year(2014), year(2014, aco_id="A2"), quality_measures=rows, **small_rules(2014))
    worse, better = result.scores.table["quality_score"]
    assert 0.75 <= worse <= better <= 1
