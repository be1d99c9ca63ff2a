"""Assignment lists and payment files, with columns as CMS's templates name them."""

from datetime import date
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from mssp.readers.cms.names import Details, details_of
from mssp.schemas.claims import FILE_DETAILS
from support.claim_runs import ingest, stored
from support.cms_files import assign, claim, person, write_table

MBI = "1EG4TE5MK73"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "input"


@pytest.mark.parametrize(
    ("path", "details"),
    [
        ("P.A1234.ACO.AALR.Y2023.D259999.T1111111_1-1.csv", Details("A1234", 2023, 2025, stamp="1111111")),
        (
            "P.A1234.ACO.QALR.2025Q1.D259999.T0100000_1-1.csv",
            Details("A1234", 2025, 2025, 1, stamp="0100000"),
        ),
        (
            "T.BCD.A1234.ZC1R25.D260210.T1000000",
            Details("A1234", delivered=date(2026, 2, 10), stamp="1000000"),
        ),
        ("P.A1234.ACO.ZCY24.D240815.T1/ZC5", Details("A1234", delivered=date(2024, 8, 15), stamp="1")),
        ("clients/a1234 north/cclf5.txt", Details("A1234")),
    ],
)
def test_a_name_gives_the_aco_years_and_delivery(path, details):
    assert details_of(path, FILE_DETAILS.frame()) == details


def test_each_month_takes_the_score_of_its_own_type_with_every_decimal(folder, tmp_path):
    scores = {"ESRD_SCORE": "1.23456789012345", "DIS_SCORE": 2, "AGDU_SCORE": ".", "BENE_RSK_R_SCRE_03": 3}
    assign(folder, "A0001", [person(flags="12340       ", **scores)])
    months = stored(ingest(folder, tmp_path)[1], "assignments").sort("month").head(6)
    assert months.select("enrollment_type", "hcc_score").rows() == [
        ("esrd", 1.23456789012345),
        ("disabled", 2),
        ("aged_dual", 3),
        ("aged_non_dual", 1),
        (None, None),
        (None, None),
    ]


def test_a_list_that_does_not_say_who_is_new_leaves_it_unknown(folder, tmp_path):
    assign(folder, "A0001", [{name.lower(): cell for name, cell in person().items() if name != "ASG_STATUS"}])
    assert stored(ingest(folder, tmp_path)[1], "assignments")["newly_assigned"].null_count() == 12


def test_names_and_birth_dates_are_never_stored(folder, tmp_path):
    assign(folder, "A0001", [person(BENE_LAST_NAME="Zebulon", BENE_BRTH_DT="03/04/1931")])
    _, lists = ingest(folder, tmp_path / "store")
    written = stored(lists, "assignments").write_csv()
    written += Path(lists.parts[0].path).with_name("catalog.json").read_text()
    assert "Zebulon" not in written
    assert "1931" not in written.replace(lists.parts[0].digest, "")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"EnrollFlag3": 5}, "row 3: EnrollFlag3 is above the maximum of 4"),
        ({"AGND_SCORE": MBI}, "row 3: AGND_SCORE is not a number"),
        ({"BENE_MBI_ID": ""}, "row 3: BENE_MBI_ID is empty"),
        ({"BENE_MBI_ID": "End of report"}, "is not an identifier"),
    ],
)
def test_a_bad_cell_is_named_without_being_quoted(folder, tmp_path, cells, cause):
    assign(folder, "A0001", [person(), person(MBI) | cells])
    (problem,) = ingest(folder, tmp_path)[1].problems
    assert cause in problem
    assert MBI not in problem


def test_the_lists_other_tables_are_passed_over(folder, tmp_path):
    write_table(
        folder / "P.A0001.ACO.AALR.Y2021.D219999.T0000000_1-2.csv", [{"BENE_MBI_ID": MBI, "MASTER_ID": 1}]
    )
    assert [(catalog.parts, catalog.problems) for catalog in ingest(folder, tmp_path)] == [([], [])] * 2


def test_a_payment_is_dated_by_the_last_day_that_it_pays_for(folder, tmp_path):
    rows = [
        {
            "MBI": MBI,
            "PAYAMT": "(12.50)",
            "PYMTSTDT": "01/01/2021",
            "PYMTENDDT": "03/31/2021",
            "PYMTFINAL": "Y",
        },
        {"MBI": MBI, "PAYAMT": "7", "PYMTDT": "05/02/2021"},
    ]
    write_table(folder / "A0001" / "payments.csv", rows)
    payments = stored(ingest(folder, tmp_path)[0], "other_payments")
    assert payments.select("payment_date", pl.col("amount").cast(float), "is_final").rows() == [
        (date(2021, 3, 31), -12.5, True),
        (date(2021, 5, 2), 7, False),
    ]


def test_plain_tables_are_found_by_sheet_and_by_folder(folder, tmp_path):
    row = {"aco_id": "A0001"} | claim(10)
    write_table(folder / "claims" / "part-0.csv", [row | {"claim_type": "DME"}])
    book = openpyxl.Workbook()
    for title, cells in {"Claims": row, "Notes": {"about": "these", "sheets": "only"}}.items():
        sheet = book.create_sheet(title)
        sheet.append(list(cells))
        sheet.append(list(cells.values()))
    book.save(folder / "everything.xlsx")
    catalog, _ = ingest(folder, tmp_path)
    assert ([part.kind for part in catalog.parts], catalog.dollars) == (["dme", "physician"], 20)
