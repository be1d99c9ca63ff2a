"""What a better rate is worth, and what-ifs on quality. Amounts are worked by hand.

Every ACO saves $10,000,000 on $100,000,000, or loses it. Sequestration takes 2% of a payment.
"""

from datetime import date

import polars as pl
import pytest
from pytest import approx

from mssp.errors import InputError
from mssp.formulas.engine import Engine, Plan
from mssp.formulas.quality.gains import measured_gains
from mssp.formulas.quality.opportunities import opportunities
from mssp.formulas.quality.scenarios import at_score, with_floor, with_rate
from mssp.readers.layers import named_tables, with_rules
from mssp.schemas.claim_totals import with_claim_totals
from support.mips import CQMS, KNOWN, MEDICARE_CQMS
from support.quality import full_rows, rate_rows, score, small_rows, small_rules, year

ENHANCED, TRACK_2 = 10e6 * 0.75 * 0.98, 10e6 * 0.6 * 0.98
POOR = {"001 mips_cqm": 70, "134 mips_cqm": 0, "236 mips_cqm": 30}
# Measure 13 earns the 50th percentile's 1.4 of 2 points, in a domain of 22.
FALLS = {"13": {"rate": 41}}
MET = {"quality_standard": "met"}

ACOS = {
    "SHORT": (2025, MEDICARE_CQMS, {}),  # 70.5%, where 76.7% is needed
    "IMPROVING": (2025, MEDICARE_CQMS, {}),
    "SUPPLIED": (2025, MEDICARE_CQMS, {"quality_score": 0.725, "quality_standard": "alternative"}),
    "LOSING": (
        2024,
        CQMS | {"134 mips_cqm": 61.77},
        {"total_expenditure": 110e6},
    ),  # 57%, met by the incentive
    "INCENTIVE": (2024, CQMS | POOR, {}),  # 30%
    "ALONE": (2024, CQMS | POOR | {"001 mips_cqm": 99}, {}),  # 20%
    "CAPPED": (2025, MEDICARE_CQMS | {"134 medicare_cqm": 10}, {}),  # 62.5%, and 10 points of improvement
    "TOP": (2024, CQMS | {"001 mips_cqm": 78.85}, {}),  # 3.3 points short, and met by the incentive
    "UNDETERMINED": (2025, MEDICARE_CQMS, {"total_expenditure": None}),
    "NOCLAIMS": (2025, MEDICARE_CQMS | {"479": None}, {}),
    "COVID": (2022, CQMS | POOR, {}),
    "OLD": (2016, FALLS, {}),
    "OLDSUPPLIED": (2016, FALLS, {"quality_score": 0.95} | MET),
    "DISASTER": (2018, None, {"quality_score": 0.5, "entity_in_disaster_area": True} | MET),
    "BLANK": (2016, {cells["measure"]: {"rate": None} for cells in full_rows(2016)}, {}),
    "TYPED": (2022, None, {}),
    "SAFE": (2024, CQMS, {}),  # 83.7%, with no word of a prior score or a bonus
    "NEAR": (2024, CQMS | {"236 mips_cqm": 36, "134 medicare_cqm": 100, "134 mips_cqm": None}, {}),  # 76.7%
}


@pytest.fixture(scope="module")
def tables():
    rows = {name: [] for name in ("agreements", "performance_years", "quality_measures", "quality_rates")}
    for aco_id, (number, rates, cells) in ACOS.items():
        entry = "initial" if aco_id == "BLANK" else "renewal"
        agreement = {"start_date": date(number, 1, 1), "entry": entry, "msr_election": "0.02"}
        rows["agreements"].append({"aco_id": aco_id} | agreement)
        totals = {"total_benchmark": 100e6, "total_expenditure": 90e6, "assigned_beneficiaries": 10_000}
        track = {"track": "2" if number < 2021 else "ENHANCED", "track_year": 3}
        rows["performance_years"].append(
            {"aco_id": aco_id, "performance_year": number} | track | totals | cells
        )
        if rates and number < 2021:
            rows["quality_measures"] += [
                row | {"aco_id": aco_id, "change": "none"} for row in full_rows(number, rates)
            ]
        elif rates:
            rows["quality_rates"] += rate_rows(aco_id, number, rates)
    facts = {
        "CAPPED": KNOWN | {"improvement_points": None, "prior_achievement_score": 0.3},
        "SAFE": {"data_complete": True},
        "NEAR": KNOWN | {"health_equity_points": None},
        "IMPROVING": KNOWN | {"improvement_points": None, "prior_achievement_score": 0.72},
        "TYPED": KNOWN | {"mips_quality_score": 0.65, "collection_type": "web_interface"},
    }
    rows["quality_reporting"] = [
        {"aco_id": aco_id, "performance_year": number} | facts.get(aco_id, KNOWN)
        for aco_id, (number, _, _) in ACOS.items()
        if number > 2020
    ]
    return with_rules({name: named_tables()[name].frame(cells) for name, cells in rows.items()})


def engine_of(tables):
    return Engine(Plan(tables), with_claim_totals({}))


@pytest.fixture(scope="module")
def engine(tables):
    return engine_of(tables)


@pytest.fixture(scope="module")
def worth(engine):
    return opportunities(engine.plan.quality, engine.settlement.table)


def key(aco_id):
    return aco_id, ACOS[aco_id][0], date(ACOS[aco_id][0], 1, 1)


def outcome(tables, aco_id):
    scores = Plan(tables).quality.scores.table
    return scores.filter(aco_id=aco_id).select("quality_score", "quality_standard").row(0)


@pytest.mark.parametrize(
    ("aco_id", "measure", "expected"),
    [
        # 0.3 points of 40 to the next decile, and 2.48 to the standard, which pays the whole rate.
        ("SHORT", "236", (60, ENHANCED * 0.0075, 81.8, ENHANCED * 0.295, ENHANCED * 0.295)),
        ("SHORT", "001", (20, ENHANCED * 0.015, None, None, ENHANCED * 0.04)),
        # Achievement a needs a + 0.1 x (a - 0.72) / 0.72 = 0.767, so it is 0.761268, or 2.2507 more points.
        ("IMPROVING", "236", (60, ENHANCED * 0.0075, 79.51, ENHANCED * 0.295, ENHANCED * 0.295)),
        ("SUPPLIED", "236", (60, ENHANCED * 0.0075, 73.8, ENHANCED * 0.275, ENHANCED * 0.275)),
        # The loss rate is 1 - 0.75 x the score.
        ("LOSING", "236", (60, 10e6 * 0.75 * 0.01, None, None, 10e6 * 0.75 * 0.11)),
        # The 40th percentile earns the incentive.
        ("INCENTIVE", "236", (40, ENHANCED * 0.7, 40, ENHANCED * 0.7, ENHANCED * 0.7)),
        ("INCENTIVE", "134", (61.77, ENHANCED / 30, 99.22, ENHANCED * 0.7, ENHANCED * 0.7)),
        # One measure cannot be both of the incentive's two.
        ("ALONE", "236", (40, ENHANCED / 30, None, None, ENHANCED * 0.2)),
        ("CAPPED", "236", (60, ENHANCED * 0.0075, 73.8, ENHANCED * 0.275, ENHANCED * 0.275)),
        ("TOP", "236", (60, 0, 90, 0, 0)),
        ("UNDETERMINED", "236", (60, None, 81.8, None, None)),
        ("COVID", "236", (40, 0, None, None, 0)),
        ("OLD", "13", (47.62, TRACK_2 * 0.15 / 88, None, None, TRACK_2 * 0.6 / 88)),
        ("OLDSUPPLIED", "13", (47.62, TRACK_2 * 0.15 / 88, None, None, TRACK_2 * 0.6 / 88)),
    ],
)
def test_a_better_rate_is_priced_by_the_determination(worth, aco_id, measure, expected):
    columns = ("rate_needed", "next_step_worth", "rate_for_standard", "standard_worth", "points_lost_worth")
    assert worth.filter(aco_id=aco_id, measure=measure).select(columns).row(0) == approx(expected, abs=0.005)


def test_to_2020_minimum_attainment_in_a_failed_domain_meets_the_standard():
    result = score(year(2016), quality_measures=small_rows(2016, 29), **small_rules(2016))
    reaching = measured_gains(result.measured).filter("reaches_standard", target="standard")
    assert reaching.select("measure", "rate", "quality_standard").rows() == [("A", 30, "met")]


def test_the_covid_floor_meets_the_standard_with_the_disaster_cells_blank(engine):
    row = engine.settlement.table.filter(aco_id="TYPED").select("quality_score", "amount", "status")
    assert row.row(0) == (0.7063, approx(ENHANCED), "final")


def test_measures_with_nothing_filled_in_give_an_estimate(engine):
    row = engine.settlement.table.filter(aco_id="BLANK").select("amount", "status")
    assert row.row(0) == (approx(TRACK_2), "estimate")


@pytest.mark.parametrize(
    ("aco_id", "setting", "rate", "expected", "caveats"),
    [
        ("SHORT", "236", 81.8, (0.767, "met"), 0),
        ("SHORT", "Q236:medicare_cqm", 81.79, (0.766975, "alternative"), 0),
        ("SUPPLIED", "236", 73.8, (0.767, "met"), 2),
        ("NOCLAIMS", "479", 0.1, (38.2 / 50, "alternative"), 0),
        ("COVID", "236", 40, (0.7063, "met"), 1),
        ("OLDSUPPLIED", "ACO-13", 100, (0.95 + 0.6 / 88, "met"), 1),
    ],
)
def test_a_what_if_sets_one_rate(tables, aco_id, setting, rate, expected, caveats):
    changed, said = with_rate(tables, key(aco_id), setting, rate)
    assert (outcome(changed, aco_id), len(said)) == (approx(expected), caveats)
    assert (
        changed["performance_years"]
        .filter(aco_id="OLD")
        .equals(tables["performance_years"].filter(aco_id="OLD"))
    )


@pytest.mark.parametrize(
    ("aco_id", "setting", "rate", "refusal"),
    [
        ("TYPED", "236", 80, "has no rows in quality_rates for 2022"),
        ("SHORT", "113", 80, "is not scored on measure 113 in 2025. It has 001, 112"),
        ("SHORT", "236:ecqm", 80, "has no ecqm row for measure 236"),
        ("SHORT", "479", 0.1, "earns the same at any rate"),
        ("SHORT", "236", 101, "must be from 0 to 100"),
        ("OLD", "7", 80, "earns the same at any rate"),
    ],
)
def test_a_rate_that_cannot_act_is_refused(tables, aco_id, setting, rate, refusal):
    with pytest.raises(InputError, match=refusal):
        with_rate(tables, key(aco_id), setting, rate)


def test_a_what_ifs_score_is_held_to_the_disasters_floor(tables):
    changed, (caveat,) = with_floor(tables, key("DISASTER"))
    assert (outcome(changed, "DISASTER"), "92.68%" in caveat) == ((0.9268, "met"), True)
    assert with_floor(tables, key("SUPPLIED"))[1] == []


def test_another_score_brings_its_own_standard(engine):
    tried = [("SHORT", 0.767), ("SHORT", 0.7669), ("SUPPLIED", 1.2), ("COVID", 0.1), ("LOSING", 0.1)]
    changes = pl.DataFrame(
        [(*key(aco_id), value) for aco_id, value in tried],
        ["aco_id", "performance_year", "period_start", "quality_score"],
        orient="row",
    )
    scores = engine.plan.quality.scores.table
    assert at_score(changes, scores).select("quality_score", "quality_standard").rows() == [
        (0.767, "met"),
        (0.7669, "alternative"),
        (1, "alternative"),
        (0.7063, "met"),
        (0.1, "met"),
    ]
    ends = scores.select(
        "aco_id", "worst_score", "worst_standard", "best_score", "best_standard"
    ).rows_by_key("aco_id")
    assert [ends[aco_id] for aco_id in ("SHORT", "COVID", "SUPPLIED")] == [
        [(0, "failed", 1, "met")],
        [(0.7063, "met", 1, "met")],
        [(0.725, "alternative", 0.725, "alternative")],
    ]


def test_an_unknown_bonus_is_listed_only_where_it_could_move_the_amount(engine):
    assert engine.settlement.table.filter(aco_id="SAFE")["status"].item() == "final"
    listed = engine.settlement.assumptions.filter(aco_id="NEAR").select("assumption", "effect")
    assert listed.rows() == [("health_equity_points", approx(ENHANCED * 7 / 30))]
