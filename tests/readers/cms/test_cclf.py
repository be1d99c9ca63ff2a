"""The fixed-width reader. Records are written from CMS's published positions."""

import csv
import io
import os
from contextlib import nullcontext
from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mssp import progress
from mssp.errors import InputError
from mssp.readers.cms.cclf import lines as cclf_lines
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.cclf.records import read_cclf
from mssp.readers.files.source import Source
from support.claim_runs import ingest
from support.cms_files import cclf0, cclf1, cclf5, cclf6, claim, deliver, stay, write_lines
from support.saved import key, keyed

MBI = "1EG4TE5MK73"
WRITERS = {"1": (cclf1, stay, 292), "5": (cclf5, claim, 363), "6": (cclf6, claim, 227)}


def read(content, number="5", warnings=None):
    content = content if isinstance(content, bytes) else "".join(f"{line}\n" for line in content).encode()
    source = Source("ZC", Path("ZC"), (), len(content), "", lambda: nullcontext(io.BytesIO(content)))
    batches = read_cclf(source, number, [] if warnings is None else warnings)
    frames = [keyed(batch.frame) for batch in batches if not batch.is_derived]
    return pl.concat(frames) if frames else pl.DataFrame()


def put(line, start, text):
    return line[: start - 1] + text + line[start - 1 + len(text) :]


def test_the_layouts_agree_with_cms_information_packet(shared):
    with (shared / "layouts" / "cclf_layout.csv").open() as file:
        packet = {
            (row["file"], row["field"]): (int(row["start"]), int(row["end"])) for row in csv.DictReader(file)
        }
    for number, layout in LAYOUTS.items():
        for field in (
            *layout.fields,
            *layout.identities,
            *(field.fallback for field in layout.fields if field.fallback),
        ):
            assert packet[f"CCLF{number}", field.cms_name] == (field.start, field.end)


@given(
    number=st.sampled_from("156"),
    records=st.lists(
        st.tuples(
            st.integers(-(10**10), 10**10), st.integers(0, 2), st.dates(date(2010, 1, 1), date(2030, 1, 1))
        ),
        min_size=1,
        max_size=12,
    ),
    shape=st.sampled_from(["current", "older", "longer", "stripped"]),
    ending=st.sampled_from([b"\n", b"\r\n", b"\r"]),
    stray=st.sampled_from([b"  ", b"\xe9\xa0", "é".encode()]),
    chunk_bytes=st.integers(100, 3000),
)
def test_records_read_back_whatever_their_length_ending_and_stray_bytes(
    number, records, shape, ending, stray, chunk_bytes
):
    write, make, older = WRITERS[number]
    lines = [write(make(cents / 100, adjustment, str(day))) for cents, adjustment, day in records]
    shaped = {"current": str, "older": lambda line: line[:older], "stripped": str.rstrip}
    lines = [shaped.get(shape, lambda line: line + "NEW FIELD")(line).encode() for line in lines]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cclf_lines, "CHUNK_BYTES", chunk_bytes)
        frame = read(b"".join(line[:120] + stray + line[122:] + ending for line in lines), number)
    assert frame.select(pl.col("paid_amount") * 100, "adjustment_type", "through_date").rows() == records


@given(number=st.sampled_from("156"), whole=st.integers(1, 5), kept=st.integers(1, 246))
def test_a_file_cut_inside_a_line_is_refused_at_that_line_or_loses_nothing_and_warns(number, whole, kept):
    write, make, _ = WRITERS[number]
    line = write(make(12.34, beneficiary_id=MBI))
    content, warnings = (f"{line}\n" * whole + line[:kept]).encode(), []
    if kept == len(line.rstrip()):
        assert read(content, number, warnings).height == whole + 1
        assert "may be cut" in warnings[0]
    else:
        with pytest.raises(InputError, match=f"ZC, line {whole + 1}: .*(cut short|middle of a line)"):
            read(content, number)


@given(st.binary(min_size=1, max_size=600))
def test_any_bytes_are_read_or_refused_without_a_crash(content):
    try:
        assert read(content).is_empty()
    except InputError as error:
        assert str(error).startswith("ZC, line ")


@pytest.mark.parametrize("kept", [60, 160, 170, 203, 210, 255, 291])
def test_a_line_cut_in_the_middle_of_a_file_is_named(kept, monkeypatch):
    monkeypatch.setattr(cclf_lines, "CHUNK_BYTES", 1000)
    line = cclf1(stay(1))
    with pytest.raises(InputError, match="line 9: the line is cut short"):
        read([line] * 7 + ["", line[:kept], line], "1")


@pytest.mark.parametrize(
    "written", ["-00000000012.50", "         -12.50", "-         12.50", "-12.50         "]
)
def test_an_amount_may_be_padded_with_zeros_or_blanks(written):
    assert read([put(cclf5(claim(0)), 103, written)])["paid_amount"][0] == Decimal("-12.50")


@pytest.mark.parametrize(
    ("start", "written", "cause"),
    [
        (103, "          12,50", "CLM_LINE_CVRD_PD_AMT .* is not an amount"),
        (103, "000000000001250", "is not an amount"),
        (103, "        1 2.50 ", "is not an amount"),
        (103, "999999999999.99", "is not an amount"),
        (103, " " * 15, "CLM_LINE_CVRD_PD_AMT .* is blank"),
        (88, "2021-02-30", "CLM_LINE_THRU_DT .* is not a date"),
        (162, "06/15/2021", "CLM_IDR_LD_DT .* is not a date"),
        (150, "7", "is not 0, 1 or 2"),
        (24, "1EG4TE5MKé", "BENE_MBI_ID holds a character"),
        (389, cclf5(claim(1)), "more than one record"),
        (389, "x" * 20_000, "over the limit of 10,000 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_field_is_named_with_its_line_and_no_identifier(start, written, cause):
    line = cclf5(claim(1, beneficiary_id=MBI))
    with pytest.raises(InputError, match=f"ZC, line 2: .*{cause}") as raised:
        read([line, put(line, start, written), line])
    assert MBI[:8] not in str(raised.value)


def test_missing_marks_are_null_and_fall_back_on_the_claims_date_and_the_hicn():
    cells = {"through_date": "1000-01-01", "claim_through": "2021-05-01", "load_date": "9999-12-31"}
    row = read([cclf5(claim(1, beneficiary_id="~", hicn="123456789A", **cells))]).row(0, named=True)
    assert (row["through_date"], row["load_date"], row["beneficiary_id"]) == (
        date(2021, 5, 1),
        None,
        key("123456789A"),
    )


def test_identifiers_and_codes_keep_their_zeros():
    row = read([cclf1(stay(1, claim_id="0000000000042", non_payment_reason="~"))], "1").row(0, named=True)
    assert (row["claim_id"], row["provider_ccn"], row["non_payment_reason"]) == (
        key("0000000000042"),
        "010001",
        None,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_reads_the_same(encoding):
    """The editor has widened a stray byte, dropped the last line break and added an empty line."""
    line = cclf5(claim(12.5))
    content = f"{put(line, 70, 'é')}\r\n\r\n{line}".encode(encoding)
    assert read(content).equals(read([line, line]))


def test_counts_are_checked_against_cclf0(tmp_path):
    deliver(
        tmp_path / "input",
        "A0001",
        [claim(1), claim(2), stay(3)],
        cclf0=cclf0({1: 1, 2: 9, 5: 3, 6: 4, 9: 0}),
    )
    deliver(tmp_path / "input", "A0001", [claim(1)], "Y21.D211215", cclf0=cclf0({5: 1}))
    short, absent = ingest(tmp_path / "input", tmp_path)[0].problems
    assert short.startswith("P.A0001.ACO.ZC5R21.D220415.T1200000: it ends at line 2, but")
    assert "lists 4 records in CCLF6, but the delivery has no such file" in absent


def test_every_bad_file_is_reported_and_none_is_stored(tmp_path):
    write_lines(tmp_path / "input" / "P.A0001.ACO.ZC1Y21.D211215.T1200000", ["short"])
    write_lines(tmp_path / "input" / "P.A0001.ACO.ZCY21.D211115.T1200000", ["<html>Sign in</html>"])
    problems = ingest(tmp_path / "input", tmp_path / "store")[0].problems
    assert ["cut short" in problems[0], "not a zip" in problems[1]] == [True, True]
    assert list(tmp_path.glob("store/*/*")) == []


def test_a_catalog_totals_its_dollars_and_survives_saving(tmp_path):
    deliver(tmp_path / "input", "A0001", [claim(100.25), claim(40, 1), stay(3, day="2020-01-01")])
    catalog, _ = ingest(tmp_path / "input", tmp_path)
    assert ingest(tmp_path / "input", tmp_path)[0].parts == catalog.parts
    assert (catalog.records, catalog.dollars, catalog.data_through) == (3, 63.25, {"A0001": "2022-04-15"})


def test_a_store_that_a_kill_left_unfinished_is_mended(tmp_path):
    deliver(tmp_path / "input", "A0001", [claim(1), stay(2)])
    first, _ = ingest(tmp_path / "input", tmp_path)
    Path(first.parts[0].path).unlink()
    (tmp_path / "claims" / "draft-left").mkdir()
    second, _ = ingest(tmp_path / "input", tmp_path)
    assert (second.parts, second.files_parsed, second.files_reused) == (first.parts, 1, 1)
    assert not (tmp_path / "claims" / "draft-left").exists()


def zero_the_middle(path):
    content = path.read_bytes()
    path.write_bytes(content[:20] + bytes(10) + content[30:])


def zero_all_keeping_its_time(path):
    status = path.stat()
    path.write_bytes(bytes(status.st_size))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def change_a_total(path):
    index = path.with_name("catalog.json")
    index.write_text(index.read_text().replace('"cents": 200', '"cents": 900'))


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        zero_the_middle,
        zero_all_keeping_its_time,
        change_a_total,
        lambda path: path.with_name("catalog.json").write_text("[1]"),
    ],
)
def test_a_damaged_file_of_the_store_is_rebuilt(tmp_path, damage):
    deliver(tmp_path / "input", "A0001", [claim(1), stay(2)])
    first, _ = ingest(tmp_path / "input", tmp_path)
    path = Path(first.parts[0].path)
    whole = path.read_bytes()
    damage(path)
    second, _ = ingest(tmp_path / "input", tmp_path)
    assert (second.parts, second.files_parsed, path.read_bytes()) == (first.parts, 1, whole)


def test_progress_counts_each_file_and_byte_that_is_parsed(tmp_path):
    deliver(tmp_path / "input", "A0001", [claim(1), claim(2), stay(3)])
    for files, size in ((2, 2 * 389 + 438), (0, 0)):
        progress.begin("Reading")
        ingest(tmp_path / "input", tmp_path)
        now = progress.current()
        assert (now.files, now.files_done, now.size, now.size_done) == (files, files, size, size)


def test_a_large_file_is_read_ahead_with_the_same_records_and_problems(tmp_path, monkeypatch):
    monkeypatch.setattr("mssp.readers.files.ahead._LARGE_BYTES", 0)
    monkeypatch.setattr("mssp.readers.cms.cclf.records._BATCH_ROWS", 2)
    monkeypatch.setattr(cclf_lines, "CHUNK_BYTES", 800)
    lines = [cclf5(claim(paid)) for paid in range(1, 11)]
    deliver(tmp_path, "A0001", [], cclf5=lines)
    deliver(tmp_path, "A0002", [], cclf5=[*lines, "short"])
    catalog, _ = ingest(tmp_path, tmp_path / ".store")
    assert (catalog.records, catalog.dollars) == (10, 55)
    assert "line 11: the line is cut short" in catalog.problems[0]
