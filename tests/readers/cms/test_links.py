"""Every file that gives two identifiers of one person links them, and CMS's exclusion file names people."""

import polars as pl
import pytest

from mssp.warehouse.claims.links import joining_links
from support.claim_runs import ingest, stored
from support.cms_files import assign, cclf5, cclf9, claim, deliver, fixed, person, write_lines, write_table
from support.saved import key

MBI, OLD_MBI, HICN = "1EG4TE5MK73", "2FH5UF6NA84", "123456789B"
BNEX = "P.A0001.BNEX.Y21.D211203.T1000000.xml"
CHANGES = "P.A0001.ACO.MBIY21.D211203.T1000000.txt"


def bnex(people, count=None):
    listed = "".join(f"<Beneficiary>{cells}</Beneficiary>\n" for cells in people)
    trailer = f"<Trailer><RecordCount>{count or len(people)}</RecordCount></Trailer>"
    return f'<?xml version="1.0"?>\n<Data xmlns="x"><Beneficiarys>\n{listed}</Beneficiarys>{trailer}</Data>'


def links(folder):
    catalogs = ingest(folder, folder / ".store")
    assert [catalog.problems for catalog in catalogs] == [[], []]
    linked = [catalog for catalog in catalogs if any(part.kind == "crosswalk" for part in catalog.parts)]
    return {row[:2] for catalog in linked for row in stored(catalog, "crosswalk").rows()}


PAYMENT = {"MBI": MBI, "HICN": HICN, "PAYAMT": 1, "PYMTENDDT": "2021-03-31", "PYMTFINAL": "Y"}
GIVERS = {
    "a claim": lambda folder: deliver(folder, "A0001", [claim(1, beneficiary_id=MBI, hicn=HICN)]),
    "a stripped claim": lambda folder: deliver(
        folder, "A0001", [], cclf5=[cclf5(claim(1, beneficiary_id=MBI, hicn=HICN)).rstrip()]
    ),
    "CCLF8": lambda folder: deliver(folder, "A0001", [], cclf8=[fixed(549, {1: MBI, 12: HICN, 82: "Ann"})]),
    "a list": lambda folder: assign(folder, "A0001", [person(MBI, BENE_HIC_NUM=HICN)]),
    "a payment": lambda folder: write_table(folder / "P.A0001.ACO.NCBP.Y2021.D219999.T0.csv", [PAYMENT]),
    "an exclusion": lambda folder: write_lines(
        folder / BNEX, [bnex([f"<MBI>{MBI}</MBI><HICN>{HICN}</HICN>"])]
    ),
}


@pytest.mark.parametrize("giver", GIVERS)
def test_a_hicn_beside_an_mbi_is_linked_to_it(tmp_path, giver):
    GIVERS[giver](tmp_path)
    assert links(tmp_path) == {(key(HICN), key(MBI))}


def test_cclf9_links_the_railroad_number_too(tmp_path):
    deliver(tmp_path, "A0001", [], cclf9=[fixed(55, {1: "M", 2: MBI, 13: OLD_MBI, 44: "WCA123456789"})])
    assert links(tmp_path) == {(key(OLD_MBI), key(MBI)), (key("WCA123456789"), key(MBI))}


@pytest.mark.parametrize(("equitable", "is_linked"), [("123456789D", True), ("XXXXXXXXXXX", False)])
def test_before_the_mbi_a_hicn_leads_to_its_equitable_hicn_but_not_to_a_placeholder(
    tmp_path, equitable, is_linked
):
    line = cclf5(claim(1, beneficiary_id="", hicn=HICN))
    deliver(tmp_path, "A0001", [], cclf5=[line[:211] + equitable.ljust(11) + line[222:]])
    assert links(tmp_path) == ({(key(HICN), key(equitable))} if is_linked else set())


@pytest.mark.parametrize("line", ["202112{}{}2019010120210630", "2021|12|{}|{}|2019-01-01|", "202112{}{}"])
def test_the_monthly_mbi_file_links_the_previous_mbi_to_the_current(tmp_path, line):
    write_lines(tmp_path / CHANGES, [line.format(MBI, OLD_MBI), ""])
    assert links(tmp_path) == {(key(OLD_MBI), key(MBI))}


def test_a_cut_line_of_the_mbi_file_is_a_problem_and_an_unknown_layout_a_warning(tmp_path):
    write_lines(tmp_path / "cut" / CHANGES, [f"202112{MBI}{OLD_MBI}2019010120210630", f"202112{MBI}2F"])
    write_lines(tmp_path / "other" / CHANGES, [f"{MBI} became {OLD_MBI}"])
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert (len(catalog.problems), len(catalog.warnings)) == (1, 1)
    assert "line 2: not a year" in catalog.problems[0] and MBI not in str(catalog.problems + catalog.warnings)


@pytest.mark.parametrize("form", ["utf-8", "utf-16", "table"])
def test_the_exclusion_file_gives_each_person_and_reason(tmp_path, form):
    reasons = (
        "<BeneExcReasons><BeneExcReason>BD</BeneExcReason><BeneExcReason>PL</BeneExcReason></BeneExcReasons>"
    )
    if form == "table":
        rows = [{"MBI": MBI, "LASTNAME": "Oak", "BENEEXCREASONS": "BD,PL"}, {"HICN": HICN}]
        write_table(tmp_path / "exclusions.csv", [row | {"FILE_NAME": BNEX} for row in rows])
    else:
        people = [f"<MBI>{MBI}</MBI><HICN/><LastName>Oak</LastName>{reasons}", f"<MBI/><HICN> {HICN} </HICN>"]
        (tmp_path / BNEX).write_text(bnex(people), form)
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert stored(catalog, "exclusions").rows() == [(key(MBI), "BD"), (key(MBI), "PL"), (key(HICN), None)]
    assert [(part.aco_id, part.year) for part in catalog.parts] == [("A0001", 2021)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (bnex([f"<MBI>{MBI}</MBI>"])[:-9], "line 4: the XML is damaged"),
        (bnex([f"<MBI>{MBI}</MBI>"], count=2), "its trailer counts 2"),
        (bnex([f"<Id>{MBI}</Id>"]), "row 3: the beneficiary has no MBI"),
        (f"<Exclusions><Person><MBI>{MBI}</MBI></Person></Exclusions>", "no Beneficiary elements"),
        ("<html><body>Sign in</body></html>", "no Beneficiary elements"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "it has a DOCTYPE"),
    ],
)
def test_a_bad_exclusion_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / BNEX).write_text(content)
    (problem,) = ingest(tmp_path, tmp_path / ".store")[0].problems
    assert cause in problem and MBI not in problem


def joins(folder):
    parts = [part for catalog in ingest(folder, folder / ".store") for part in catalog.parts]
    return [set(row[:2]) for part in joining_links(parts) for row in pl.read_parquet(part.path).rows()]


def test_two_mbis_that_share_a_hicn_are_one_person_unless_cclf9_already_says_so(tmp_path):
    assign(tmp_path, "A0001", [person(OLD_MBI, BENE_HIC_NUM=HICN)])
    deliver(tmp_path, "A0001", [claim(1, beneficiary_id=MBI, hicn=HICN)])
    assert joins(tmp_path) == [{key(OLD_MBI), key(MBI)}]
    deliver(tmp_path, "A0001", [], cclf9=[cclf9(OLD_MBI, MBI)])
    assert joins(tmp_path) == []


def test_a_hicn_that_changed_and_also_has_an_mbi_joins_all_three(tmp_path):
    deliver(tmp_path, "A0001", [claim(1, beneficiary_id=MBI, hicn=HICN)], cclf9=[cclf9(HICN, "987654321A")])
    assert joins(tmp_path) == [{key("987654321A"), key(MBI)}]


def test_neither_a_placeholder_nor_a_corrected_change_joins_people(tmp_path):
    assign(tmp_path, "A0001", [person(mbi, BENE_HIC_NUM="000000000A") for mbi in (MBI, OLD_MBI)])
    deliver(tmp_path, "A0001", [], "Y21.D210215", cclf9=[cclf9("B1", "B2")])
    deliver(tmp_path, "A0001", [], "Y21.D210315", cclf9=[cclf9("B1", "B3")])
    assert joins(tmp_path) == []


@pytest.mark.parametrize(("people", "linked"), [(8, 8), (9, 0)])
def test_many_hicns_beside_one_masked_mbi_are_not_one_person(tmp_path, people, linked):
    deliver(tmp_path, "A0001", [], cclf8=[fixed(549, {1: "X" * 11, 12: f"{n:09}A"}) for n in range(people)])
    assert len(links(tmp_path)) == linked
