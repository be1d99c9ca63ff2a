"""Assignment lists and payment files, with columns as CMS's templates name them."""

import re
from datetime import date
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from mssp.readers.cms.names import Details, details_of
from mssp.schemas.claims import FILE_DETAILS
from support.claim_runs import ingest, stored
from support.cms_files import assign, claim, person, stay, write_lines, write_table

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


def eligible_months(catalog):
    return (
        stored(catalog, "assignments").drop_nulls("enrollment_type").select("month", "enrollment_type").rows()
    )


def assumed(catalog):
    return {stand_in.name for part in catalog.parts for stand_in in part.assumptions}


@pytest.mark.parametrize(
    ("flags", "first", "assumptions"),
    [
        ("124444444   ", "esrd", {"year_to_date_list"}),
        ("124444444000", "esrd", {"year_to_date_list"}),
        ("124444444", "esrd", {"year_to_date_list"}),
        # October to September, as CMS's rolling window runs.
        ("111344444444", "aged_dual", set()),
    ],
)
def test_a_third_quarter_list_gives_january_to_september(folder, tmp_path, flags, first, assumptions):
    write_table(folder / "P.A0001.ACO.QALR.2021Q3.D219999.T0300000_1-1.csv", [person(flags=flags)])
    lists = ingest(folder, tmp_path)[1]
    months = eligible_months(lists)
    assert ([month for month, _ in months], months[0][1], assumed(lists)) == (
        list(range(1, 10)),
        first,
        assumptions,
    )


@pytest.mark.parametrize(("people", "assumptions"), [(9, set()), (10, {"list_stops_early"})])
def test_a_final_list_on_which_nobody_lasts_the_year_is_an_assumption(folder, tmp_path, people, assumptions):
    assign(folder, "A0001", [person(f"B{number}", "44444444444 ") for number in range(people)])
    assert assumed(ingest(folder, tmp_path)[1]) == assumptions


def test_stacked_lists_are_told_apart_by_their_names_whatever_file_details_says_of_the_table(
    folder, tmp_path
):
    names = [
        "QALR.2021Q1.D219999.T01",
        "AALR.Y2021.D219999.T00",
        "AALR.Y2019.D219999.T11",
        "AALR.D229999.T00",
    ]
    rows = [person(f"B{place}", FILE_NAME=f"P.A0001.ACO.{name}_1-1.csv") for place, name in enumerate(names)]
    write_table(folder / "alr.csv", rows)
    given = FILE_DETAILS.frame(
        [{"file": "alr.csv", "aco_id": "A0001", "year": 2021, "performance_year": 2021}]
    )
    lists = ingest(folder, tmp_path, given)[1]
    assert [(part.year, part.performance_year, part.quarter, part.records) for part in lists.parts] == [
        (2021, 2021, 1, 3),
        (2021, 2021, None, 12),
        (2019, 2021, None, 12),
    ]
    assert "an initial list covers no month" in lists.warnings[0]


def test_lists_stacked_under_other_names_are_refused_without_quoting_them(folder, tmp_path):
    assign(folder, "A0001", [person("B1", FILE_NAME="march.csv"), person("B2", FILE_NAME=MBI)])
    (problem,) = ingest(folder, tmp_path)[1].problems
    assert "several files" in problem and MBI not in problem


@pytest.mark.parametrize(("again", "assumptions"), [(1, set()), (8, {"stacked_lists"}), (12, set())])
def test_lists_stacked_with_no_names_are_an_assumption(folder, tmp_path, again, assumptions):
    people = [person(f"B{number}") for number in range(12)]
    assign(folder, "A0001", people + people[:again])
    assert assumed(ingest(folder, tmp_path)[1]) == assumptions


@pytest.mark.parametrize(
    ("earlier", "later", "dollars", "assumptions"),
    [
        ("Y2021.D219999.T0000000", "Y2021.D219999.T1111111", 120, set()),
        ("2021Q4.D219999.T0400000", "Y2021.D219999.T0000000", 120, set()),
        ("2021Q2.D210815.T9", "2021Q2.D210901.T1", 120, set()),
        ("2021Q1.D219999.T0100000", "2021Q2.D219999.T0200000", 220, {"payment_files_differ"}),
        ("Y2021.D219999.T0000000", "Y2021.D239999.T1111111", 220, {"payment_files_differ"}),
    ],
)
def test_a_reissued_payment_file_replaces_the_one_that_it_corrects(
    folder, tmp_path, earlier, later, dollars, assumptions
):
    for name, amount in ((earlier, 100), (later, 120)):
        row = {"MBI": MBI, "PAYAMT": amount, "PYMTENDDT": "03/31/2021", "PYMTFINAL": "Y"}
        write_table(folder / f"P.A0001.ACO.NCBP.{name}.csv", [row])
    catalog, _ = ingest(folder, tmp_path)
    assert (catalog.dollars, assumed(catalog)) == (dollars, assumptions)


RAW = {"non_payment_reason": "", "denial_code": "1", "processing_indicator": "A"}
TEACHING = dict.fromkeys(
    ("operating_ime", "capital_ime", "operating_dsh", "capital_dsh", "uncompensated_care"), 1
)


@pytest.mark.parametrize(
    ("rows", "dropped", "assumptions"),
    [
        ([claim(1), stay(2, claim_type="40")], "adjustment_type", set()),
        ([claim(1, **RAW), stay(2, **RAW, **TEACHING)], None, set()),
        ([stay(2)], None, {"no_ime_dsh"}),
        ([stay(2, **TEACHING)], "capital_dsh", {"no_ime_dsh"}),
        ([stay(2, **TEACHING, provider_ccn="")], None, {"no_provider_ccn"}),
        ([claim(1, **RAW)], "adjustment_type", {"no_adjustment_types"}),
        (
            [claim(1, claim_id="C"), claim(1, claim_id="C", effective_date="2021-07-01")],
            "adjustment_type",
            {"no_adjustment_types"},
        ),
        ([claim(1, **RAW)], "denial_code", {"no_denial_codes"}),
        ([stay(1, claim_type="40", **RAW)], "facility_type", {"no_denial_codes"}),
        ([claim(1), claim(1, "")], None, {"blank_adjustment_types"}),
        ([claim(1, 1), claim(1, "")], None, set()),
        (
            [claim(1, **RAW), claim(1, **RAW | {"processing_indicator": ""})],
            None,
            {"blank_processing_indicators"},
        ),
    ],
)
def test_plain_claims_declare_only_what_their_own_rows_put_in_doubt(
    folder, tmp_path, rows, dropped, assumptions
):
    kept = [
        {"aco_id": "A0001"} | {name: cell for name, cell in row.items() if name != dropped} for row in rows
    ]
    write_table(folder / "claims.csv", kept)
    assert assumed(ingest(folder, tmp_path)[0]) == assumptions


def test_a_row_that_is_taken_for_a_header_is_never_quoted(folder, tmp_path):
    write_lines(folder / "claims.csv", ["A0001,BENEFICIARY1,CLAIM_ID7,Physician", "A0001,BENEFICIARY2,C,DME"])
    catalog, _ = ingest(folder, tmp_path)
    assert "the required column beneficiary_id is missing" in str(catalog.problems)
    assert not re.search("BENEFICIARY1|CLAIM_ID7", str(catalog.problems + catalog.warnings))
