"""CCLF in the other forms that it is kept in. Each must give the records of the same claims in fixed width."""

import csv
import gzip
from decimal import Decimal

import polars as pl
import pytest

from mssp.readers.cms.cclf import tables
from mssp.schemas.claims import FILE_DETAILS
from support.claim_runs import ingest, stored
from support.cms_files import (
    cclf0,
    cclf1,
    cclf5,
    cclf6,
    claim,
    deliver,
    fixed,
    money,
    stay,
    write_lines,
    write_table,
)
from support.saved import key, zipped

MBI, HICN = "1EG4TE5MK73", "123456789A"
STAMP = "R21.D220415.T1200000"
# By file: each column's place among the fields, and its positions, from the Information Packet.
PACKET = {
    "1": {
        "CUR_CLM_UNIQ_ID": (1, 1, 13),
        "PRVDR_OSCAR_NUM": (2, 14, 19),
        "BENE_MBI_ID": (3, 20, 30),
        "CLM_TYPE_CD": (5, 42, 43),
        "CLM_FROM_DT": (6, 44, 53),
        "CLM_THRU_DT": (7, 54, 63),
        "CLM_BILL_FAC_TYPE_CD": (8, 64, 64),
        "CLM_MDCR_NPMT_RSN_CD": (12, 80, 81),
        "CLM_PMT_AMT": (13, 82, 98),
        "CLM_ADJSMT_TYPE_CD": (23, 149, 150),
        "CLM_EFCTV_DT": (24, 151, 160),
        "CLM_IDR_LD_DT": (25, 161, 170),
        "CLM_MDCR_IP_PPS_CPTL_IME_AMT": (33, 204, 218),
        "CLM_OPRTNL_IME_AMT": (34, 219, 240),
        "CLM_MDCR_IP_PPS_DSPRPRTNT_AMT": (35, 241, 255),
        "CLM_HIPPS_UNCOMPD_CARE_AMT": (36, 256, 270),
        "CLM_OPRTNL_DSPRPRTNT_AMT": (37, 271, 292),
    },
    "5": {
        "CUR_CLM_UNIQ_ID": (1, 1, 13),
        "CLM_LINE_NUM": (2, 14, 23),
        "BENE_MBI_ID": (3, 24, 34),
        "CLM_TYPE_CD": (5, 46, 47),
        "CLM_LINE_THRU_DT": (14, 88, 97),
        "CLM_LINE_HCPCS_CD": (15, 98, 102),
        "CLM_LINE_CVRD_PD_AMT": (16, 103, 117),
        "CLM_CARR_PMT_DNL_CD": (21, 146, 147),
        "CLM_PRCSG_IND_CD": (22, 148, 149),
        "CLM_ADJSMT_TYPE_CD": (23, 150, 151),
        "CLM_EFCTV_DT": (24, 152, 161),
        "CLM_IDR_LD_DT": (25, 162, 171),
    },
}
STAY = stay(900.5, beneficiary_id=MBI, operating_ime=11, capital_ime=12, operating_dsh=13, capital_dsh=14)
LINES = [
    claim(80.25, beneficiary_id=MBI, hcpcs_code="99213", load_date="2021-07-03"),
    claim(12, 1, "2021-05-02", beneficiary_id=MBI, hcpcs_code="G0439", processing_indicator=""),
]
RECORDS = {"1": [cclf1(STAY)], "5": [cclf5(row) for row in LINES]}


def rows_of(number, **more):
    fields = PACKET[number].items()
    return [
        {name: line[start - 1 : end].strip() for name, (_, start, end) in fields} | more
        for line in RECORDS[number]
    ]


def records(folder, **options):
    catalog, _ = ingest(folder, folder.with_suffix(".store"), **options)
    assert (catalog.problems, catalog.warnings) == ([], [])
    assert {(part.aco_id, part.is_cclf, part.is_plain, part.assumptions) for part in catalog.parts} == {
        ("A0001", True, False, ())
    }
    return [stored(catalog, kind).rows() for kind in ("part_a", "physician")], catalog.data_through


def as_csv(folder, number):
    write_table(
        folder / f"header_{number}.csv", rows_of(number, FILE_NAME=f"x\\P.A0001.ACO.ZC{number}{STAMP}")
    )


def as_typed_parquet(folder, number):
    rows = pl.DataFrame(rows_of(number, aco_id="A0001")).rename(str.lower)
    numbers = pl.col("^cur_clm_uniq_id|prvdr_oscar_num|clm_type_cd$").cast(pl.Int64)
    typed = rows.with_columns(numbers, pl.col("^.*_dt$").str.to_date(), pl.col("^.*_amt$").cast(pl.Float64))
    typed.write_parquet(folder / f"cclf{number}.D220415.parquet")


def with_no_header(folder, number):
    places = {place: name for name, (place, _, _) in PACKET[number].items()}
    lines = ["|".join(row.get(places.get(place), "") for place in range(1, 53)) for row in rows_of(number)]
    write_lines(folder / f"P.A0001.ACO.ZC{number}{STAMP}", lines)


def gzipped(folder, number):
    content = "".join(f"{line}\n" for line in RECORDS[number]).encode()
    (folder / f"P.A0001.ACO.ZC{number}{STAMP}.gz").write_bytes(gzip.compress(content))


def weekly(folder, number):
    name = f"P.A0001.ACO.ZC{{}}WR21.D220415.T120000{number}"
    members = {name.format(number): RECORDS[number], name.format(0): cclf0({number: len(RECORDS[number])})}
    content = zipped({name: "\n".join([*lines, ""]) for name, lines in members.items()})
    (folder / f"P.A0001.ACO.ZCWR21.S220401.E220414.D220415.T{number}.zip").write_bytes(content)


def before_the_mbi(folder, number):
    start = PACKET[number]["BENE_MBI_ID"][1] - 1
    lines = [
        line[: start + 11] + line[start + 22 : 292 if number == "1" else 332] for line in RECORDS[number]
    ]
    # Its landmark is the claim's from date, which our fixture leaves blank.
    lines = [line[:36] + "2021-05-01" + line[46:] if number == "5" else line for line in lines]
    write_lines(folder / f"P.A0001.ACO.ZC{number}{STAMP}", lines)


@pytest.mark.parametrize("save", [as_csv, as_typed_parquet, with_no_header, gzipped, weekly, before_the_mbi])
def test_each_form_gives_the_same_records_aco_and_delivery(save, tmp_path):
    deliver(tmp_path / "fixed", "A0001", [STAY, *LINES])
    (tmp_path / "other").mkdir()
    for number in PACKET:
        save(tmp_path / "other", number)
    found, expected = records(tmp_path / "other"), records(tmp_path / "fixed")
    assert found == expected and found[1] == {"A0001": "2022-04-15"}


def test_the_order_of_columns_agrees_with_cms_information_packet(shared):
    with (shared / "layouts" / "cclf_layout.csv").open() as file:
        packet = list(csv.DictReader(file))
    for number, (_, names) in tables._ORDER.items():
        fields = [row["field"] for row in packet if row["file"] == f"CCLF{number}"]
        assert {place: fields[place - 1] for place in names} == names


def test_a_table_of_several_deliveries_keeps_each_ones_day_and_a_given_aco_wins(tmp_path):
    rows = [rows_of("1", FILE_NAME=f"P.A0001.ACO.ZC1Y21.D{day}.T1")[0] for day in ("210715", "210815")]
    write_table(tmp_path / "in" / "cclf1.csv", rows)
    given = FILE_DETAILS.frame([{"file": "cclf1.csv", "aco_id": "A0002"}])
    parts = ingest(tmp_path / "in", tmp_path, given)[0].parts
    assert [(part.aco_id, part.delivered) for part in parts] == [
        ("A0002", "2021-07-15 1"),
        ("A0002", "2021-08-15 1"),
    ]


def test_revenue_lines_under_the_same_column_names_add_nothing(tmp_path):
    write_table(tmp_path / "A0001" / "revenue.csv", rows_of("5", CLM_LINE_PROD_REV_CTR_CD="0450"))
    write_table(
        tmp_path / "A0001" / "lines.csv", [*rows_of("5", CLM_TYPE_CD="40"), *rows_of("5", CLM_TYPE_CD="82")]
    )
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert ([part.kind for part in catalog.parts], catalog.dollars) == (["dme"], 80.25 - 12)
    assert "taken for revenue lines" in catalog.warnings[0]


@pytest.mark.parametrize(
    ("number", "dropped", "problem", "assumption"),
    [
        ("5", "CLM_LINE_NUM", "the required column CLM_LINE_NUM is missing", None),
        ("5", "CLM_LINE_THRU_DT", "the required column CLM_LINE_THRU_DT is missing", None),
        ("5", "CLM_ADJSMT_TYPE_CD", None, "no_adjustment_types"),
        ("5", "CLM_PRCSG_IND_CD", None, "no_denial_codes"),
        ("1", "CLM_OPRTNL_IME_AMT", None, "no_ime_dsh"),
        ("1", "PRVDR_OSCAR_NUM", None, "no_provider_ccn"),
    ],
)
def test_an_absent_column_is_a_problem_or_an_assumption(tmp_path, number, dropped, problem, assumption):
    rows = [{name: cell for name, cell in row.items() if name != dropped} for row in rows_of(number)]
    write_table(tmp_path / "A0001" / "table.csv", rows)
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    if problem:
        assert problem in catalog.problems[0]
    else:
        ((name, _, supply),) = catalog.parts[0].assumptions
        assert (name, supply) == (assumption, f"CCLF {dropped}")


def test_the_oldest_part_a_record_has_no_ime_which_is_an_assumption(tmp_path):
    line = cclf1(stay(5, beneficiary_id=HICN))
    write_lines(tmp_path / f"P.A0001.ACO.ZC1{STAMP}", [line[:30] + line[41:188]])
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert stored(catalog, "part_a").select("beneficiary_id", "paid_amount").rows() == [(key(HICN), 5)]
    assert [stand_in.name for stand_in in catalog.parts[0].assumptions] == ["no_ime_dsh"]


def test_only_payment_reductions_are_kept_of_cclfa_and_cclfb_but_every_line_is_counted(tmp_path):
    part_a = [fixed(101, {1: f"{paid:013}", 14: MBI, 36: "60", 82: money(paid, 19)}) for paid in (0, 310)]
    part_b = [fixed(128, {1: f"{7:013}", 14: "2", 24: MBI, 46: "71", 63: money(99, 15), 78: money(98.5, 15)})]
    deliver(tmp_path, "A0001", [], cclfA=part_a, cclfB=part_b, cclf0=cclf0({"A": 2, "B": 1}))
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert catalog.problems == []
    assert stored(catalog, "reductions").select("claim_id", "line_number", "reduction_amount").rows() == [
        (key(f"{310:013}"), None, 310),
        (key(f"{7:013}"), 2, Decimal("98.50")),
    ]


def test_a_delivery_may_lack_its_beneficiary_and_reduction_files(tmp_path):
    deliver(tmp_path, "A0001", [], cclf6=[cclf6(claim(1))], cclf0=cclf0({6: 1, 8: 20, "B": 3}))
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert catalog.problems == []
    assert ["are not added back" in warning for warning in catalog.warnings] == [True]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"CLM_TYPE_CD": ""}, "CLM_TYPE_CD is not two digits"),
        ({"CLM_TYPE_CD": "7 1"}, "CLM_TYPE_CD is not two digits"),
        ({"BENE_MBI_ID": "1EG4TE5MKé"}, "BENE_MBI_ID holds a character"),
        ({"CLM_LINE_CVRD_PD_AMT": MBI}, "CLM_LINE_CVRD_PD_AMT is not a number"),
    ],
)
def test_a_bad_cell_of_a_table_is_named_without_being_quoted(tmp_path, cells, cause):
    write_table(tmp_path / "A0001" / "lines.csv", rows_of("5", **cells))
    (problem, _) = ingest(tmp_path, tmp_path / ".store")[0].problems
    assert f"row 2: {cause}" in problem and MBI[:8] not in problem


def test_a_table_called_claims_is_cclf_if_it_has_cms_columns_and_may_not_mix_its_files(tmp_path):
    write_table(tmp_path / "A0001" / "claims.csv", rows_of("5"))
    write_table(tmp_path / "A0002" / "claims.csv", rows_of("1", CLM_TYPE_CD="71"))
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert [(part.aco_id, part.is_cclf, part.records) for part in catalog.parts] == [("A0001", True, 2)]
    assert "row 2: a physician or DME claim among Part A's" in catalog.problems[0]


@pytest.mark.parametrize("mark", ["1000-01-01 00:00:00.000", "12/31/9999"])
def test_cms_mark_for_no_date_is_known_as_a_database_writes_it(tmp_path, mark):
    write_table(
        tmp_path / "A0001" / "lines.csv", rows_of("5", CLM_LINE_THRU_DT=mark, CLM_THRU_DT="2020-03-04")
    )
    assert [part.last_service for part in ingest(tmp_path, tmp_path / ".store")[0].parts] == ["2020-03-04"]


def test_a_year_with_claims_in_both_cclf_and_a_plain_table_is_an_assumption(tmp_path):
    deliver(tmp_path, "A0001", [claim(1)])
    write_table(
        tmp_path / "claims.csv",
        [{"aco_id": "A0001"} | claim(2, day=f"{year}-06-15") for year in (2020, 2021)],
    )
    parts = ingest(tmp_path, tmp_path / ".store")[0].parts
    assert {(part.year, stand_in.name) for part in parts for stand_in in part.assumptions} == {
        (2021, "files_and_table_both_count")
    }
