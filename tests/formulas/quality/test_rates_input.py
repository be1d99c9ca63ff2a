"""Rates that are bad, partial or ahead of the rules, and the proposals for 2027. Figures are worked by hand."""

import pytest
from pytest import approx

from support.mips import BEST_SURVEY, CQMS, KNOWN, MEDICARE_CQMS, PARTS, cqms, figures, medicare_cqms
from support.quality import assumptions, mips_case, score_cases

BASE = 25.1 / 30
SUPPLIED = {"supplied_quality_score": 0.8, "supplied_quality_standard": "met"}
OURS = {"improvement_points": None}
WITH_CLAIMS = {"479": 0.1, "484": 20}
SET_2026 = {"113 medicare_cqm": 75, "484": {"excluded": "case_minimum"}}
CUTS = dict(zip((f"cut_{k}" for k in range(1, 11)), range(5, 100, 10), strict=True))

PROBLEMS = {
    "unknown": (cqms({"999 ecqm": 5}), "measure 999 is not in the measure set of 2024"),
    "survey": (cqms({"321": 80}), "measure 321 is the survey: give each part"),
    "no type": (cqms({"236 mips_cqm": None, "236": 57}), "measure 236 needs a collection_type"),
    "wrong type": (cqms({"479 ecqm": 0.1}), "measure 479 cannot be collected as ecqm in 2024"),
    "too early": (cqms({"236 medicare_cqm": 5}, None, 2023), "cannot be collected as medicare_cqm in 2023"),
    "twice": (cqms({"Q236 mips_cqm": 58}), "measure 236 is given more than once"),
    "over 100": (cqms({"236 mips_cqm": 100.01}, **SUPPLIED), "rate 100.01, which must be from 0 to 100"),
    "negative": (cqms({"484": -0.01}), "rate -0.01, which must be 0 or more"),
    "a percentage": (cqms({"479": 14.92}), "measure 479 has the rate 14.92, which must be from 0 to 1"),
    "fractions": (
        cqms({"001 mips_cqm": 0.26, "134 mips_cqm": 1, "236 mips_cqm": 0.57} | BEST_SURVEY),
        "not as fractions",
    ),
    "no row": (cqms({"134 mips_cqm": None}), "quality_rates has no row for measure 134"),
    "no rate": (cqms({"134 mips_cqm": {}}), "measure 134 has no rate"),
    "only claims": (mips_case(2024, WITH_CLAIMS), "blank cells: mips_quality_score"),
    "last year's": (cqms(None, OURS, last_year=CQMS | {"236 mips_cqm": 570}), "has the rate 570.0"),
    "pending": (
        medicare_cqms(SET_2026 | {"113 medicare_cqm": None, "113 mips_cqm": 75}, None, 2026),
        "measure 113 has no mips_cqm benchmark for 2026 yet",
    ),
    "cut points": (
        medicare_cqms(SET_2026 | {"001 ecqm": 20}, None, 2026),
        "measure 001 must fall from cut_1 to cut_10",
    ),
    "some cut points": (medicare_cqms(SET_2026 | {"236 ecqm": 20}, None, 2026), "needs every cut point"),
}

ASSUMED = {
    "complete input": (cqms(), {}),
    "complete by the row": (
        cqms({name: {"rate": 57, "data_complete": True} for name in list(CQMS)[:3]}, {"data_complete": None}),
        {},
    ),
    "completeness": (cqms(None, {"data_complete": None}), {"quality_data_complete": None}),
    "which measure": (cqms(None, {"data_complete": False}), {"quality_data_complete": None}),
    "no prior": (cqms(None, OURS), {"prior_achievement_score": 0.1}),
    "up to 100%": (cqms({"236 mips_cqm": 87}, OURS), {"prior_achievement_score": 1.9 / 30}),
    "under the floor": (
        cqms({"236 mips_cqm": 16}, OURS, entity_in_disaster_area=True),
        {"prior_achievement_score": 0.8 - 0.7705},
    ),
    "a whole prior year": (cqms(None, OURS, last_year=CQMS | WITH_CLAIMS), {}),
    "a prior year without claims": (cqms(None, OURS, last_year=CQMS), {"prior_achievement_score": 0.1}),
    "no claims yet": (cqms({"479": None, "484": {}}), {"quality_measures_left_out": 27.1 / 50 - BASE}),
    "no survey yet": (cqms(dict.fromkeys(PARTS)), {"quality_measures_left_out": 26.1 / 40 - BASE}),
    "some of the survey": (cqms(BEST_SURVEY | {"CAHPS_4": None}), {"quality_measures_left_out": None}),
    "equity": (cqms(None, {"health_equity_points": None}), {"health_equity_points": 0.1}),
    "2025": (medicare_cqms(), {"quality_scoring_rules": None}),
    "a borrowed benchmark": (
        medicare_cqms(SET_2026 | {"484": 37.7}, None, 2026),
        {"quality_scoring_rules": None, "mips_cut_points": None},
    ),
    "the user's benchmark": (
        medicare_cqms(SET_2026 | {"113 medicare_cqm": None, "113 ecqm": 70}, None, 2026),
        {"quality_scoring_rules": None},
    ),
    "a supplied MIPS score": (cqms(None, OURS | {"mips_quality_score": 0.8, "data_complete": None}), {}),
    "a score that leaves the standard open": (
        cqms(None, OURS | {"data_complete": None}, supplied_quality_score=0.5),
        {"quality_data_complete": None},
    ),
    "both supplied": (cqms(None, OURS | {"data_complete": None}, **SUPPLIED), {}),
}


@pytest.fixture(scope="module")
def result():
    in_2026 = {"year": 2026, "collection_type": "ecqm"}
    cut_points = [
        in_2026 | CUTS | {"measure": "113"},
        in_2026 | CUTS | {"measure": "1"},
        in_2026 | CUTS | {"measure": "236", "cut_7": None},
    ]
    cases = {name: case for name, (case, _) in (PROBLEMS | ASSUMED).items()}
    in_2021 = {"001 ecqm": 100, "134 ecqm": 0, "236 ecqm": {"rate": 0, "end_to_end": False}}
    return score_cases(cases | {"2021": mips_case(2021, in_2021, KNOWN)}, mips_cut_points=cut_points)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_bad_or_missing_row_is_named_once(result, name):
    problems = result.scores.notes.filter(aco_id=name, kind="problem")["message"]
    assert problems.len() == (2 if name == "twice" else 1)
    assert PROBLEMS[name][1] in problems[0]


@pytest.mark.parametrize("name", ASSUMED)
def test_each_stand_in_is_listed_with_the_score_at_stake(result, name):
    assert assumptions(result, name) == approx(ASSUMED[name][1])


def test_2021_says_what_was_fitted_and_what_the_electronic_bonus_could_add(result):
    listed = assumptions(result, "2021")
    assert listed["end_to_end_bonus"] == approx(2 / 30)
    assert {"rule_survey_bonus", "rule_outcome_bonus"} <= set(listed)


def test_a_pending_benchmark_is_never_an_excluded_measure(result):
    """484 takes 2024's cuts, and the user's for 113 give 7.5 points and an eCQM's extra one."""
    points = [
        result.measures.filter(aco_id=name, measure=measure)["points"].item()
        for name, measure in (("a borrowed benchmark", "484"), ("the user's benchmark", "113"))
    ]
    assert points == approx([5, 8.5])
    assert figures(result, "pending")["quality_score"] is None


def test_the_score_carries_its_own_caveats(result):
    assert "no improvement points" in result.scores.table.filter(aco_id="no prior")["caveats"].item()


MIPS_CQMS_2027 = {f"{measure} mips_cqm": 40 for measure in ("001", "134", "236", "112", "113")}
ONLY_CLAIMS = {name: cells for name, cells in (MEDICARE_CQMS | SET_2026).items() if "cqm" not in name}
SUPPRESSED = {"112 medicare_cqm": {"excluded": "suppressed"}, "134 medicare_cqm": 0}
PROPOSALS = {
    "flat": medicare_cqms(SET_2026, None, 2026),
    "mips cqms": mips_case(2027, MIPS_CQMS_2027 | ONLY_CLAIMS, KNOWN),
    "medicare ecqms": mips_case(
        2027, {"236 medicare_ecqm": 70} | MIPS_CQMS_2027 | {"236 mips_cqm": None}, KNOWN
    ),
    "four scored": medicare_cqms(SET_2026 | SUPPRESSED, None, 2027),
    "five scored": medicare_cqms(SET_2026 | SUPPRESSED | {"479": 0.2}, None, 2027),
    "five scored in 2026": medicare_cqms(SET_2026 | SUPPRESSED | {"479": 0.2}, None, 2026),
}


@pytest.fixture(scope="module")
def proposed():
    cut_points = [
        {"year": 2027, "measure": measure, "collection_type": kind} | CUTS
        for measure, kind in (("113", "mips_cqm"), ("236", "medicare_ecqm"))
    ]
    return [
        score_cases(PROPOSALS, mips_cut_points=cut_points, rule_sets=on)
        for on in (["none"], ["proposed-2027"])
    ]


def test_the_proposed_flat_benchmarks_hold_only_when_turned_on(proposed):
    """236 at 57 is in decile 2 of 2026's benchmark, from 44.87 to 62.33."""
    off, on = (run.measures.filter(aco_id="flat", measure="236")["points"].item() for run in proposed)
    assert (off, on) == approx((2 + 12.13 / 17.46, 6.7))
    assert figures(proposed[1], "flat")["quality_score"] == approx((28.2 + 8.5) / 50)
    assert "rule_decile_cuts" in assumptions(proposed[1], "flat")


def test_the_proposals_keep_mips_cqms_and_their_incentive_and_drop_measure_305(proposed):
    off, on = proposed
    problems = off.scores.notes.filter(kind="problem")
    assert "cannot be collected as mips_cqm in 2027" in problems.filter(aco_id="mips cqms")["message"][0]
    assert "no row for measure 305" in problems.filter(aco_id="four scored")["message"].item()
    standards = [figures(on, name)["quality_standard"] for name in ("mips cqms", "medicare ecqms")]
    assert standards == ["met", "alternative"]


def test_the_proposed_floor_needs_fewer_than_five_scored_measures(proposed):
    names = ("four scored", "five scored", "five scored in 2026")
    assert [figures(proposed[1], name)["score_source"] for name in names] == ["floor", "own", "floor"]
