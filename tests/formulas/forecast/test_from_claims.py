"""A year's claims carried to its close. Every expected value is worked by hand from the fixture."""

from datetime import date

import pytest
from pytest import approx

from support.forecasts import CREDULOUS, FLAT, NO_LAG, PEOPLE, claim_year, closed, engine, steps, under_way

DYING = [PEOPLE * 0.99**month for month in range(12)]
# $13,200 a head, completed.
GROWN = 13_371.6
LADDER = {100_000: lambda month: 480_000 * min(month, 12), 200_000: lambda month: 240_000 * min(month, 12)}
# Each ACO's closed 2025, and its 2026.
CASES = {
    "AUGUST": ({}, {"loaded": 8}),
    "MARCH": ({}, {"loaded": 3}),
    "FEBRUARY_AFTER": ({}, {"loaded": 14}),
    "GAP": ({}, {"loaded": 8}),
    "EXCLUDED": ({}, {"loaded": 8, "excluded": 0.03}),
    "DEATHS": ({"people": DYING}, {"loaded": 8, "people": DYING}),
    "FILLED_FORWARD": ({"people": DYING}, {"loaded": 8, "people": DYING[:8] + DYING[7:8] * 4, "listed": 12}),
    "SHORT_LIST": ({"people": DYING}, {"loaded": 8, "people": DYING, "listed": 6}),
    "MID_MONTH": ({}, {"loaded": 9, "through": date(2026, 9, 26)}),
    "NEAR_MONTH_END": ({}, {"loaded": 9, "through": date(2026, 9, 27)}),
    "CUT_BY_SERVICE": ({}, {"served": 8, "listed": 12}),
    "BULK": ({}, {"loaded": 8, "bulk": 9, "through": date(2026, 9, 15)}),
    "LOST_DELIVERY": ({}, {"loaded": 8, "skipped": 5}),
    "FASTER": ({}, {"loaded": 8}),
}


@pytest.fixture(scope="module")
def learnt():
    years = []
    for name, (before, _) in CASES.items():
        size = {"person_years": sum(before.get("people", [PEOPLE] * 12)) / 12}
        spent = 12_156 * 1.05 * PEOPLE if name == "GAP" else None
        ours = sum(row["expenditure"] for row in claim_year(name, 2025, **before)["claim_lags"]) * 1.013
        years += [closed(name, 2025, total_expenditure=spent or ours, **size), under_way(name)]
    claims = [
        one
        for name, (before, now) in CASES.items()
        for one in (claim_year(name, 2025, **before), claim_year(name, 2026, level=1.1, **now))
    ]
    faster = [{"aco_id": "FASTER", "performance_year": 2026, "spending_growth": 0.26}]
    return steps(engine(claims, CREDULOUS, performance_years=years, forecast_assumptions=faster))


@pytest.mark.parametrize(
    "name", sorted(set(CASES) - {"GAP", "FASTER", "DEATHS", "FILLED_FORWARD", "SHORT_LIST"})
)
def test_a_year_that_runs_as_the_last_did_closes_ten_percent_above_it(learnt, name):
    assert learnt[0][name]["claims_forecast"] == approx(GROWN)


def test_each_kind_is_completed_by_its_own_triangle(learnt):
    august = learnt[0]["AUGUST"]
    # Of $8,800 a head to August, physicians lack half of August, and hospitals 0.2 of June, 0.5 of July and August.
    assert august["share_loaded[physician]"] == approx(8400 / 8800)
    assert august["share_loaded[inpatient]"] == approx(7360 / 8800)
    assert august["spending_so_far[inpatient]"] == approx(7360 * 0.6 * 1.1 * PEOPLE)
    assert august["still_to_load[inpatient]"] == approx(1440 * 0.6 * 1.1 * PEOPLE)
    assert august["completed_spending"] == approx(8800 * 1.1 * PEOPLE)
    assert august["season_and_trend"] == approx(1000 / 1100)
    assert august["share_of_year_seen"] == approx((0.4 * 8400 + 0.6 * 7360) / 12_000)


def test_the_gap_of_the_closed_year_is_applied(learnt):
    assert learnt[0]["GAP"]["claims_forecast"] == approx(GROWN * 1.05)


@pytest.mark.parametrize("name", ["DEATHS", "FILLED_FORWARD", "SHORT_LIST"])
def test_people_go_on_dying_after_the_list_ends(learnt, name):
    spent = sum(people * (1200 if month < 6 else 800) for month, people in enumerate(DYING))
    assert learnt[0][name]["whole_person_years"] == approx(sum(DYING) / 12)
    assert learnt[0][name]["claims_forecast"] == approx(spent * 1.1 * 1.013 / (sum(DYING) / 12))


def test_only_whole_months_of_loads_count(learnt):
    months = {name: learnt[0][name]["months_loaded"] for name in ("MID_MONTH", "NEAR_MONTH_END", "BULK")}
    assert months == {"MID_MONTH": 8, "NEAR_MONTH_END": 9, "BULK": 8}


def test_a_lost_delivery_is_declared(learnt):
    assert learnt[1].select("aco_id", "assumption").rows() == [("LOST_DELIVERY", "missing_months")]


def test_growth_that_is_given_tilts_only_the_months_to_come(learnt):
    tilted = [(1200 if month < 6 else 800) * (1.26 / 1.06) ** (month / 12) for month in range(12)]
    assert learnt[0]["FASTER"]["season_and_trend"] == approx(sum(tilted) / 12 / (sum(tilted[:8]) / 8))


def test_chance_narrows_with_size_and_the_share_seen(learnt):
    august = learnt[0]["AUGUST"]
    # 14 closed years that never stray add 143 months of no variance to the default's 10 of 1.6%.
    assert august["claims_chance_sd"] == approx(0.016 * (10 / 153 * 10 / 12 * 0.352 / 0.648) ** 0.5)
    assert learnt[0]["MARCH"]["claims_sd"] > august["claims_sd"] > learnt[0]["FEBRUARY_AFTER"]["claims_sd"]


def test_an_aco_with_no_closed_year_learns_from_the_others_earlier_years():
    claims = [
        claim_year("OLD", 2025),
        claim_year("NEW", 2026, 8, level=1.1),
        # Neither the forecast year nor one more than three years before it teaches anything.
        claim_year("LATE", 2026, monthly=FLAT),
        claim_year("EARLY", 2022, monthly=FLAT),
    ]
    years = [
        closed("OLD", 2025, 12_156 * 1.04),
        under_way("NEW"),
        closed("LATE", 2026, 13_000),
        closed("EARLY", 2022),
    ]
    agreements = [{"aco_id": row["aco_id"], "start_date": "2022-01-01", "entry": "initial"} for row in years]
    found, _ = steps(engine(claims, CREDULOUS, performance_years=years, agreements=agreements))
    assert found["NEW"]["claims_forecast"] == approx(GROWN * 1.04)


def test_a_season_weighs_by_the_people_behind_it():
    claims = [claim_year("A", 2025, lags=NO_LAG), claim_year("A", 2026, 6, lags=NO_LAG)]
    defaults = {"season_credibility": PEOPLE, "own_season_credibility": 3 * PEOPLE, "spending_growth": 0}
    found, _ = steps(engine(claims, defaults, performance_years=[closed("A", 2025), under_way("A")]))
    # Half of the way from flat to 1.2, and then a quarter of the rest.
    assert found["A"]["season_and_trend"] == approx(1 / 1.125)


def test_years_that_agree_exactly_teach_their_season_however_few_their_people():
    few = {"people": [10] * 12}
    claims = [claim_year("A", 2024, **few), claim_year("A", 2025, **few), claim_year("A", 2026, 8, **few)]
    found, _ = steps(engine(claims, performance_years=[closed("A", 2024), closed("A", 2025), under_way("A")]))
    assert found["A"]["claims_forecast"] == approx(12_156)


@pytest.fixture(scope="module")
def unaided():
    flat = {"monthly": FLAT, "lags": NO_LAG}
    claims = [
        claim_year("BULK", 2026, 2, bulk=3, **flat),
        claim_year("PROMPT", 2026, 6, **flat),
        claim_year("COSTLY", 2026, 6, excess=LADDER, **flat),
    ]
    limit = {"year": 2025, "enrollment_type": "aged_non_dual", "truncation_threshold": 125_000}
    defaults = CREDULOUS | {"spending_growth": 0.2, "truncation_pace": 0.5}
    years = [under_way(name) for name in ("BULK", "PROMPT", "COSTLY")]
    agreements = [{"aco_id": row["aco_id"], "start_date": "2026-01-01", "entry": "initial"} for row in years]
    return steps(engine(claims, defaults, performance_years=years, agreements=agreements, national=[limit]))[
        0
    ]


def test_with_no_history_the_defaults_stand_in_and_the_range_is_wider(unaided, learnt):
    trend = [1.2 ** (month / 12) for month in range(12)]
    # The seed has 45% of a month's physician claims loaded within it, and 85% a month later.
    assert unaided["BULK"]["share_loaded[physician]"] == approx(
        (0.85 + 0.45 * trend[1]) / (1 + trend[1]), 1e-5
    )
    assert unaided["PROMPT"]["season_and_trend"] == approx(sum(trend) / 2 / sum(trend[:6]))
    assert unaided["PROMPT"]["gap_to_cms"] == 1
    assert unaided["PROMPT"]["claims_sd"] > 0.025 > learnt[0]["AUGUST"]["claims_sd"]


def test_truncation_is_read_at_last_years_threshold_grown_and_paced(unaided):
    costly = unaided["COSTLY"]
    # $125,000 grows to $150,000, halfway between the rungs.
    assert costly["excess_so_far"] == approx(6 * 360_000)
    paced = 150_000 * costly["share_of_year_seen"] ** 0.5
    assert costly["paced_excess"] == approx(6 * (480_000 - 2.4 * (paced - 100_000)))
    assert costly["truncated_share"] == approx(costly["paced_excess"] / 72e6)
    assert costly["claims_forecast"] == approx(
        costly["untruncated_per_capita"] * (1 - costly["truncated_share"]) * 1.013
    )


def test_closed_years_show_how_much_truncation_is_still_to_come():
    late = {rung: lambda month: 7.2e6 * (month > 9) for rung in LADDER}
    flat = {"monthly": FLAT, "lags": NO_LAG}
    claims = [claim_year("A", 2025, excess=late, truncated=7.2e6, **flat), claim_year("A", 2026, 6, **flat)]
    years = [closed("A", 2025, 12_156 * 0.95), under_way("A")]
    found, _ = steps(engine(claims, CREDULOUS, performance_years=years))
    assert found["A"]["truncated_share"] == approx(0.05)
    assert found["A"]["claims_forecast"] == approx(12_156 * 0.95)


def test_2020_teaches_no_season_and_a_late_month_has_less_run_out():
    slow = {"physician": (1, {0: 0.8, 4: 0.2})}
    claims = [claim_year("A", 2020, lags=slow), claim_year("A", 2021, 12, monthly=FLAT, lags=slow)]
    claims += [claim_year("B", 2021, 6, monthly=FLAT, lags=NO_LAG)]
    years = [closed("A", 2020), under_way("A", 2021), under_way("B", 2021)]
    agreements = [{"aco_id": name, "start_date": "2020-01-01", "entry": "initial"} for name in "AB"]
    found, _ = steps(
        engine(claims, CREDULOUS | {"spending_growth": 0}, performance_years=years, agreements=agreements),
        2021,
    )
    assert found["B"]["season_and_trend"] == approx(1)
    # September to November lack a fifth. December's would come after the run-out, and so is not awaited.
    assert found["A"]["share_loaded[physician]"] == approx(11.4 / 12)
