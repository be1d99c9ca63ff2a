"""The blend, the odds, the coming year and the replays. Expected values are worked by hand or by a plain sum."""

from datetime import date
from statistics import NormalDist

import polars as pl
import pytest
from pytest import approx

from mssp.formulas.engine import Engine, Plan
from mssp.formulas.forecast.coming import years_ahead
from mssp.formulas.forecast.odds import odds_of
from mssp.formulas.forecast.portfolio import portfolio
from mssp.formulas.forecast.scenarios import coming_year, holding, with_settings
from mssp.schemas.claim_totals import with_claim_totals
from support.books import MILLION, agreement, national, populations, totals
from support.forecasts import CREDULOUS, PEOPLE, by_aco, claim_year, closed, engine, month_end, under_way

NORMAL = NormalDist()
# Claims put 2026 at $13,371.60 a head, which is 2% under this.
BENCHMARK = 13_371.6 / 0.98


@pytest.fixture(scope="module")
def built():
    claims = [
        claim_year(name, when, 8 if when == 2026 else 15, level=1.1 if when == 2026 else 1)
        for name in ("CLAIMS", "BOTH", "SURPRISE")
        for when in (2024, 2025, 2026)
    ]
    years = [
        row
        for name in ("CLAIMS", "BOTH", "SURPRISE", "HISTORY")
        for row in (
            closed(name, 2024, rate=0.03),
            closed(name, 2025, rate=0.009),
            under_way(name, benchmark={"SURPRISE": 10_000, "HISTORY": None}.get(name, BENCHMARK)),
        )
    ]
    report = {
        "aco_id": "BOTH",
        "performance_year": 2026,
        "year": 2026,
        "quarter": 2,
        "delivered": "2026-07-31",
    }
    report |= {"enrollment_type": "aged_non_dual", "person_years": 6000, "per_capita_expenditure": 13_000}
    report |= {"window_start": "2026-01-01", "window_end": month_end(2026, 6)}
    return engine(claims, CREDULOUS, performance_years=years, expenditure_reports=[report])


@pytest.fixture(scope="module")
def steps(built):
    return by_aco(built.settlement.worksheet.collect().filter(performance_year=2026))


def row(frame, aco_id, year=2026):
    return frame.filter(aco_id=aco_id, performance_year=year).row(-1, named=True)


def test_history_is_weighed_against_the_claims_by_their_errors(built, steps):
    found = steps["CLAIMS"]
    claims, history = found["claims_sd"] ** 2, 0.0109**2 + 0.0309**2 / 1.2
    weight = claims / (claims + 2 * history)
    forecast, settled = row(built.outlook.forecasts, "CLAIMS"), row(built.settlement.table, "CLAIMS")
    assert forecast["savings_rate"] == approx(0.02 - 0.005 * weight) == settled["savings_rate"]
    assert forecast["savings_rate_sd"] == approx(((1 - weight) ** 2 * claims + weight**2 * history) ** 0.5)
    assert forecast["savings_rate_high"] - forecast["savings_rate"] == approx(
        1.28155 * forecast["savings_rate_sd"], 1e-5
    )
    assert (forecast["basis"], forecast["as_of"], settled["status"]) == (
        "claims",
        date(2026, 8, 31),
        "provisional",
    )
    assert settled["person_years"] == approx(PEOPLE)


def test_claims_and_a_report_do_not_count_their_shared_months_twice(built, steps):
    found = steps["BOTH"]
    shared, claims = found["claims_chance_sd"] ** 2, found["claims_sd"] ** 2
    # The benchmark is supplied, so a quarter of a year's error in growth does not cancel.
    report = 0.016**2 / 1.2 / 0.997**3 + 0.008**2 + (0.025 / 4) ** 2
    share = (report - shared) / (claims + report - 2 * shared)
    assert found["year_per_capita"] == approx(share * 13_371.6 + (1 - share) * 13_000 * 1.06**0.25)
    assert found["year_sd"] ** 2 == approx((claims * report - shared**2) / (claims + report - 2 * shared))
    forecast = row(built.outlook.forecasts, "BOTH")
    assert forecast["claims_weight"] + forecast["reports_weight"] + forecast["history_weight"] == approx(1)


def test_history_gives_way_to_claims_that_contradict_it(steps):
    assert steps["SURPRISE"]["savings_rate"] == approx(-0.33716, abs=0.002)


def test_a_bare_row_takes_last_years_benchmark_grown(built, steps):
    assert steps["HISTORY"]["total_benchmark"] == approx(12_156 / 0.991 * 1.06 * PEOPLE)
    assert steps["HISTORY"]["savings_rate"] == approx(0.015)
    line = built.worksheet.filter(aco_id="HISTORY", performance_year=2026, step="total_benchmark")
    assert line["origin"].item() == "computed"


def test_the_coming_year_follows_the_open_one(built):
    now, coming = (row(built.outlook.forecasts, "HISTORY", year) for year in (2026, 2027))
    assert coming["savings_rate"] == approx(0.049 - 0.85 * 0.034)
    assert coming["total_benchmark"] == approx(now["total_benchmark"] * 1.06)
    assert (coming["is_open"], coming["basis"], coming["as_of"]) == (False, "history", date(2025, 12, 31))
    assert built.settlement.table["performance_year"].max() == 2026


def test_closed_years_are_replayed_at_the_same_month_from_earlier_years_alone(built):
    first, second = (row(built.outlook.replays, "CLAIMS", year) for year in (2024, 2025))
    assert (second["as_of"], second["actual_savings_rate"]) == (date(2025, 8, 31), approx(0.009))
    # 2025 repeats 2024, so only history pulls it off. 2024 has no season to go by, and overshoots its spending.
    assert 0 < second["error"] < 0.005
    assert second["in_range"]
    assert first["error"] < -0.05
    assert not first["in_range"]
    assert row(built.outlook.replays, "HISTORY", 2025)["savings_rate"] == approx(0.049 - 0.85 * 0.019)


def test_the_path_runs_from_history_to_the_forecast(built):
    path = built.outlook.path.filter(aco_id="CLAIMS")
    assert path["month"].to_list() == list(range(9))
    assert path["savings_rate"][0] == approx(0.015)
    assert path["savings_rate"].is_sorted()
    assert path["savings_rate_sd"].is_sorted(descending=True)
    assert path["expected_amount"][-1] == row(built.outlook.forecasts, "CLAIMS")["expected_amount"]
    # The report of June came on the last day of July.
    both = built.outlook.path.filter(aco_id="BOTH")["savings_rate"]
    assert both[6] == approx(path["savings_rate"][6])
    assert both[7] != approx(path["savings_rate"][7])


def test_a_what_if_on_one_aco_starts_from_the_published_forecast(built):
    tables = holding(built.plan.tables, built.outlook.forecasts)
    before = row(built.settlement.table, "CLAIMS")
    years = tables["performance_years"].filter(aco_id="CLAIMS")
    doubled = pl.when(performance_year=2026).then(2).otherwise(1) * pl.col("total_benchmark")
    tables["performance_years"] = years.with_columns(total_benchmark=doubled)
    tables = with_settings(tables, "CLAIMS", 2026, {"threshold_growth": 0.1})
    after = row(Engine(Plan(tables), built.claims).settlement.table, "CLAIMS")
    assert after["total_expenditure"] == approx(before["total_expenditure"])


def test_a_coming_year_is_the_same_through_the_whole_engine(built):
    forecast = built.outlook.forecasts.filter(aco_id="CLAIMS", performance_year=2027)
    settled = Engine(Plan(coming_year(built.outlook, forecast)), with_claim_totals({})).settlement.table
    odds = odds_of(settled, forecast["savings_rate_sd"].item())
    assert odds["expected_amount"].item() == approx(forecast["expected_amount"].item())


@pytest.fixture(scope="module")
def ended():
    """ACOs that saved 1% in 2024, against a benchmark of $100 million and an MSR of 2%."""
    starts = {"ENHANCED": "2022-01-01", "A": "2022-01-01", "RENEWS": "2020-01-01", "LEFT": "2022-01-01"}
    left = {"termination_date": "2024-12-31", "terminated_by": "aco"}
    return engine(
        agreements=[
            agreement(start, aco_id=name, **(left if name == "LEFT" else {}))
            for name, start in starts.items()
        ]
        + [agreement("2022-01-01", aco_id="GONE")],
        performance_years=[
            totals(2024, "A" if name == "A" else "ENHANCED", 99 * MILLION, aco_id=name) for name in starts
        ]
        + [totals(2023, "ENHANCED", 99 * MILLION, aco_id="GONE")],
    )


def test_only_acos_that_go_on_have_a_coming_year(ended):
    forecasts = ended.outlook.forecasts
    assert dict(forecasts.select("aco_id", "savings_rate").rows()) == approx(
        {"A": 0.049 - 0.85 * 0.039, "ENHANCED": 0.049 - 0.85 * 0.039, "RENEWS": 0.049 - 0.56 * 0.039}
    )
    assert "renewed" in row(forecasts, "RENEWS", 2025)["caveats"]


def test_the_odds_respect_the_cliff_the_cap_and_the_limit(ended):
    def amount(rate):
        """425.610 with a full quality score: 75% less sequestration up to 20%, or 40% of losses up to 15%."""
        return (
            100
            * MILLION
            * (min(0.735 * rate, 0.2) if rate >= 0.02 else max(0.4 * rate, -0.15) if rate <= -0.02 else 0)
        )

    for spread in (0.03, 0.2):
        rates = NormalDist(0.01, spread)
        odds = odds_of(ended.settlement.table.filter(aco_id="ENHANCED"), spread).row(0, named=True)
        mean = sum(amount(rates.inv_cdf((place + 0.5) / 20_000)) for place in range(20_000)) / 20_000
        assert odds["expected_amount"] == approx(mean, abs=200)
        assert (odds["amount_low"], odds["amount_high"]) == approx(
            [amount(rates.inv_cdf(p)) for p in (0.1, 0.9)]
        )
        assert (odds["chance_of_savings"], odds["chance_of_losses"]) == approx(
            (1 - rates.cdf(0.02), rates.cdf(-0.02)), 1e-5
        )


def test_an_aco_that_leaves_on_the_coming_years_first_day_is_still_in_it(ended):
    agreements = ended.plan.agreements.with_columns(termination_date=date(2025, 1, 1))
    ahead = years_ahead(ended.settlement.table, agreements, ended.plan.tables).filter(aco_id="A")
    assert ahead["has_left"].to_list()[:2] == [False, True]


def test_a_one_sided_aco_cannot_lose(ended):
    forecast = row(ended.outlook.forecasts, "A", 2025)
    assert (forecast["chance_of_losses"], forecast["amount_low"]) == (0, 0)
    assert forecast["expected_amount"] > 0


def test_a_portfolios_range_keeps_the_error_that_its_acos_share():
    # 100 ACOs paid $1 for each point. A point of their 3 is shared: 100 x 100 x 1 + 100 x 8 is the total's variance.
    key = pl.DataFrame(
        {"aco_id": map(str, range(100)), "performance_year": 2026, "period_start": date(2026, 1, 1)}
    )
    forecasts = key.with_columns(savings_rate=0.01, savings_rate_sd=0.03, expected_amount=1.0)
    curves = key.join(pl.DataFrame({"rate": [-1.0, 1.0], "amount": [-100.0, 100.0]}), how="cross")
    total, spread = portfolio(forecasts, curves.sort("aco_id", "rate"), 0.01).row(0, named=True), 10_800**0.5
    assert total["expected_amount"] == 100
    assert (total["amount_low"], total["amount_high"]) == approx(
        (100 - 1.28 * spread, 100 + 1.28 * spread), abs=5
    )
    assert total["chance_of_losses"] == approx(NORMAL.cdf(-100 / spread), abs=0.015)


def test_two_open_years_are_forecast_in_turn():
    years = [closed("A", 2024, rate=0.009), under_way("A", 2025, None), under_way("A", 2026, None)]
    settled = engine(performance_years=years).settlement.table.filter("is_open")
    assert settled["savings_rate"].to_list() == approx([0.049 - 0.85 * 0.04, 0.049 - 0.85**2 * 0.04])
    assert settled["total_benchmark"][1] == approx(12_156 / 0.991 * 1.06**2 * PEOPLE)


def test_an_open_year_with_nothing_to_measure_against_says_what_it_lacks():
    built = engine([claim_year("A", 2026, 8)], performance_years=[under_way("A", benchmark=None)])
    (problems,) = built.settlement.table["problems"]
    assert any("BY3" in problem for problem in problems)
    assert not [problem for problem in problems if "2026" in problem and "market_share" not in problem]
    assert built.outlook.forecasts.is_empty()
    assert built.outlook.path.is_empty()


def test_a_renewal_is_not_benchmarked_on_a_year_still_under_way():
    so_far = claim_year("A", 2026, 8)
    as_by3 = {"performance_year": 2027, "period_start": date(2027, 1, 1), "period": "BY3"}
    built = engine(
        [so_far, {name: [cells | as_by3 for cells in rows] for name, rows in so_far.items()}],
        agreements=[agreement("2022-01-01", aco_id="A"), agreement("2027-01-01", "renewal", "A")],
        performance_years=[closed("A", 2025), under_way("A"), under_way("A", 2027, None)],
        populations=populations(2027, "A", ("BY1", "BY2", "BY3"), BY3={"per_capita_expenditure": None}),
        national=national(),
    )
    assert row(built.settlement.table, "A", 2027)["total_benchmark"] == approx(13_000 * 1.06 * 10_000)
