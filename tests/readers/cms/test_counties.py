"""Expected values are read by eye from each file."""

from dataclasses import replace

import polars as pl
import pytest

from mssp.readers.cms.counties import kind_of, read_counties
from mssp.readers.tables.parsing import merge
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES
from support.saved import grid

TYPES = ("ESRD", "DIS", "AGDU", "AGND")
FIGURES = ("PER_CAPITA_EXP", "AVG_RISK_SCORE", "AVG_DEMOG_SCORE", "PERSON_YEARS")
SPENDING = "YEAR,STATE_ID,COUNTY_ID," + ",".join(f"{figure}_{kind}" for kind in TYPES for figure in FIGURES)
ASSIGNED = "Year,ACO_ID,State_ID,County_ID," + ",".join(f"AB_Psn_Yrs_{kind}" for kind in TYPES)
CELLS = ".,.,.,.,*,*,*,*,,,,,9000,1.1,0.9,500"


def read(content, name="t.csv"):
    found = replace(grid(content, kind_of), source=name)
    return read_counties(found, kind_of(found.headers))


def test_none_is_zero_while_suppressed_and_empty_are_unknown():
    # Some years spell out the type in one header.
    header = SPENDING.replace("DEMOG_SCORE_AGND", "DEMOG_SCORE_AGED/NON-DUAL")
    result = read(f"County data\n{header}\n2023,1,0,{CELLS}\n")
    assert result.frame.schema == COUNTY_EXPENDITURES.schema and not result.problems
    assert result.frame[:, "county":"suppressed"].rows() == [
        ("01000", "esrd", None, None, None, 0, False),
        ("01000", "disabled", None, None, None, None, True),
        ("01000", "aged_dual", None, None, None, None, True),
        ("01000", "aged_non_dual", 9000, 1.1, 0.9, 500, False),
    ]


def test_spending_with_no_county_code_is_left_out_with_a_warning():
    result = read(f"{SPENDING}\n2023,1,,{CELLS}\n")
    assert result.frame.is_empty() and "row 2: no county code" in result.warnings[0]


def test_an_acos_person_years_in_no_county_are_kept():
    result = read(f"{ASSIGNED}\n2023,A1,05,,.,.,.,12\n")
    assert result.frame.select("county", "person_years").row(3) == ("05???", 12)


def test_a_missing_column_a_bad_cell_and_a_long_code_are_problems():
    problems = read(f"{ASSIGNED.replace('_DIS', '_X')}\n2023,A1,05,05200,x,.,.,12\n").problems
    assert problems == [
        "t.csv, row 2: AB_Psn_Yrs_ESRD 'x' is not a number.",
        "t.csv: the required column AB_Psn_Yrs_DIS is missing.",
        "t.csv, row 2: the SSA state or county code is too long.",
    ]


def test_other_files_are_not_county_files():
    assert kind_of(["ACO_ID", "Per_Capita_Exp_ESRD"]) is None


def test_cms_files_are_read(shared):
    spending = read((shared / "samples/county/county_ffs_2018.csv").read_bytes())
    assigned = read((shared / "samples/county/aco_county_assigned_2014_head.csv").read_bytes())
    assert not spending.problems and not assigned.problems and assigned.frame.schema == ACO_COUNTIES.schema
    baldwin = spending.frame.filter(county="01010", enrollment_type="aged_dual")
    assert baldwin.select("per_capita_expenditure", "hcc_score", "person_years").row(0) == (
        17128.09,
        0.95883,
        649,
    )
    los_angeles = assigned.frame.filter(pl.col("county") == "05200", aco_id="A67373")
    assert los_angeles["suppressed"].to_list() == [False, True, True, True]
    assert los_angeles["total_person_years"].to_list() == [14] * 4


@pytest.mark.parametrize(
    ("name", "version"),
    [
        (
            "FFS_Data_for_SSP_CRB_PUF_2021_01_01_Cal_Year_Assignable_2022_2023_Starters.csv",
            (2022, 2023, False),
        ),
        (
            "FFS_Data_for_SSP_CRB_PUF_2021_01_01_Offset_Assignable_2024_2026_Starters_oc2.csv",
            (2024, 2026, True),
        ),
        ("county 2021_01_01 2022 starters.csv", (2022, 2022, None)),
        ("county 2021 (2024 and later starters).csv", (2024, None, None)),
        ("offset/county_2021.csv", (None, None, None)),
    ],
)
def test_a_files_name_says_which_version_it_is(name, version):
    frame = read(f"{SPENDING}\n2021,1,0,{CELLS}\n", name).frame
    assert frame.select("first_start_year", "last_start_year", "offset_window").row(0) == version


def test_the_halves_of_2019_do_not_conflict():
    halves = [
        read(f"{ASSIGNED}\n2019,A1,05,200,.,.,.,{size}\n", f"Assigned_by_County_PUF_2019_{month}_01.csv")
        for month, size in (("01", 12), ("07", 14))
    ]
    merged = merge(ACO_COUNTIES, *halves)
    assert not merged.problems
    assert merged.frame.filter(enrollment_type="aged_non_dual")["second_half"].to_list() == [False, True]
