"""Bad, partial and supplied quality input. Scores are worked by hand."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from support.quality import (
    cut_points,
    full_rows,
    messages,
    outcome,
    row,
    score,
    small_rows,
    small_rules,
    small_set,
    year,
)

SUPPLIED = {"supplied_quality_score": 0.8, "supplied_quality_standard": "met"}
WITHOUT_13 = [cells for cells in full_rows(2016) if cells["measure"] != "13"]


def test_a_measure_may_be_spelt_as_cms_spells_it():
    spellings = {"13": "ACO-13", "14": "aco14", "8": "ACO 08", "DM": "DM_Comp"}
    rows = full_rows(2016, {measure: {"measure": spelling} for measure, spelling in spellings.items()})
    assert outcome(score(year(2016), quality_measures=rows)) == (1, "met")


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ([row(2016, "13", 50), row(2016, "99", 50)], "row 35): measure 99 is not in the measure set of 2016"),
        ([row(2016, "13", 100.5)], "row 34): measure 13 has the rate 100.5, which must be from 0 to 100"),
        ([row(2016, "13", -1)], "row 34): measure 13 has the rate -1.0, which must be from 0 to 100"),
        ([row(2016, "13", 50), row(2016, "ACO-13", 50)], "row 35): measure 13 is given more than once"),
    ],
)
def test_a_bad_row_is_named_even_when_the_score_is_supplied(extra, cause):
    result = score(year(2016, **SUPPLIED), quality_measures=WITHOUT_13 + extra)
    assert messages(result, "problem")[-1] == f"quality_measures (quality_measures.csv, {cause}"
    assert result.scores.table["computed_quality_score"].item() is None


def test_admissions_per_100_may_pass_100():
    assert outcome(score(year(2016), quality_measures=full_rows(2016, {"37": {"rate": 187}}))) == (1, "met")


def test_rates_given_as_fractions_are_refused():
    rows = [cells | {"rate": cells["rate"] * 0.009} for cells in full_rows(2016)]
    assert "not as fractions" in messages(score(year(2016), quality_measures=rows), "problem")[0]


def test_a_bad_row_of_the_comparison_year_is_named():
    rows = [row(2016, "14", 450, denominator=200), *full_rows(2017, {"14": {"denominator": 200}})]
    assert (
        "row 2): measure 14 has the rate 450.0"
        in messages(score(year(2017), quality_measures=rows), "problem")[0]
    )


def test_a_partial_set_is_never_scored():
    result = score(year(2016), quality_measures=WITHOUT_13)
    assert outcome(result) == (None, None)
    assert messages(result, "problem") == ["quality_measures has no row for measure 13"]


def test_a_partial_set_is_only_a_caveat_beside_a_supplied_score_and_standard():
    result = score(year(2016, **SUPPLIED), quality_measures=WITHOUT_13)
    assert result.scores.notes.select("kind", "message").rows() == [
        ("caveat", "quality_measures has no row for measure 13")
    ]


def test_a_scored_measure_needs_its_rate_and_a_reporting_only_one_does_not():
    result = score(year(2016), quality_measures=full_rows(2016, {"13": {"rate": None}, "7": {"rate": None}}))
    (problem,) = messages(result, "problem")
    assert problem.endswith("measure 13 is scored on performance, and has no rate")
    assert outcome(result)[0] is None


def test_2019_needs_the_users_cut_points_and_says_that_its_set_is_unconfirmed():
    (problem,) = messages(score(year(2019), quality_measures=full_rows(2019)), "problem")
    assert problem.startswith("measure 43 has no cut points for 2019")
    cuts = [cut_points(2019, "ACO43", range(7, 0, -1))]
    result = score(year(2019), quality_measures=full_rows(2019), quality_cut_points=cuts)
    assert outcome(result) == (1, "met")
    assert any("unconfirmed" in text and "(measure_set)" in text for text in messages(result, "estimate"))


def test_fitted_and_unknown_cut_points_are_flagged_unless_the_score_is_supplied():
    """2018's ACO-36 earns the 70th percentile's 1.7 points at most, in a domain of 22."""
    rows = [cells | {"change": "none"} for cells in full_rows(2018)]
    result = score(year(2018), quality_measures=rows)
    assert outcome(result)[0] == pytest.approx((3 + 21.7 / 22) / 4)
    fitted, unknown = messages(result, "estimate")
    assert fitted.startswith("A rule value is fitted") and fitted.endswith("(cut_points).")
    assert unknown == "Quality measure 36 may earn more: its cut point p80 is unknown."
    assert score(year(2018, **SUPPLIED), quality_measures=rows).scores.notes.is_empty()


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"quality_measure_set": []}, "quality_measure_set has no measures for 2014"),
        (
            {"quality_measure_set": small_set(2014, domain="preventive_health")},
            "no measure in patient_experience",
        ),
        (
            {"quality_measure_set": small_set(2014, lower_is_better=True)},
            "measure A must fall from p30 to p90",
        ),
        ({"quality_cut_points": [cut_points(2014, "Z")]}, "measure Z is not in the measure set of 2014"),
        ({"quality_cut_points": [cut_points(2014, "A", range(50, 120, 10))]}, "has a cut point above 100"),
        (
            {"quality_observed_rates": [{"year": 2013, "measure": "Z", "rate": 1}]},
            "Z is in no year's measure set",
        ),
        ({"quality_observed_rates": [{"year": 2013, "measure": "A", "rate": 101}]}, "A has the rate 101.0"),
        ({"quality_composite_parts": [row(2014, "A", None, part="1", met=True)]}, "A is not all-or-nothing"),
    ],
)
def test_a_fault_in_the_users_own_rules_is_named(rules, cause):
    result = score(year(2014), quality_measures=small_rows(2014, 50), **small_rules(2014) | rules)
    assert outcome(result) == (None, None)
    assert cause in messages(result, "problem")[0]


def test_a_users_set_replaces_the_whole_of_that_years():
    assert outcome(score(year(2018), quality_measures=small_rows(2018, 50), **small_rules(2018))) == (
        0.925,
        "met",
    )


def test_measures_for_a_mips_year_are_not_dropped_silently():
    (problem,) = messages(score(year(2024), quality_measures=[row(2024, "13", 50)]), "problem")
    assert problem.endswith("row 2): not used, as 2024 is scored from quality_rates or quality_reporting")


def test_the_alternative_standard_cannot_be_supplied_before_2023():
    years = (year(number, supplied_quality_standard="alternative") for number in (2022, 2023))
    assert score(*years).scores.notes.filter(kind="problem")["performance_year"].to_list() == [2022]


def test_a_supplied_score_wins_cell_by_cell_and_the_worksheet_shows_the_gap():
    result = score(year(2016, supplied_quality_score=0.75), quality_measures=full_rows(2016))
    worksheet = result.scores.worksheet.collect()
    assert outcome(result) == (0.75, "met")
    assert worksheet.filter(step="quality_score_gap")["number"].item() == -0.25
    assert worksheet["citation"].str.starts_with("425.502(").all()


def test_no_quality_input_gives_no_result_and_no_note():
    result = score(year(2016), year(2017, supplied_quality_score=0.9), year(2024))
    assert result.scores.table.select("quality_score", "quality_standard").rows() == [
        (None, None),
        (0.9, None),
        (None, None),
    ]
    assert result.scores.notes.is_empty()


def test_rows_with_no_period_serve_each_half_of_2019_that_has_none_of_its_own():
    july = date(2019, 7, 1)
    halves = year(2019), year(2019, period_start=july)
    both = small_rows(2019, 50)
    own = [cells | {"period_start": july} for cells in small_rows(2019, 90)]
    for rows, expected in ((both, [0.925, 0.925]), (both + own, [0.925, 1])):
        result = score(*halves, quality_measures=rows, **small_rules(2019))
        assert result.scores.table["quality_score"].to_list() == expected


def test_empty_results_have_the_columns_of_full_ones():
    empty, full = score(), score(year(2016), year(2024), quality_measures=full_rows(2016))
    for table in ("measures", "domains", "cut_points"):
        assert getattr(empty, table).schema == getattr(full, table).schema
    assert empty.scores.table.schema == full.scores.table.schema
    assert empty.scores.worksheet.collect().schema == full.scores.worksheet.collect().schema


MIDDLING = [cells | {"rate": 55} for cells in full_rows(2016)]


@settings(max_examples=5)
@given(st.permutations(MIDDLING))
def test_the_order_of_rows_changes_nothing(rows):
    first, second = (score(year(2016), quality_measures=order) for order in (MIDDLING, rows))
    assert_frame_equal(first.measures, second.measures, check_exact=True)
    assert_frame_equal(first.scores.worksheet.collect(), second.scores.worksheet.collect(), check_exact=True)
