"""Every expected value is worked by hand from 425.654, 425.655(c) and 425.652(a)(5)(v).

County 01000 spends 12,000 at a score of 1.2, which is 10,000 at a score of 1. County 01010 spends 7,200 at
0.9, which is 8,000. County 01020 is suppressed.
"""

from datetime import date

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mssp.formulas.expenditures.regional import FIGURES, regional_figures
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS

PERIOD = {"aco_id": "A1", "performance_year": 2024, "period_start": date(2024, 1, 1), "period": "PY"}
NAMES = ("county", "per_capita_expenditure", "hcc_score", "demographic_score", "person_years")
SPENDING = COUNTY_EXPENDITURES.frame(
    {"year": 2024, "enrollment_type": "esrd", **dict(zip(NAMES, row, strict=False))}
    for row in (("01000", 12_000, 1.2, 1.0, 1000), ("01010", 7_200, 0.9, 0.8, 200), ("01020",))
)


def published(county, esrd, disabled=0, total=None):
    place = {"aco_id": "A1", "year": 2024, "county": county, "total_person_years": total}
    return [
        place | {"enrollment_type": "esrd", "person_years": esrd},
        place | {"enrollment_type": "disabled", "person_years": disabled},
    ]


def figures(listed=(), cells=(), spending=SPENDING, **period):
    row = PERIOD | {"enrollment_type": "esrd", "calendar_year": 2024, "person_years": None} | period
    periods = pl.DataFrame([row])
    schema = {**periods.schema, "county": pl.String, "person_years": pl.Float64}
    lists = pl.DataFrame([row | {"county": county, "person_years": size} for county, size in listed], schema)
    tables = {"county_expenditures": spending, "aco_counties": ACO_COUNTIES.frame(cells)}
    return regional_figures(periods, lists, tables).select(FIGURES).row(0)


# Weights 3/4 and 1/4: 7,500 + 2,000; shares 0.3 and 0.5; scores 0.9 + 0.225 and 0.75 + 0.2.
BOTH = (9_500, 0.35, 1.125, 0.95)
TWO_COUNTIES = published("01000", 300) + published("01010", 100)


def test_counties_are_risk_adjusted_and_weighted_by_the_acos_person_years():
    assert figures(cells=TWO_COUNTIES, person_years=410) == approx((*BOTH, 0))


def test_an_assignment_list_wins_over_the_public_file():
    assert figures([("1010", 50)], TWO_COUNTIES) == approx((8_000, 0.25, 0.9, 0.8, 0))


def test_a_list_without_counties_leaves_the_public_file_in_use():
    assert figures([(None, 50)], TWO_COUNTIES) == approx((*BOTH, 0))


def test_suppressed_unmatched_and_unknown_counties_are_left_out_and_counted():
    listed = [("01000", 300), ("01010", 100), ("01020", 60), ("99999", 30), (None, 10)]
    assert figures(listed) == approx((*BOTH, 100 / 500))


def test_with_no_usable_county_there_is_no_figure():
    assert figures([("01020", 60)]) == (None, None, None, None, 1)


def test_another_years_county_data_is_never_used():
    assert figures([("01000", 300)], calendar_year=2023) == (None,) * 5


def test_a_file_without_demographic_scores_gives_none():
    spending = SPENDING.with_columns(demographic_score=pl.lit(None, pl.Float64))
    assert figures(cells=TWO_COUNTIES, spending=spending) == approx((*BOTH[:3], None, 0))


def test_a_countys_share_is_at_most_one():
    assert figures([("01010", 250)])[1] == 1


def test_a_lone_suppressed_cell_follows_from_its_countys_total():
    cells = published("01000", 300) + published("01010", None, 40, total=140)
    assert figures(cells=cells) == approx((*BOTH, 0))


def test_several_suppressed_cells_are_sized_by_the_acos_mix_and_left_out():
    # The mix is 99 + 1 to 299 + 1, so 4 of the 16 are ESRD.
    cells = published("01000", 99, 299) + published("01010", None, None, total=16)
    assert figures(cells=cells) == approx((10_000, 0.099, 1.2, 1.0, 4 / 103))


def test_the_performance_years_own_size_shows_what_is_suppressed():
    cells = published("01000", 99) + published("01010", None)
    assert figures(cells=cells, person_years=110)[-1] == approx(11 / 110)
    assert figures(cells=cells, person_years=110, period="BY3")[-1] == approx(1 / 100)


def test_estimates_are_the_weights_where_every_cell_is_suppressed():
    # One person-year each: the mean of 10,000 and 8,000.
    result = figures(cells=published("01000", None) + published("01010", None))
    assert (result[0], result[-1]) == approx((9_000, 1))


@given(st.lists(st.tuples(st.sampled_from(["01000", "01010", "01020"]), st.floats(0.1, 500)), min_size=1))
def test_the_order_of_rows_changes_no_digit(listed):
    assert figures(listed) == figures(listed[::-1], spending=SPENDING.reverse())


def test_the_market_share_of_cms_example():
    # CMS's specifications, version 11, 4.1.2: 9,000 of 10,000 in one county, and 2,000 of 12,000 in another.
    spending = SPENDING.with_columns(person_years=pl.Series([10_000.0, 12_000.0, None]))
    assert figures([("01000", 9000), ("01010", 2000)], spending=spending)[1] == approx(0.767, abs=0.0005)


def chosen(versions, start=2024, method=None, halves=(("h", None, "01000"),), **period):
    """The regional figure and what is assumed. A version is its file, spending, first and last start, and window."""
    about = ("file", "per_capita_expenditure", "first_start_year", "last_start_year", "offset_window")
    common = {"year": 2024, "enrollment_type": "esrd", "hcc_score": 1, "person_years": 500}
    row = PERIOD | {"enrollment_type": "esrd", "calendar_year": 2024, "person_years": None} | period
    tables = {
        "county_expenditures": COUNTY_EXPENDITURES.frame(
            [
                *(common | dict(zip(about, each, strict=False)) | {"county": "01000"} for each in versions),
                common | {"county": "01010", "per_capita_expenditure": 7},
            ][: len(versions) + (len(halves) > 1)]
        ),
        "aco_counties": ACO_COUNTIES.frame(
            published(county, 50)[0] | {"file": file, "second_half": half} for file, half, county in halves
        ),
        "agreements": AGREEMENTS.frame([{"aco_id": "A1", "start_date": date(start, 1, 1)}]),
        "performance_years": PERFORMANCE_YEARS.frame([PERIOD | {"assignment_method": method}]),
    }
    periods = pl.DataFrame([row])
    lists = pl.DataFrame(schema={**periods.schema, "county": pl.String, "person_years": pl.Float64})
    return (
        regional_figures(periods, lists, tables).select("regional_per_capita", "county_file_assumed").row(0)
    )


VERSIONS = [("a", 1, 2022, 2023, False), ("b", 2, 2024, 2026, False), ("c", 3, 2024, 2026, True)]


@pytest.mark.parametrize(
    ("versions", "start", "method", "spending", "assumed"),
    [
        (VERSIONS, 2023, "prospective", 1, None),
        (VERSIONS, 2024, "retrospective", 2, None),
        (VERSIONS, 2024, "prospective", 3, None),
        (VERSIONS, 2024, None, 2, "does not give the assignment_method"),
        (VERSIONS, 2021, None, 1, "not for agreements of 2021"),
        (VERSIONS[2:], 2024, None, 3, None),
        (VERSIONS[:2], 2024, "prospective", 2, "other assignment window"),
        ([("a", 1), *VERSIONS[1:]], 2022, None, 1, None),
        ([("a", 1), *VERSIONS[1:]], 2024, "retrospective", 2, None),
        ([("x", 4), ("y", 5)], 2024, None, 5, "x and y are versions"),
        ([("x", 4), ("y", 4)], 2024, None, 4, None),
    ],
)
def test_a_version_is_chosen_by_agreement_start_and_assignment_method(
    versions, start, method, spending, assumed
):
    figure, said = chosen(versions, start, method)
    assert figure == spending
    assert said is None if assumed is None else assumed in said


def test_each_half_of_a_year_takes_its_own_file_and_a_benchmark_year_the_later_as_a_stand_in():
    halves = (("january", False, "01000"), ("july", True, "01010"))
    assert chosen([("a", 1)], halves=halves) == (1, None)
    assert chosen([("a", 1)], halves=halves, period_start=date(2024, 7, 1)) == (7, None)
    figure, said = chosen([("a", 1)], halves=halves, period="BY3")
    assert figure == 7 and "not by those of the benchmark" in said
