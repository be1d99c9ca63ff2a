"""What a step says of its tables. The expected values are worked by hand."""

import polars as pl

from mssp.pipeline.accounts import by_year, evaluate
from mssp.pipeline.results.declaration import Check

c = pl.col
ROWS = pl.DataFrame(
    {"aco_id": ["A", "B", "C"], "performance_year": [2016, 2016, 2018], "amount": [1.004, 20.0, None]}
)


def test_each_year_has_its_totals_and_a_preview_with_the_amount_first():
    years = by_year("x", ROWS, [2017], {"most": c("amount").max()}).years
    assert list(years) == ["2016", "2017", "2018"]
    assert (years["2016"]["dagster/partition_row_count"], years["2016"]["most"]) == (2, 20)
    assert [list(row.items()) for row in years["2018"]["preview"]] == [[("amount", None), ("aco_id", "C")]]
    # A blank is not a zero.
    assert years["2017"] == {"dagster/partition_row_count": 0} and "most" not in years["2018"]


def test_a_check_fails_with_its_rows_and_is_not_reported_if_it_checked_none():
    check = Check("small", "", c("amount") < 20)
    (failed,) = evaluate(check, ROWS)
    assert (failed.passed, failed.figures["rows_checked"]) == (False, 2)
    assert [row["aco_id"] for row in failed.figures["rows"]] == ["B"]
    assert [each.passed for each in evaluate(check, ROWS.head(1))] == [True]
    assert evaluate(check, ROWS.tail(1)) == evaluate(check, ROWS.clear()) == []
