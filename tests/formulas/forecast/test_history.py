"""The last savings rate, shrunk to the mean. Expected values are worked by hand from the seeds or the fixture."""

from datetime import date

import polars as pl
import pytest
from pytest import approx

from mssp.formulas.forecast.history import fit_history, from_history
from mssp.readers.layers import with_rules

START = date(2022, 1, 1)
RULES = with_rules({})


def known(*rows):
    usual = {"agreement_start": START, "is_open": False, "savings_rate_sd": 0.0, "beneficiaries": 10_000.0}
    names = ("aco_id", "performance_year", "savings_rate")
    return pl.DataFrame([usual | dict(zip(names, row[:3], strict=True)) | dict(*row[3:]) for row in rows])


def forecast(rates, year, start=START, aco_id="A"):
    target = {"aco_id": aco_id, "performance_year": year, "agreement_start": start, "beneficiaries": 40_000.0}
    row = from_history(pl.DataFrame([target | {"fit_year": year}]), rates, RULES)
    return row.select("history_rate", "history_sd").row(0)


def test_with_too_few_acos_the_seeds_stand_in():
    assert forecast(known(("A", 2024, 0.009)), 2025) == approx(
        (0.049 - 0.85 * 0.04, (0.0109**2 + 0.0309**2) ** 0.5)
    )


def test_neither_the_years_own_rate_nor_its_mean_is_seen():
    rates = known(("A", 2023, 0.0029), ("A", 2024, 0.3))
    assert forecast(rates, 2024)[0] == approx(0.0429 - 0.85 * 0.04)


def test_a_new_agreement_keeps_less():
    rates = known(("A", 2024, 0.009, {"beneficiaries": 2500.0}))
    assert forecast(rates, 2025, date(2025, 1, 1)) == approx(
        (0.049 - 0.56 * 0.04, (0.0103**2 + 4 * 0.0327**2) ** 0.5)
    )


def test_each_further_year_shrinks_again_and_adds_its_error():
    variance = (0.0109**2 + 0.0309**2) * (1 + 0.85**2)
    assert forecast(known(("A", 2024, 0.009)), 2026) == approx((0.049 - 0.85**2 * 0.04, variance**0.5))


def test_an_open_years_error_carries_into_the_next():
    rates = known(("A", 2025, 0.009, {"is_open": True, "savings_rate_sd": 0.02}))
    assert forecast(rates, 2026)[1] == approx((0.0109**2 + 0.0309**2 + 0.017**2) ** 0.5)


def test_a_newcomer_gets_the_mean():
    assert forecast(known(("B", 2024, 0.2)), 2025) == approx((0.049, (0.032**2 + 0.0309**2 / 4) ** 0.5))


def pairs(count, first_year=2023):
    """Rates 4 points either side of 1%, which keep half of that and move a point either way."""
    leads = [(f"A{n}", 0.04 * (-1) ** n, 0.01 * (-1) ** (n // 2)) for n in range(count)]
    return known(
        *((name, first_year, 0.01 + lead) for name, lead, _ in leads),
        *((name, first_year + 1, 0.01 + lead / 2 + move) for name, lead, move in leads),
    )


def test_enough_acos_teach_their_own_model():
    fit = fit_history([2025], pairs(32), RULES).row(0, named=True)
    assert (fit["mean_savings_rate"], fit["persistence"], fit["renewal_persistence"]) == approx(
        (0.01, 0.5, 0.5)
    )
    assert fit["common_sd"] ** 2 + fit["size_sd"] ** 2 == approx(0.01**2)


@pytest.mark.parametrize(
    ("count", "year", "is_fitted"),
    [(29, 2025, False), (30, 2025, True), (32, 2024, False), (32, 2027, True), (32, 2028, False)],
)
def test_it_is_fitted_on_thirty_pairs_of_the_three_years_before(count, year, is_fitted):
    assert (fit_history([year], pairs(count), RULES)["persistence"].item() != 0.85) == is_fitted


def test_the_error_that_falls_with_size_is_told_from_the_rest():
    # Errors of 2 points at 10,000 people and 4 at 2,000 are variances of 1 + 3 x 10,000 / people.
    small = pl.col("aco_id").str.slice(1).cast(pl.Int64) >= 16
    lead = (pl.col("savings_rate").first().over("aco_id") - 0.01) / 2 + 0.01
    rates = pairs(32).with_columns(
        beneficiaries=pl.when(small).then(2000.0).otherwise(10_000.0),
        savings_rate=pl.when(performance_year=2024)
        .then(lead + (pl.col("savings_rate") - lead) * pl.when(small).then(4).otherwise(2))
        .otherwise("savings_rate"),
    )
    assert fit_history([2025], rates, RULES).select("common_sd", "size_sd").row(0) == approx(
        (0.01, 3**0.5 / 100)
    )


def test_thirty_renewals_get_a_persistence_of_their_own():
    last = pl.col("performance_year") == 2024
    renewed = pairs(30).with_columns(
        aco_id="R" + pl.col("aco_id"),
        agreement_start=pl.when(last).then(date(2024, 1, 1)).otherwise(START),
        savings_rate=pl.when(last).then(0.02).otherwise("savings_rate"),
    )
    fit = fit_history([2025], pl.concat([pairs(32), renewed]), RULES)
    assert fit.select("persistence", "renewal_persistence").row(0) == approx((0.5, 0), abs=1e-9)
