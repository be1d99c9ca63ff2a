"""Each sheet's `takes`, against its own expressions and against the places that it names."""

import pytest

from mssp.formulas.lineage.catalogue import sheets
from support.origins import comes_from, taken

every_sheet = pytest.mark.parametrize("sheet", sheets(), ids=lambda sheet: sheet.steps[0].name)


def declared(sheet):
    return [(column, origin) for origin, columns in sheet.takes.items() for column in columns.split()]


@every_sheet
def test_a_sheet_declares_exactly_the_columns_that_it_reads(sheet):
    assert sorted(column for column, _ in declared(sheet)) == sorted(taken(sheet))


@every_sheet
def test_each_column_is_made_where_the_sheet_says(sheet):
    assert [pair for pair in declared(sheet) if not comes_from(*pair)] == []


def test_a_wrong_place_is_caught():
    assert comes_from("savings_rate", "determination.savings") and comes_from(
        "low_revenue", "performance_years"
    )
    assert not comes_from("savings_rate", "benchmark.risk") and not comes_from("low_revenue", "agreements")
