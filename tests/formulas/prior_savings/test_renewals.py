"""The renewal outlook, worked by hand. Each year has 10,000 person-years and a benchmark of $10,000 a head."""

from datetime import date

import polars as pl
import pytest

from mssp.formulas.prior_savings.renewals import renewals
from support.benchmarks import engine_of
from support.books import MILLION as M
from support.books import agreement, national, populations, totals, year


def aco(aco_id, start, saved, **cells):
    """`saved` is per capita, by year."""
    return {
        "agreements": [agreement(start, aco_id=aco_id)],
        "performance_years": [
            totals(when, "ENHANCED", 100 * M - amount * 10_000, aco_id=aco_id, **cells)
            for when, amount in saved.items()
        ],
    }


def each_year(amount):
    return dict.fromkeys((2022, 2023, 2024), amount)


def with_mix(tables):
    """Half the people are disabled, whose national spending is 14,000."""
    tables["populations"] = populations(2024, tables["agreements"][0]["aco_id"], ["PY"], second={})
    return tables


def renewed(tables, **people):
    aco_id = tables["agreements"][0]["aco_id"]
    tables["agreements"].append(agreement("2025-01-01", "renewal", aco_id))
    tables["performance_years"].append(year(2025, "ENHANCED", aco_id))
    return tables | {
        "populations": populations(2025, aco_id, ["BY1", "BY2", "BY3"], **people) if people else []
    }


LEFT = aco("A7", "2022-01-01", {2022: 600, 2023: 300})
LEFT["agreements"][0] |= {"termination_date": "2023-12-31", "terminated_by": "aco"}
# Each is forecast to save 1.5%, which is $150 a head, but A3 much more and A5 to lose.
RATES = {"A3": 0.2, "A5": -0.03}


@pytest.fixture(scope="module")
def rows():
    nation = [row for row in national() if row["year"] <= 2024]
    result = engine_of(
        aco("A1", "2022-01-01", {2022: 600, 2023: -90, 2024: 330}),
        aco("A2", "2022-01-01", each_year(300), regional_adjustment=200),
        with_mix(aco("A3", "2022-01-01", each_year(2000))),
        aco("A4", "2022-01-01", each_year(300), regional_adjustment=130),
        aco("A5", "2022-01-01", each_year(-300)),
        aco("A6", "2020-01-01", {2024: 300}),
        LEFT,
        renewed(aco("A8", "2022-01-01", each_year(300))),
        renewed(aco("A9", "2022-01-01", each_year(300)), BY3={"person_years": 30_000}),
        aco("B1", "2022-01-01", each_year(300), lis_dual_share=0.6),
        aco("B2", "2016-01-01", {2016: 300}),
        national=[
            row | {"per_capita_expenditure": 14_000} if row["enrollment_type"] == "disabled" else row
            for row in nation
        ],
    )
    plan, settlement = result.plan, result.settlement
    projections = pl.DataFrame(
        {"aco_id": aco_id, "performance_year": when, "period_start": date(when, 1, 1)}
        | {"person_years": 10_000.0, "total_benchmark": 1e8, "savings_rate": RATES.get(aco_id, 0.015)}
        for aco_id in plan.agreements["aco_id"].unique()
        for when in range(2025, 2031)
    )
    closed = settlement.table.filter(pl.col("performance_year") <= 2024)
    table = renewals(
        closed,
        settlement.notes,
        result.historical.table,
        projections,
        plan.years.table,
        plan.agreements,
        plan.tables,
    )
    return {(row["aco_id"], row["agreement_start"].year): row for row in table.to_dicts()}


def starts(rows, aco_id):
    return [start for owner, start in rows if owner == aco_id]


def cells(row, *names):
    return tuple(row[name] for name in names)


def test_starts_run_from_after_the_latest_result_to_the_agreements_end(rows):
    assert starts(rows, "A1") == [2025, 2026, 2027]
    assert [starts(rows, aco_id) for aco_id in ("A6", "A7", "B2")] == [[2025], [2024], []]
    assert starts(rows, "A8") == list(range(2025, 2031))


def test_forecasts_take_the_place_of_years_that_are_not_settled(rows):
    # (600 - 90 + 330) / 3, then (-90 + 330 + 150) / 3, then (330 + 150 + 150) / 3
    for start, expected in {2025: (280, 1, 140, 0), 2026: (130, 1, 65, 1), 2027: (210, 1, 105, 2)}.items():
        names = ("average_per_capita_savings", "proration_factor", "adjustment", "years_forecast")
        assert cells(rows["A1", start], *names) == pytest.approx(expected)
        assert "Proration is assumed to be 1" in rows["A1", start]["caveats"]


def test_a_year_before_the_first_agreement_is_zero_and_any_other_missing_year_is_named(rows):
    assert rows["A7", 2024]["adjustment"] == pytest.approx(150)
    assert cells(rows["A6", 2025], "adjustment", "adjustment_per_100") == (None, None)
    assert "A6 2022, for which performance_years has no row" in rows["A6", 2025]["caveats"]


def test_an_agreement_that_has_begun_is_prorated_on_its_own_benchmark_years_if_it_has_them(rows):
    assert cells(rows["A8", 2025], "proration_factor", "adjustment") == pytest.approx((1, 150))
    assert cells(rows["A9", 2025], "proration_factor", "adjustment") == pytest.approx((0.6, 90))
    assert rows["A9", 2026]["proration_factor"] == 1


def test_the_cap_takes_the_latest_mix_and_national_spending_grown_at_6_percent(rows):
    assert [rows["A3", start]["adjustment"] for start in (2025, 2026, 2027)] == pytest.approx(
        [600, 636, 674.16]
    )
    assert rows["A1", 2025]["cap"] == pytest.approx(500)
    assert "estimated from national spending in 2024, for aged/non-dual" in rows["A1", 2026]["caveats"]


def test_a_further_100_dollars_adds_a_sixth_of_it_for_five_years(rows):
    worth = cells(rows["A1", 2026], "saved_in", "adjustment_per_100", "benchmark_per_100", "payment_per_100")
    assert worth == pytest.approx((2025, 100 / 6, 5 * M / 6, 5 * M / 6 * 0.75 * 0.98))
    assert rows["A1", 2026]["why_nothing"] is None


def test_only_the_part_above_the_regional_adjustment_counts(rows):
    # 125 + 16.67 - 130
    assert rows["A4", 2026]["adjustment_per_100"] == pytest.approx(35 / 3)


@pytest.mark.parametrize(
    ("aco_id", "start", "why"),
    [
        ("A1", 2025, "are settled"),
        ("A8", 2029, "2025 is not one of the years"),
        ("A2", 2026, "regional adjustment is higher"),
        ("A3", 2026, "at its cap"),
        ("A5", 2026, "still average a loss"),
    ],
)
def test_where_further_savings_are_worth_nothing_it_says_why(rows, aco_id, start, why):
    assert rows[aco_id, start]["payment_per_100"] == 0
    assert why in rows[aco_id, start]["why_nothing"]


def test_further_savings_shrink_a_population_adjustment(rows):
    # 425.662(b)(2): 60% of (530 - 125) is 243, and the scaler falls by 16.67.
    assert rows["B1", 2026]["adjustment_per_100"] == pytest.approx(-10)
    assert "population adjustment is higher" in rows["B1", 2026]["why_nothing"]
