"""CMS's results files. The rows here are invented, in each year's layout, and their amounts worked by hand."""

from datetime import date

import polars as pl
import pytest

from mssp.formulas.engine import Engine, Plan
from mssp.readers.files.discovery import discover
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals

ROW = {"ACO_ID": "A1", "N_AB": "10000", "ABtotBnchmk": "100000000", "ABtotExp": "90000000", "Met_QPS": "1"}
FLAGS_2019 = {
    "Agree_Type": "Initial",
    "Current_Track_2": "0",
    "Current_BASIC_A": "0",
    "Current_ENHANCED": "0",
}
WHOLE_YEAR = {"N_AB_Year_PY": "10000", "Per_Capita_Exp_TOTAL_PY": "9000", "RecvdMean": "0"}
HALVED = {"ABtotBnchmk": "50000000", "ABtotExp": "45000000"}
RECENT = ROW | {
    "Agree_Type": "Renewal",
    "Current_Track": "EN",
    "MinSavPerc": "2.00%",
    "QualScore": "80%",
    "N_AB_Year_PY": "10000",
}


def write(folder, name, *rows):
    pl.DataFrame(rows).write_csv(folder / name)


def read(folder):
    return read_folder(discover(folder))


def settle(folder):
    inputs = read(folder)
    assert inputs.problems == []
    return Engine(Plan(with_rules(inputs.tables)), with_claim_totals({}))


def early(**cells):
    row = {name: cell for name, cell in ROW.items() if name not in ("ACO_ID", "Met_QPS")}
    return row | {"ACO_Num": "A1", "Start_Date": "1/1/13", "Track1": "1", "Track2": "0"} | cells


@pytest.mark.parametrize(
    ("row", "year", "amount"),
    [
        (early(QualScore="P4R", FinalShareRate="0.5"), 2014, 4_900_000),
        (early(QualScore="P4R", FinalShareRate="0"), 2014, 0),
        (early(QualScore="80", FinalShareRate="40", N_AB_Year_PY="9000"), 2015, 3_920_000),
        (early(QualScore=None, FinalShareRate="50", N_AB_Year_PY="9000"), 2015, 4_900_000),
        # 2017: Track 2's loss rate of 1 - 0.6 x 0.9 on $10 million, less the relief.
        (
            ROW
            | {
                "Agree_Type": "Initial",
                "Current_Start_Date": "01/01/2016 12:00:00 AM",
                "Current_Track_2": "1",
                "MinSavPerc": "0.01",
                "QualScore": "0.9",
                "ABtotExp": "110000000",
                "DisAdj": "-100000",
            },
            2017,
            -4_500_000,
        ),
        # January to June 2019, with and without the flag: $10 million x 60% x 0.9, halved.
        *(
            (
                ROW
                | FLAGS_2019
                | WHOLE_YEAR
                | HALVED
                | {
                    "Current_Start_Date": "1/1/2016",
                    "Current_Track_2": "1",
                    "MinSavPerc": "0.02",
                    "QualScore": "90",
                }
                | flag,
                2019,
                2_700_000,
            )
            for flag in ({"Participation_Six_Months": "1"}, {"performance_year": "2019"})
        ),
        # 2019A writes its rates as percents. An election of 0.5% is reached by 1%.
        (
            ROW
            | FLAGS_2019
            | WHOLE_YEAR
            | HALVED
            | {
                "Current_Start_Date": "7/1/2019",
                "Current_ENHANCED": "1",
                "MinSavPerc": "0.5",
                "QualScore": "100",
                "ABtotExp": "49500000",
                "Participation_Six_Months": "1",
            },
            2019,
            375_000,
        ),
        (
            ROW
            | FLAGS_2019
            | WHOLE_YEAR
            | {"Current_Start_Date": "7/1/2019", "Current_BASIC_A": "1", "QualScore": "90"},
            2020,
            3_600_000,
        ),
        (RECENT | {"Current_Start_Date": "1/1/2022", "Met_QPS": "0", "Met_AltQPS": "1"}, 2023, 5_880_000),
        (RECENT | {"Current_Start_Date": "1/1/2022", "Impact_Mid_Year_Termination": "1"}, 2022, 0),
        (RECENT | {"Current_Start_Date": "1/1/2024", "Guardrail": "1"}, 2024, 0),
    ],
)
def test_each_layout_gives_its_year_and_amount_with_no_help_from_its_name(tmp_path, row, year, amount):
    write(tmp_path, "download.csv", row)
    result = settle(tmp_path).settlement.table.row(0, named=True)
    assert (result["performance_year"], result["amount"]) == (year, pytest.approx(amount))


def test_the_july_half_of_2019_has_its_own_period(tmp_path):
    row = (
        ROW
        | FLAGS_2019
        | WHOLE_YEAR
        | HALVED
        | {"QualScore": "100", "MinSavPerc": "0.02", "Participation_Six_Months": "1"}
    )
    write(tmp_path, "2019.csv", row | {"Current_Start_Date": "1/1/2016", "Current_Track_2": "1"})
    write(
        tmp_path,
        "2019A.csv",
        row | {"Current_Start_Date": "7/1/2019", "Current_BASIC_A": "1", "Agree_Type": "Renewal"},
    )
    rows = settle(tmp_path).settlement.table.select("period_start", "amount").rows()
    assert rows == [
        (date(2019, 1, 1), pytest.approx(3_000_000)),
        (date(2019, 7, 1), pytest.approx(2_000_000)),
    ]


def test_2013_is_read_under_its_short_names_too(tmp_path):
    row = {
        "ACO_Num": "A1",
        "Start_Date": "04/01/2012",
        "Track2": "0",
        "QualScore": "1",
        "N_AB": "10000",
        "N_AB_Year": "9000",
    }
    write(
        tmp_path,
        "first.csv",
        row
        | {
            "ABtotBnchmk": "100000000",
            "ABtotExp": "90000000",
            "EarnShrSavings": "4900000",
            "OweLosses": None,
        },
    )
    assert settle(tmp_path).comparison.select("performance_year", "ours", "matches").rows() == [
        (2013, "4900000.00", True)
    ]


@pytest.mark.parametrize("name", ["results 2023-08-25.csv", "download_2025_01.csv", "saved 8-25-2023.csv"])
def test_a_date_in_the_name_is_not_the_performance_year(tmp_path, name):
    write(tmp_path, name, RECENT | {"Current_Start_Date": "1/1/2020"})
    inputs = read(tmp_path)
    assert inputs.tables["performance_years"]["performance_year"].item() == 2022


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"ABtotExp": "9O"}, "row 2: ABtotExp '9O' is not a number"),
        ({"Current_Track": "-"}, "row 2: the row does not show exactly one track"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, cells, cause):
    write(tmp_path, "results_2022.csv", RECENT | {"Current_Start_Date": "1/1/2020"} | cells)
    assert cause in read(tmp_path).problems[0]


def test_the_users_own_row_revises_a_published_one_cell_by_cell(tmp_path):
    write(tmp_path, "results_2022.csv", RECENT | {"Current_Start_Date": "1/1/2020"})
    write(
        tmp_path,
        "performance_years.csv",
        {"aco_id": "A1", "performance_year": 2022, "track": "EN", "total_expenditure": 96_000_000},
    )
    assert settle(tmp_path).settlement.table["amount"].item() == pytest.approx(4_000_000 * 0.75 * 0.98)


@pytest.mark.parametrize(("files", "adjustment"), [((2021, 2022), 1000 / 3 * 0.5 * 0.5), ((2022,), None)])
def test_absence_from_a_file_is_a_year_not_reconciled_only_if_that_file_is_present(
    tmp_path, files, adjustment
):
    people = {f"N_AB_Year_{kind}_BY3": "5000" for kind in ("ESRD", "DIS", "AGED_Dual", "AGED_NonDual")}
    write(
        tmp_path, "results_2024.csv", RECENT | people | {"Current_Start_Date": "1/1/2024", "Guardrail": "0"}
    )
    write(tmp_path, "results_2023.csv", RECENT | {"Current_Start_Date": "1/1/2020", "Met_AltQPS": "-"})
    for year in files:
        write(
            tmp_path, f"{year}.csv", RECENT | {"ACO_ID": "A2", "Current_Start_Date": "1/1/2020", "year": year}
        )
    result = settle(tmp_path).settlement.table.row(
        by_predicate=pl.col("performance_year") == 2024, named=True
    )
    assert result["prior_savings_adjustment"] == (adjustment and pytest.approx(adjustment))


def test_national_figures_turn_published_benchmark_years_into_a_benchmark(tmp_path):
    kinds = {"ESRD": "ESRD", "DIS": "DIS", "AGDU": "AGED_Dual", "AGND": "AGED_NonDual"}
    row = ROW | {
        "Agree_Type": "Initial",
        "Current_Start_Date": "1/1/16",
        "Current_Track_1": "1",
        "QualScore": "1",
        "HistBnchmk": "10080",
    }
    for short, long in kinds.items():
        row[f"N_AB_Year_{long}_BY3"] = "2500"
        for period, spent in (("BY1", "9000"), ("BY2", "9600"), ("BY3", "10500")):
            row |= {f"Per_Capita_Exp_ALL_{short}_{period}": spent, f"CMS_HCC_RiskScore_{short}_{period}": "1"}
    write(tmp_path, "results_2016.csv", row)
    write(
        tmp_path,
        "national.csv",
        *(
            {"year": year, "enrollment_type": kind, "per_capita_expenditure": 9000}
            for year in (2013, 2014, 2015)
            for kind in kinds
        ),
    )
    # 900 + 2,880 + 6,300
    assert settle(tmp_path).comparison.select("figure", "ours", "matches").rows() == [
        ("historical_benchmark", "10080.00", True)
    ]


RELIEVED = RECENT | {"Current_Start_Date": "1/1/2020", "ABtotExp": "110000000", "DisAdj": "-4000000"}
REVISION = {"aco_id": "A1", "performance_year": 2024, "track": "EN", "total_expenditure": 112_000_000}


@pytest.mark.parametrize(
    ("disaster", "amount"),
    [({}, None), ({"disaster_months": 6, "disaster_beneficiary_share": 1}, -2_400_000)],
)
def test_revised_totals_do_not_keep_the_relief_that_was_published_for_the_old_ones(
    tmp_path, disaster, amount
):
    write(tmp_path, "results_2024.csv", RELIEVED)
    write(tmp_path, "performance_years.csv", REVISION | disaster)
    assert settle(tmp_path).settlement.table["amount"].item() == (amount and pytest.approx(amount))


def test_a_file_of_july_starters_alone_is_2019a_and_a_row_over_it_needs_no_period_start(tmp_path):
    row = (
        ROW
        | FLAGS_2019
        | WHOLE_YEAR
        | HALVED
        | {"Current_Start_Date": "7/1/2019", "Current_BASIC_A": "1", "QualScore": "100"}
    )
    write(tmp_path, "released 2020 for 2019A.csv", row, row | {"ACO_ID": "A2"})
    write(
        tmp_path,
        "performance_years.csv",
        {"aco_id": "A2", "performance_year": 2019, "track": "A", "quality_score": 0.5},
    )
    rows = settle(tmp_path).settlement.table.select("period_start", "amount").rows()
    assert rows == [(date(2019, 7, 1), pytest.approx(amount)) for amount in (2_000_000, 1_000_000)]


def test_a_users_own_renewal_cannot_take_a_gap_in_an_agreement_as_zero(tmp_path):
    for year, aco_id in ((2021, "A1"), (2022, "A2"), (2023, "A1")):
        write(
            tmp_path,
            f"{year}.csv",
            RECENT | {"ACO_ID": aco_id, "Current_Start_Date": "1/1/2020", "year": year},
        )
    write(tmp_path, "agreements.csv", {"aco_id": "A1", "start_date": "2024-01-01", "entry": "renewal"})
    closed = {"aco_id": "A1", "performance_year": 2024, "track": "A", "total_expenditure": 90_000_000}
    write(tmp_path, "performance_years.csv", closed)
    problems = settle(tmp_path).settlement.table.filter(performance_year=2024)["problems"].item()
    assert any("A1 2022, for which performance_years has no row" in problem for problem in problems)
