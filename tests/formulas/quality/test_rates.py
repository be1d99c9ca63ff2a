"""The score from rates, from 2021. Each figure is worked by hand from the cut points in seeds/mips_cut_points.csv."""

import pytest
from pytest import approx

from support.mips import (
    BEST_SURVEY,
    CQMS,
    KNOWN,
    NO_CLAIMS,
    NO_SURVEY,
    PARTS,
    cqms,
    figures,
    medicare_cqms,
    web_interface,
)
from support.quality import mips_case, score_cases

BASE = 25.1 / 30
AFFECTED = {"entity_in_disaster_area": True}
OURS = {"improvement_points": None}


def of_236(**cells):
    return {"236 mips_cqm": {"rate": 57} | cells}


def in_2021(rates, **facts):
    return mips_case(2021, {"479": NO_CLAIMS["479"], "MCC1": NO_CLAIMS["479"]} | rates, KNOWN | facts)


# 2021's cuts: 10 + 10 + 6.7 points of 30.
CQMS_2021 = {"001 mips_cqm": 12, "134 mips_cqm": 100, "236 mips_cqm": 57} | NO_SURVEY
SURVEY_2021 = dict.fromkeys(PARTS, 0)
POOR_2021 = {"001 mips_cqm": 100, "134 mips_cqm": 0, "236 mips_cqm": 30} | NO_SURVEY  # 3 + 3 + 4
ECQMS_2025 = {
    "001 ecqm": 23.02,  # 8 points
    "134 ecqm": 89.61,  # 9.5
    "236 ecqm": 90,  # 10
    "112 ecqm": 55.16,  # 5
    "479": NO_CLAIMS["479"],
} | NO_SURVEY
# 4 + 1 + 4 = 9 points of 30, with the measures at the 30th percentile, below the 10th, and at the 30th.
POOR = {"001 mips_cqm": 70, "134 mips_cqm": 0, "236 mips_cqm": 30}
WORST = {"001 mips_cqm": 90.01, "134 mips_cqm": 0, "236 mips_cqm": 9.99}

POINTS = {
    "part of a decile": (cqms(), "236", 6.7),
    "lower is better": (cqms(), "001", 8.4),
    "the highest of equal cuts": (cqms(), "134", 10),
    "on a cut": (cqms({"134 mips_cqm": 99.97}), "134", 6),
    "on a cut, lower being better": (cqms({"001 mips_cqm": 10}), "001", 10),
    "not stopped at 0.9": (cqms({"236 mips_cqm": 89.9}), "236", 9.99),
    "below the first cut": (cqms({"236 mips_cqm": 0.5}), "236", 1),
    "three points to 2022": (cqms({"236 mips_cqm": 5}, performance_year=2022), "236", 3),
    "readmission": (cqms({"479": 0.14905}), "479", 6.5),
    "the better type": (cqms({"236 ecqm": 75}), "236", 8),
    "a scored type before an excluded one": (cqms({"236 ecqm": {"excluded": "suppressed"}}), "236", 6.7),
    "just enough cases": (cqms(of_236(denominator=20)), "236", 6.7),
    "too few cases": (cqms(of_236(denominator=19)), "236", None),
    "just complete": (cqms(of_236(completeness=0.75)), "236", 6.7),
    "incomplete": (cqms(of_236(completeness=0.7499)), "236", 0),
    "70% to 2023": (cqms(of_236(completeness=0.7), performance_year=2023), "236", 6.7),
    "suppressed in 2022": (cqms({"236 mips_cqm": None, "236 ecqm": 70}, performance_year=2022), "236", None),
    "a survey part shares a measure": (cqms({"CAHPS_1": 85.52, "CAHPS_2": 99}), "CAHPS_1", 3.5),
    "2021 survey decile 9": (in_2021(CQMS_2021 | {"CAHPS_1": 88.1}), "CAHPS_1", 10),
    "2022 survey decile 9": (cqms({"CAHPS_1": 88.07}, performance_year=2022), "CAHPS_1", 9),
    "as a spreadsheet spells it": (cqms({"001 mips_cqm": None, "1.0 mips_cqm": 35}), "001", 7.5),
    "the type from quality_reporting": (
        cqms({"236 mips_cqm": None, "QualityID_236": 72}, {"collection_type": "ecqm"}),
        "236",
        7,
    ),
    "an eCQM's extra point": (mips_case(2025, ECQMS_2025, KNOWN), "001", 9),
    "within ten": (mips_case(2025, ECQMS_2025, KNOWN), "134", 10),
}

SCORES = {
    "achievement": (cqms(), BASE),
    "claims count": (cqms({"479": 0.1474, "484": 37.7}), (25.1 + 7 + 5) / 50),
    "the survey is one measure": (cqms({"CAHPS_1": 85.52, "CAHPS_2": 99, "CAHPS_7": 50}), (25.1 + 8.5) / 40),
    "no survey": (cqms(facts={"cahps_survey": "none"}), 25.1 / 40),
    "an exempt survey": (cqms(BEST_SURVEY, {"cahps_survey": "exempt"}), BASE),
    "excluded": (cqms(of_236(excluded="case_minimum")), 18.4 / 20),
    "unreported": (cqms(of_236(rate=None, data_complete=False)), 18.4 / 30),
    "unbenchmarked measures leave": (mips_case(2024, web_interface(70) | NO_CLAIMS | NO_SURVEY, KNOWN), 0.8),
    # CMS scored A5147 so in 2024.
    "but earn nothing if unreported": (
        mips_case(
            2024,
            web_interface(70) | NO_CLAIMS | NO_SURVEY | {"438 web_interface": {"data_complete": False}},
            KNOWN,
        ),
        64 / 90,
    ),
    "the Web Interface is better": (cqms(web_interface(80)), 0.9),
    "the CQMs are better": (cqms(web_interface(70)), BASE),
    # CMS's specifications, version 11, appendix G: only the CQMs take the bonus.
    "the bonus lifts the CQMs past": (cqms(web_interface(80), {"health_equity_points": 8}), BASE + 0.08),
    "the bonus falls short": (cqms(web_interface(80), {"health_equity_points": 5}), 0.9),
    "improvement": (cqms(facts=OURS | {"prior_achievement_score": 0.8}), BASE + 0.1 * (BASE - 0.8) / 0.8),
    "no decline": (cqms(facts=OURS | {"prior_achievement_score": 0.9}), BASE),
    "ten points at most": (cqms(facts=OURS | {"prior_achievement_score": 0.4}), BASE + 0.1),
    "a prior of at least 30%": (
        cqms(POOR | {"236 mips_cqm": 60}, OURS | {"prior_achievement_score": 0.1}),
        0.4 + 0.1 / 3,
    ),
    "none if incomplete": (
        cqms(of_236(data_complete=False), OURS | {"prior_achievement_score": 0.4, "data_complete": None}),
        18.4 / 30,
    ),
    "none without the survey": (
        cqms(facts=OURS | {"prior_achievement_score": 0.4, "cahps_survey": "none"}),
        25.1 / 40,
    ),
    "last year's better set": (cqms(facts=OURS, last_year=CQMS | web_interface(60)), BASE),
    "last year's rates": (cqms(facts=OURS, last_year=CQMS | {"236 mips_cqm": 46}), BASE + 0.1 * 1.1 / 24),
    "a supplied prior wins": (
        cqms(facts=OURS | {"prior_achievement_score": 0.9}, last_year=CQMS | POOR),
        BASE,
    ),
    # 2021's 479 earned 5 points, and counts as 6 in a prior of 16 / 40. 2022 has 8.4 + 3 + 6.7.
    "2021's readmission as a prior": (
        cqms(
            {"134 mips_cqm": 0},
            OURS,
            2022,
            last_year=POOR_2021 | {"479": 0.1519, "MCC1": NO_CLAIMS["479"]},
        ),
        18.1 / 30 + 0.1 * (18.1 / 30 - 0.4) / 0.4,
    ),
    "100% at most": (cqms({"001 mips_cqm": 5, "236 mips_cqm": 89}, {"improvement_points": 5}), 1),
    "2021's second outcome measure": (in_2021(POOR_2021), (10 + 2) / 30),
    "one outcome measure earns none": (
        in_2021(POOR_2021 | {"236 mips_cqm": {"data_complete": False}}),
        6 / 30,
    ),
    "2021's survey": (in_2021(POOR_2021 | SURVEY_2021), (10 + 3 + 2 + 2) / 40),
    "2021's end to end": (in_2021(POOR_2021 | {"236 mips_cqm": {"rate": 30, "end_to_end": True}}), 13 / 30),
    "2021's Web Interface": (in_2021(web_interface(50) | NO_SURVEY), 0.6),
    "the Complex Organization Adjustment": (mips_case(2025, ECQMS_2025, KNOWN), (9 + 10 + 10 + 6) / 40),
    "which Medicare CQMs lack": (medicare_cqms(), 28.2 / 40),
    "a supplied MIPS score wins": (cqms(facts={"mips_quality_score": 0.5}), 0.5),
    "a supplied score wins": (cqms(supplied_quality_score=0.6), 0.6),
    "a disaster's floor": (cqms(POOR, **AFFECTED), 0.7705),
    "short of cases after a disaster to 2023": (cqms(of_236(denominator=5), None, 2023, **AFFECTED), 0.6576),
    "a suppressed measure's floor": (cqms(POOR | of_236(excluded="suppressed")), 0.7705),
    "no floor for 2024's claims": (cqms(POOR | {"479": {"excluded": "no_benchmark"}}), 0.3),
    "but one for 2025's": (medicare_cqms({"479": {"excluded": "no_benchmark"}}), 0.767),
    "none for the Web Interface": (mips_case(2024, web_interface(50) | NO_CLAIMS | NO_SURVEY, KNOWN), 0.6),
}

STANDARDS = {
    "by the score": (cqms(), "met"),
    "two outcomes at the 30th": (cqms(POOR), "alternative"),
    "which sufficed in 2023": (cqms(POOR, performance_year=2023), "met"),
    "one at the 40th": (cqms(WORST | {"001 mips_cqm": 90, "236 mips_cqm": 40}), "met"),
    "with no other at the 10th": (cqms(WORST | {"236 mips_cqm": 40}), "alternative"),
    "screening at the 40th": (cqms(WORST | {"001 mips_cqm": 90, "134 mips_cqm": 99.22}), "met"),
    "the survey at the 40th": (cqms(WORST | {"001 mips_cqm": 90, "CAHPS_1": 83.59}), "met"),
    "the survey just short": (cqms(WORST | {"001 mips_cqm": 90, "CAHPS_1": 83.58}), "alternative"),
    "a claims outcome": (cqms(WORST | {"479": 0.1671}), "alternative"),
    "no outcome at the 10th": (cqms(WORST | {"134 mips_cqm": 100}), "failed"),
    "Medicare CQMs have no incentive": (medicare_cqms(), "alternative"),
    "nor do they count toward it": (cqms(POOR | {"236 medicare_cqm": 72.54}), "alternative"),
    "nor spoil it": (cqms(POOR | {"236 mips_cqm": 40, "236 medicare_cqm": 72.54}), "met"),
    "though they meet the alternative": (cqms(WORST | {"236 medicare_cqm": 50}), "alternative"),
    "an incomplete set has none": (
        cqms({"134 mips_cqm": {"data_complete": False}}, {"data_complete": None}),
        "alternative",
    ),
    "a supplied percentile wins": (cqms(POOR, {"best_other_percentile": 40}), "met"),
    "a first year": (cqms(WORST, entry="initial"), "met"),
    "a first year with no survey": (cqms(WORST, {"cahps_survey": "none"}, entry="initial"), "failed"),
}


@pytest.fixture(scope="module")
def result():
    return score_cases({name: case[0] for name, case in (POINTS | SCORES | STANDARDS).items()})


@pytest.mark.parametrize("name", POINTS)
def test_a_measures_points(result, name):
    _, measure, points = POINTS[name]
    assert result.measures.filter(aco_id=name, measure=measure)["points"].item() == approx(points)


@pytest.mark.parametrize("name", SCORES)
def test_the_score(result, name):
    assert figures(result, name)["quality_score"] == approx(SCORES[name][1])


@pytest.mark.parametrize("name", STANDARDS)
def test_the_standard_follows_from_the_same_rates(result, name):
    assert figures(result, name)["quality_standard"] == STANDARDS[name][1]


def test_no_case_has_a_problem(result):
    assert result.scores.notes.filter(kind="problem").is_empty()


@pytest.mark.parametrize(
    ("name", "measure", "expected"),
    [
        ("achievement", "236", (3.3, 60, 7)),
        ("achievement", "001", (1.6, 20, 9)),
        ("achievement", "134", (0, None, None)),
        ("on a cut", "134", (4, 100, 10)),
        ("three points to 2022", "236", (7, 30, 4)),
        ("readmission", "479", (3.5, 0.1474, 7)),
        ("an eCQM's extra point", "001", (1, 18.48, 10)),
    ],
)
def test_each_measure_has_its_points_lost_and_the_rate_for_more(result, name, measure, expected):
    row = result.measures.filter(aco_id=name, measure=measure)
    assert row.select("points_lost", "rate_needed", "points_at_next_step").row(0) == approx(expected)


@pytest.mark.parametrize(
    ("name", "step", "citation"),
    [
        ("2021's survey", "quality_score", "425.512(a)(3)(i)"),
        ("three points to 2022", "own_score", "425.512(a)(4)(i)"),
        ("70% to 2023", "quality_score", "425.512(b)(1)"),
        ("achievement", "incentive_met", "425.512(a)(5)(i)(A)(2)"),
        ("which Medicare CQMs lack", "alternative_met", "425.512(a)(5)(ii)(B)"),
        ("short of cases after a disaster to 2023", "quality_score", "425.512(c)(2)(i)"),
        ("a disaster's floor", "quality_score", "425.512(c)(2)(ii)"),
        ("but one for 2025's", "quality_score", "425.512(a)(7)(ii)"),
    ],
)
def test_a_step_cites_its_own_years_paragraph(worksheet, name, step, citation):
    assert worksheet.filter(aco_id=name, step=step)["citation"].item() == citation


@pytest.fixture(scope="module")
def worksheet(result):
    return result.scores.worksheet.collect()


def test_no_year_before_2023_cites_the_health_equity_paragraph(worksheet):
    """These cases supply health_equity_points even where the year has none."""
    early = worksheet.filter(
        worksheet["performance_year"] < 2023, ~worksheet["step"].str.starts_with("health_equity")
    )
    assert not early["citation"].str.contains("425.512(b)", literal=True).any()
