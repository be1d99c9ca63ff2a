"""The COVID-19 floor, and what is assumed about a disaster or a re-entry.

CMS's results files flag every ACO as affected from 2020 to 2023, and give the floors.
"""

import pytest

from support.quality import UNAFFECTED, assumptions, full_rows, score, year

LOW = {"mips_quality_score": 0.5, "collection_type": "web_interface", "best_outcome_percentile": 0}
COMPLETE = LOW | {"data_complete": True, "case_minimum_met": True, "cahps_survey": "administered"}
REENTERED = {"entry": "re-entering"}
# A quarter of the points for patient experience, and all the rest: 87.5%.
WEAK = {measure: {"rate": 10} for measure in "1234"}

# The year, its cells, its quality_reporting row or measures; then the score, the standard and the assumptions.
CASES = {
    "2019": (2019, {}, None, None, None, {}),
    "2020": (2020, {}, None, 0.9687, "met", {"quality_floor_alone": 0.0313}),
    "2021": (2021, {}, COMPLETE, 0.6169, "met", {}),
    "2023": (2023, {}, COMPLETE, 0.6576, "met", {}),
    "2024": (2024, {}, COMPLETE, 0.5, "failed", {}),
    "no score": (2023, {}, {"data_complete": True}, 0.6576, "met", {"quality_floor_alone": 0.3424}),
    "a score alone": (
        2022,
        {},
        LOW | {"mips_quality_score": 0.9},
        0.9,
        "met",
        {"quality_reported_in_full": -0.1937},
    ),
    "supplied": (2022, {"supplied_quality_score": 0.5}, None, 0.5, "met", {}),
    "denied": (2022, UNAFFECTED, COMPLETE, 0.5, "failed", {}),
    "half denied": (
        2022,
        {"entity_in_disaster_area": False},
        COMPLETE,
        0.5,
        "failed",
        {"quality_disaster": None},
    ),
    "another list": (
        2024,
        {"disaster_beneficiary_share": 0.3},
        COMPLETE,
        0.7705,
        "met",
        {"quality_disaster_share": None},
    ),
    "everyone": (2024, {"disaster_beneficiary_share": 1.0}, COMPLETE, 0.7705, "met", {}),
    "above the floor": (
        2024,
        {"disaster_beneficiary_share": 0.3},
        COMPLETE | {"mips_quality_score": 0.8},
        0.8,
        "met",
        {},
    ),
    "re-entered": (2024, REENTERED, COMPLETE, 0.5, "failed", {"reentry_agreement_period": None}),
    "re-entered and met": (2024, REENTERED, COMPLETE | {"mips_quality_score": 0.8}, 0.8, "met", {}),
    "re-entered in 2016": (2016, REENTERED, WEAK, 0.875, "met", {"reentry_agreement_period": None}),
}


@pytest.fixture(scope="module")
def result():
    years, reporting, measures = [], [], []
    for name, (number, cells, quality, *_) in CASES.items():
        years.append(year(number, aco_id=name, **cells))
        if quality and number > 2020:
            reporting.append({"aco_id": name, "performance_year": number} | quality)
        elif quality:
            measures += [row | {"aco_id": name, "change": "none"} for row in full_rows(number, quality)]
    return score(*years, quality_reporting=reporting, quality_measures=measures)


@pytest.mark.parametrize("name", CASES)
def test_the_floor_and_what_it_assumes(result, name):
    *_, expected, standard, assumed = CASES[name]
    row = result.scores.table.filter(aco_id=name).select("quality_score", "quality_standard").row(0)
    assert (row, assumptions(result, name)) == ((expected, standard), pytest.approx(assumed))


def test_input_that_goes_against_the_floor_wins_with_a_caveat(result):
    caveats = dict(result.scores.notes.filter(kind="caveat").select("aco_id", "message").rows())
    assert caveats.keys() == {"supplied", "denied"}
    assert "70.63%" in caveats["supplied"]


def test_a_score_equal_to_the_floor_is_the_acos_own():
    result = score(
        year(2017, entity_in_disaster_area=True),
        year(2022),
        quality_measures=full_rows(2017, WEAK),
        quality_floors=[{"year": 2017, "score": 0.875}],
        quality_reporting=[
            {"aco_id": "A1", "performance_year": 2022} | COMPLETE | {"mips_quality_score": 0.7063}
        ],
    )
    assert result.scores.table.select("quality_score", "score_source").rows() == [
        (0.875, "own"),
        (0.7063, "own"),
    ]


def test_the_floor_alone_is_not_quality_input(result):
    assert result.scores.table.filter(~result.scores.table["quality_given"])["aco_id"].to_list() == [
        "2019",
        "2020",
    ]
