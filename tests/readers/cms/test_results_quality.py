"""The quality columns of CMS's results files. The rows are invented, under CMS's column names."""

import polars as pl
import pytest

from mssp.readers.cms.results.quality import is_quality_column, quality_tables
from mssp.schemas.inputs import INPUT_TABLES


def read(performance_year, **cells):
    place = {
        "aco_id": "A1",
        "performance_year": performance_year,
        "source_file": "results.csv",
        "source_row": 2,
    }
    rows = pl.DataFrame([place]).with_columns(
        period_start=pl.lit(None, pl.Date),
        **{name: pl.lit(value, pl.Float64) for name, value in cells.items()},
    )
    return quality_tables(rows)


def test_measures_and_reporting_facts_are_read_and_cms_findings_on_the_standard_are_not():
    wanted = ["aco13", "aco_13", "dm_comp", "report_inc", "met_incentive", "cahps_1", "agreement_period_num"]
    others = ["aco_id", "aco_num", "met_qps", "met_altqps", "met_30pctl", "met_40pctl", "met_firstyear"]
    assert list(filter(is_quality_column, wanted + others)) == wanted


def test_aco27_is_part_of_the_composite_until_it_stands_alone():
    with_composite = read(2017, aco13=50, dm_comp=40, aco27=15, aco41=45)["quality_measures"]
    alone = read(2019, aco13=50, aco27=15)["quality_measures"]
    assert with_composite.select("measure", "rate").rows() == [("13", 50), ("DM", 40)]
    assert alone.select("measure", "rate", "source_row").rows() == [("13", 50, 2), ("27", 15, 2)]


@pytest.mark.parametrize(("falls", "reported"), [(50, [True, True, True]), (None, [True, False, False])])
def test_a_blank_is_unreported_only_where_the_web_interface_is_blank_too(falls, reported):
    assert read(2018, aco1=80, aco13=falls, aco40=None)["quality_measures"]["reported"].to_list() == reported


@pytest.mark.parametrize(
    ("performance_year", "cells", "facts"),
    [
        (2021, {"report_wi": 1, "report_ecqm": 0, "report_cqm": 0, "report_inc": 0}, ("web_interface", True)),
        (2021, {"report_wi": 1, "report_ecqm": 1, "report_cqm": 0, "report_inc": 0}, ("ecqm", True)),
        (2023, {"report_wi": 0, "report_ecqm_cqm": 1, "report_inc": 1}, ("mips_cqm", False)),
        (2023, {"report_wi": 0, "report_ecqm_cqm": 0}, ("none", None)),
        (2024, {"met_ssp_quality_reporting_requirements": 1}, (None, True)),
        (2024, {"report_ecqm_cqm_medicarecqm": 1, "qualityid_236_medicarecqm": 70}, ("medicare_cqm", None)),
    ],
)
def test_each_years_flags_give_the_reporting_facts(performance_year, cells, facts):
    reporting = read(performance_year, **cells)["quality_reporting"]
    assert reporting.select("collection_type", "data_complete").rows() == [facts]


def test_a_file_with_no_quality_columns_gives_empty_tables():
    for name, table in read(2014).items():
        assert table.is_empty()
        assert table.schema == INPUT_TABLES[name].schema


def rates_of(performance_year, **cells):
    rates = read(performance_year, **cells)["quality_rates"]
    return rates.select("measure", "collection_type", "rate", "data_complete", "excluded").rows()


def test_rates_are_read_by_measure_and_collection_type():
    cells = {"cahps_11": 25, "measure_479": 0.15, "measure_484": None, "qualityid_318": None}
    types = {"qualityid_001_ecqm": 21, "qualityid_001_mipscqm": None, "qualityid_236_medicarecqm": 72}
    assert rates_of(2024, **cells, **types) == [
        ("CAHPS_11", "cahps", 25, None, None),
        ("479", "claims", 0.15, None, None),
        ("484", "claims", None, None, "case_minimum"),
        ("001", "ecqm", 21, True, None),
        ("236", "medicare_cqm", 72, True, None),
    ]


def test_a_blank_beside_other_web_interface_rates_was_not_reported():
    assert rates_of(2024, qualityid_318=90, qualityid_134_wi=None) == [
        ("318", "web_interface", 90, True, None),
        ("134", "web_interface", None, False, None),
    ]


@pytest.mark.parametrize(("flag", "expected"), [(1, ("ecqm", True)), (0, ("mips_cqm", False))])
def test_2021s_flag_tells_an_ecqm_from_a_mips_cqm(flag, expected):
    rates = read(2021, report_ecqm=flag, qualityid_134_ecqm_cqm=50)["quality_rates"]
    assert rates.select("collection_type", "end_to_end").rows() == [expected]
