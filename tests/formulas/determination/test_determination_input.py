"""Missing, unlikely and overriding input to a determination. Amounts are worked by hand."""

import polars as pl
import pytest

from mssp import InputError
from support.books import MILLION as M
from support.books import agreement, engine, one, settle, totals


@pytest.mark.parametrize(
    ("row", "start", "terms", "named"),
    [
        (
            totals(2016, "2", 90 * M),
            "2016-01-01",
            {"msr_election": None},
            "agreements, row 1: a two-sided track needs msr_election",
        ),
        (
            totals(2016, "2", 90 * M, quality_score=None),
            "2016-01-01",
            {},
            "performance_years, row 1: quality_score is needed",
        ),
        (totals(2016, "2", 105 * M, quality_standard=None), "2016-01-01", {}, "quality_standard is needed"),
        (
            totals(2016, "1", 90 * M, assigned_beneficiaries=None),
            "2016-01-01",
            {},
            "assigned_beneficiaries is needed",
        ),
        (totals(2024, "C", 105 * M), "2022-01-01", {}, "participant_revenue is needed"),
        (totals(2024, "A", 99 * M), "2024-01-01", {}, "low_revenue is needed"),
        (
            totals(2017, "2", 105 * M, disaster_months=2),
            "2016-01-01",
            {},
            "disaster_beneficiary_share is needed",
        ),
        (
            totals(2016, "2", 105 * M, notification_date="9999-12-31"),
            "2016-01-01",
            {},
            "notification_date is 9999",
        ),
        (totals(2016, "A", 90 * M), "2016-01-01", {}, "track A was not open on 2016-01-01"),
        (totals(2016, "2", 90 * M), "2017-01-01", {}, "agreements has no row for A1"),
        (totals(2017, "2", 90 * M, months=6), "2016-01-01", {}, "months is 6"),
        (totals(2016, "2", 90 * M), "2016-01-01", {"termination_date": "2016-05-01"}, "needs terminated_by"),
        (totals(2016, "2", 90 * M, total_benchmark=0), "2016-01-01", {}, "total_benchmark is not above zero"),
        (totals(2016, "2", None), "2016-01-01", {}, "populations has no rows for PY (2016)"),
    ],
)
def test_a_missing_input_is_named_and_no_amount_is_given(row, start, terms, named):
    result = one(row, start, **terms)
    assert result["amount"] is None
    assert any(named in problem for problem in result["problems"]), result["problems"]


def test_a_year_that_was_not_reconciled_gets_no_determination():
    rows = [totals(2016, "2", 90 * M, reconciled=False), totals(2017, "2", 90 * M)]
    assert list(settle(agreements=[agreement("2016-01-01")], performance_years=rows)) == [("A1", 2017)]


def test_a_year_past_the_rules_on_file_says_so():
    assert "later than the rules on file" in one(totals(2027, "A", 90 * M), "2024-01-01")["caveats"][0]


def test_an_overridden_seed_is_used_and_the_worksheet_says_so():
    rate = {
        "track": "E",
        "effective_from": "2022-01-01",
        "max_sharing_rate": "60%",
        "payment_cap_rate": "10%",
        **dict.fromkeys(("min_loss_rate", "max_loss_rate"), "30%"),
        "benchmark_limit_rate": "4%",
        "revenue_limit_rate": "8%",
    }
    books = engine(
        agreements=[agreement("2022-01-01")], performance_years=[totals(2022, "E", 90 * M)], tracks=[rate]
    )
    assert books.settlement.table["amount"].item() == pytest.approx(10 * M * 0.6 * 0.98)
    step = books.worksheet.row(by_predicate=pl.col("step") == "max_sharing_rate", named=True)
    assert step["origin"] == "supplied"
    assert "overridden" in step["formula"]


@pytest.mark.parametrize(
    ("seed", "row", "named"),
    [
        ("parameters", {"name": "payment_sequestration", "value": 2}, "must be from 0 to 1"),
        ("parameters", {"name": "prior_saving_share", "value": 0.75}, "Did you mean prior_savings_share"),
        ("tracks", {"track": "2", "max_sharing_rate": 0.7, "payment_cap_rate": 0.15}, "needs min_loss_rate"),
    ],
)
def test_an_override_that_cannot_be_meant_is_refused(seed, row, named):
    with pytest.raises(InputError, match=f"{seed}, row 1: .*{named}"):
        engine(**{seed: [row | {"effective_from": "2012-01-01"}]})


@pytest.mark.parametrize("cells", [{"total_benchmark": 10_500}, {"total_expenditure": 0}])
def test_totals_far_apart_are_not_final(cells):
    result = one(totals(2016, "2", 95 * M) | cells)
    assert (result["status"], "same people" in result["caveats"][0]) == ("estimate", True)


def test_a_notice_dated_before_the_year_ended_is_queried():
    assert (
        "before the year ended"
        in one(totals(2016, "2", 105 * M, notification_date="2015-01-01"))["caveats"][0]
    )
