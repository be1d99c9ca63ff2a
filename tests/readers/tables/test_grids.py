"""Expected cells are written by hand beside the file that holds them."""

import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import polars as pl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.discovery import discover
from mssp.readers.tables.grids import normalize, peek_headers, read_batches, read_grids
from support.saved import grid, parquet, source, workbook, zipped

CLEAN = "id,name\n1,Peña\n2,Oak\n"


def cells(found):
    return found.frame.drop("source_row").rows()


def test_names_lose_case_spaces_and_punctuation():
    assert normalize(" Per capita AGED/NON-DUAL ($) ") == "per_capita_aged_non_dual"


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n,\n\n")),
        *(CLEAN.replace(",", delimiter) for delimiter in ("\t", ";", "|", " , ", ",,")),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Report, as of 2024, 12\n\n" + CLEAN,
        '"id","name"\n"1","Peña"\n"2","Oak"',
        ",id,name\n,1,Peña\n,2,\xa0Oak\n\x1a",
        "id,name\n1,Peña,\n2,Oak,\n",
        "id,name\n1,Peña\n\ufeffid,name\n2,Oak\n",
        workbook(data=[["Title"], [], [None, "ID", "Name"], [None, 1.0, " Peña"], [], [None, 2, "Oak"]]),
        parquet(pl.DataFrame({"ID": [1, 2], "name": ["Peña", "Oak "]})),
    ],
    ids=lambda content: "form",
)
@pytest.mark.parametrize("is_header", [None, ("id", "name"), lambda names: "id" in names])
def test_every_saved_form_gives_the_same_grid(content, is_header):
    found = grid(content, is_header)
    assert (found.names, cells(found)) == (["id", "name"], [("1", "Peña"), ("2", "Oak")])


def test_a_stray_byte_spoils_only_itself_and_gets_a_warning():
    found = grid("id,name\n1,Peña".encode() + b"\x92s\n")
    assert cells(found) == [("1", "Peña\u2019s")] and "Windows-1252" in found.warnings[0]


def test_rows_are_numbered_as_in_the_file():
    found = grid('Title\n\nid,"full\nname"\n1,"a\n""b"", c"\n\n2,5" disk\n')
    assert found.names == ["id", "full_name"]
    assert found.frame.rows() == [("1", 'a\n"b", c', 5), ("2", '5" disk', 8)]


def test_a_title_that_names_columns_is_not_the_header():
    assert cells(grid("ID,7\nid,name,kind\n1,a,b\n", ("id", "name", "kind"))) == [("1", "a", "b")]


def test_rows_above_a_second_fuller_header_are_not_lost():
    assert cells(grid("a,b,c,\n1,2,3,\na,b,c,d\n", "abcd", ragged=True))[0] == ("1", "2", "3", None)


def test_repeated_and_unnamed_columns_get_names_of_their_own():
    found = grid("a,A,,source_row,b\n1,2,3,4,5\n")
    assert found.names == ["a", "a__2", "__3", "source_row__2", "b"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b\n1,2\n1,2,3\n", "row 3: more cells than the header's 2"),
        ("a,b,c\nx,5,\nx,1,234.50,\n", "row 3: more cells than the header's 3"),
        ('a,b\n1,"x\n2,y\n', "row 2: a quotation mark is never closed"),
        ('a,b\n1,"x\n2,"y"\n', "row 2: a quotation mark is never closed"),
        ("a,b,c\n1,2,3\n1,2", "row 3: the file stops in the middle of a row"),
        ("a,b\n1,2\n\0\0\0", "row 3: binary data"),
        (CLEAN.encode("utf-16")[:-1], "text is damaged or cut short"),
        (parquet(pl.DataFrame({"a": [1]}))[:-9], "Parquet file is damaged"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
        (zipped({"word/document.xml": ""}), "not an Excel workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"\xd0\xcf\x11\xe0" + "Workbook".encode("utf-16-le"), "workbook is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_broken_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        grid(content)


def test_a_short_row_gets_a_warning():
    found = grid("a,b\n1\n2,3\n")
    assert cells(found) == [("1", None), ("2", "3")] and "row 2: fewer cells" in found.warnings[0]


def test_cells_past_the_header_can_be_had_by_position():
    assert cells(grid("a,b\n1,2,3\n", ragged=True)) == [("1", "2", "3")]


def test_a_workbook_keeps_what_types_and_formats_mean():
    row = [0.925, 92.5, datetime(2019, 7, 1, 9), True, 13.0, 450, "#DIV/0!", "=1+1"]
    formats = {"A2": "0.0%", "B2": '0.0"%"', "F2": "0000"}
    found = grid(workbook(formats, data=[list("abcdefgh"), row]), name="t.xlsx")
    assert cells(found) == [("92.5%", "92.5", "2019-07-01", "true", "13", "0450", "#DIV/0!", "=1+1")]
    assert found.place == "t.xlsx, sheet data"


def test_an_old_xls_workbook_keeps_them_too():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("data")
    typed = ((0.925, "0.0%"), (date(2019, 7, 1), "m/d/yy"), (True, "General"), (13, "General"))
    for position, (value, number_format) in enumerate(typed):
        sheet.write(0, position, "abcd"[position])
        sheet.write(1, position, value, xlwt.easyxf(num_format_str=number_format))
    sheet.row(2).set_cell_error(0, "#REF!")
    book.save(content)
    assert cells(grid(content.getvalue())) == [
        ("92.5%", "2019-07-01", "true", "13"),
        ("#REF!", None, None, None),
    ]


def test_each_sheet_with_a_header_is_a_grid():
    book = source(workbook(one=[["a", "b"]], empty=[], two=[["c", "d"], [1, 2]]))
    assert [(header.sheet, header.names) for header in peek_headers(book)] == [
        ("one", ["a", "b"]),
        ("two", ["c", "d"]),
    ]
    assert [cells(found) for found in read_grids(book, sheet="two")] == [[("1", "2")]]


def test_a_sheet_of_notes_beside_the_table_gets_a_warning():
    found = grid(workbook(notes=[["Author", "Ann"]], data=[["a", "b"]]), ("a", "b"))
    assert found.sheet == "data" and "sheet notes: none of the table's columns" in found.warnings[0]


def test_typed_parquet_columns_become_text(tmp_path):
    typed = {"a": [date(2020, 1, 2)], "b": [datetime(2020, 1, 2, 3)], "c": [Decimal("1.50")], "^d$": [None]}
    (tmp_path / "year=1").mkdir()
    (tmp_path / "year=1" / "[t]*").write_bytes(parquet(pl.DataFrame(typed)))
    (found,) = read_grids(discover(tmp_path).sources[0])
    assert found.frame.rows() == [("2020-01-02", "2020-01-02", "1.50", None, 1)]


@pytest.mark.parametrize(
    "content",
    [b"", b"\x89PNG\r\n\x1a\n\0\0", b"1234567890 ABC 2020-01-01\n" * 9, b"{" * (limits.LINE_LENGTH + 1)],
    ids=["empty", "picture", "fixed width", "one long line"],
)
def test_peeking_at_something_else_finds_nothing(content):
    assert peek_headers(source(content)) == []


@pytest.mark.parametrize("save", [pl.DataFrame.write_csv, parquet])
def test_batches_hold_only_the_wanted_columns(save):
    content = save(pl.DataFrame({"Bene ID": list("vwxyz"), "name": ["Ann"] * 5}))
    batches = list(read_batches(source(content), columns=["bene_id"], rows=2))
    assert [cells(batch) for batch in batches] == [[("v",), ("w",)], [("x",), ("y",)], [("z",)]]
    assert batches[2].frame["source_row"].item() == (6 if isinstance(content, str) else 5)


@pytest.mark.parametrize(("limit", "value"), [("TABLE_ROWS", 3), ("TABLE_CELLS", 7)])
@pytest.mark.parametrize(
    "content",
    ["a,b\n" + "1,2\n" * 4, workbook(t=[["a", "b"], *[[1, 2]] * 4]), parquet(pl.DataFrame({"a": [1] * 8}))],
    ids=["csv", "xlsx", "parquet"],
)
def test_a_table_past_a_limit_is_refused(monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="over the limit"):
        grid(content)


def test_batches_have_no_limit_on_rows(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    assert sum(batch.frame.height for batch in read_batches(source("a,b\n" + "1,2\n" * 9))) == 9


def test_a_long_line_a_wide_header_and_endless_empty_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "EMPTY_ROWS", 100)
    for content, cause in (
        ("a,b\n1," + "x" * limits.LINE_LENGTH, "row 2: the line is over the limit"),
        (",".join(f"c{n}" for n in range(2001)), "limit of 2,000 columns"),
        ("a,b\n" + "\n" * 200, "limit of 100 empty rows"),
    ):
        with pytest.raises(InputError, match=cause):
            grid(content)


def test_a_workbook_that_expands_too_far_is_refused_before_it_is_parsed():
    book = zipfile.ZipFile(io.BytesIO(workbook(t=[["a", "b"]])))
    parts = {name: book.read(name) for name in book.namelist()}
    for size, cause in ((20, "a part is over the limit of 16 MiB"), (40, "500 times its size")):
        with pytest.raises(InputError, match=cause):
            grid(zipped(parts | {"xl/worksheets/sheet1.xml": b" " * size * limits.MIB}))


@given(st.lists(st.sampled_from([*(bytes([byte]) for byte in b'ab1,;"\n\r \xff\0'), b"a,b\n"])))
def test_any_bytes_give_a_grid_or_an_input_error(pieces):
    try:
        grids = read_grids(source(b"a,b\n" + b"".join(pieces)), ("a", "b"))
    except InputError as error:
        assert error.problems[0].startswith("t.csv")
    else:
        assert all(found.names == ["a", "b"] for found in grids)


@pytest.mark.parametrize("dtype", [pl.Categorical, pl.String, pl.Binary])
def test_a_parquet_column_of_copies_is_measured_before_it_becomes_text(dtype, monkeypatch):
    monkeypatch.setattr("mssp.readers.tables.parquet.TABLE_BYTES", 50_000)
    monkeypatch.setattr("mssp.readers.tables.batches.as_text", None)
    with pytest.raises(InputError, match="expands past the limit"):
        grid(parquet(pl.DataFrame({"a": ["x" * 1000] * 100}).cast(dtype)))
