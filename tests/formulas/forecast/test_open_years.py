"""Which years are open. The expected answers follow from the definition in docs/forecast.md."""

from datetime import date

import pytest

from mssp.formulas.forecast.open_years import claims_reach, find_open_years
from support.forecasts import NO_LAG, claim_year, closed, engine, under_way


def open_years(built):
    plan = built.plan
    keys = find_open_years(plan.years.table, built.populations.table, claims_reach(built.claims), plan.tables)
    return set(keys.select("aco_id", "performance_year").rows())


# Each ACO's 2026: its claims, its cells, and whether it is open.
CASES = {
    "AUGUST": ({"loaded": 8}, {}, True),
    "A_DAY_SHORT_OF_THE_RUN_OUT": ({"through": date(2027, 3, 30)}, {}, True),
    "RUN_OUT": ({}, {}, False),
    "CMS_HAS_A_FIGURE": ({"loaded": 8}, {"total_expenditure": 1e8}, False),
    "SERVICES_STOP": ({"served": 11, "people": [300] * 12}, {}, True),
    "A_QUIET_MONTH": ({"served": 11, "people": [299] * 12}, {}, False),
    "UNDATED_AND_WHOLE": ({"through": None, "bulk": None, "lags": NO_LAG}, {}, False),
    "UNDATED_AND_SHORT": ({"through": None, "bulk": None, "served": 8}, {}, True),
    "A_ROW_LEFT_BLANK": (None, {}, False),
}


@pytest.fixture(scope="module")
def found():
    claims = [claim_year(name, 2026, **case[0]) for name, case in CASES.items() if case[0] is not None]
    years = [row for name, case in CASES.items() for row in (closed(name, 2025), under_way(name, **case[1]))]
    return open_years(engine(claims, performance_years=years))


@pytest.mark.parametrize("name", CASES)
def test_claims_decide_whether_a_year_is_open(found, name):
    assert ((name, 2026) in found) == CASES[name][2]
    assert (name, 2025) not in found


def test_a_bare_row_is_open_only_after_every_result_and_after_one_of_its_own():
    years = [
        closed("NEXT", 2025),
        under_way("NEXT"),
        under_way("FIRST"),
        under_way("DECLARED"),
        closed("NOTIFIED", 2025),
        under_way("NOTIFIED", notification_date="2027-09-01"),
        closed("SKIPPED", 2024),
        under_way("SKIPPED", 2025),
    ]
    declared = [{"aco_id": "DECLARED", "performance_year": 2026}]
    built = engine(performance_years=years, forecast_assumptions=declared)
    assert open_years(built) == {("NEXT", 2026), ("DECLARED", 2026)}


def test_the_year_before_an_open_one_stays_open_while_it_lacks_its_growth():
    claims = [
        claim_year(name, when, 15 if when < 2026 else 4) for name in "AB" for when in (2024, 2025, 2026)
    ]
    years = [
        under_way(name, when, benchmark)
        for name, benchmark in (("A", None), ("B", 13_000))
        for when in (2024, 2025, 2026)
    ]
    assert open_years(engine(claims, performance_years=years)) == {("A", 2025), ("A", 2026), ("B", 2026)}


def test_claims_that_reach_the_run_outs_last_day_have_all_of_its_months():
    built = engine([claim_year("A", 2026, lags=NO_LAG)], performance_years=[under_way("A")])
    assert claims_reach(built.claims)["months_loaded"].item() == 15
