"""The workbook, as openpyxl reads it back. $10M of savings x 60% x 0.98 is $5,880,000, by hand."""

from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from mssp.reports import workbook
from mssp.reports.workbook import write_workbook
from support.books import MILLION, agreement, engine, totals
from support.reports import ABOUT, audited, published, rows


def settled(aco_ids):
    agreements = [agreement("2016-01-01", aco_id=aco_id) for aco_id in aco_ids]
    years = [totals(2016, "2", 90 * MILLION, aco_id=aco_id) for aco_id in aco_ids]
    return published(engine(agreements=agreements, performance_years=years))


@pytest.fixture(scope="module")
def tables():
    return settled(["007", "A[1]/*?:'"])


def saved(tables, folder):
    write_workbook(tables, folder / "ledger.xlsx", ABOUT)
    return openpyxl.load_workbook(folder / "ledger.xlsx")


@pytest.fixture(scope="module")
def book(tables, tmp_path_factory):
    return saved(tables, tmp_path_factory.mktemp("workbook"))


def records(sheet):
    header, *body = sheet.iter_rows()
    return [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in body]


def shown(cell):
    return cell.value, cell.number_format


def test_every_table_has_a_sheet_with_its_header_frozen_and_filtered(tables, book):
    for name, table in tables.items():
        sheet = book[name]
        assert [cell.value for cell in sheet[1]] == table.columns
        assert sheet.max_row == table.height + 1
        assert sheet.freeze_panes == "C2"
        assert sheet.auto_filter.ref == sheet.dimensions
    assert "mssp-ledger 1.2.3, rules abc123. This is not CMS's determination." in book["about"]["C2"].value


def test_figures_are_numbers_in_the_format_of_their_kind(book):
    row = records(book["determinations"])[0]
    assert shown(row["aco_id"]) == ("007", "@")
    assert shown(row["performance_year"]) == (2016, "General")
    assert shown(row["period_start"]) == (datetime(2016, 1, 1), "yyyy-mm-dd")
    assert shown(row["assigned_beneficiaries"]) == (10_000, "#,##0")
    assert shown(row["savings_rate"]) == (0.1, "0.0000%")
    assert shown(row["amount"]) == (5_880_000, "$#,##0.00;-$#,##0.00")
    assert row["due_date"].value is None
    assert book["determinations"].column_dimensions["J"].width > len("-$1,000,000,000.00")


@pytest.mark.parametrize("name", ["007-2016", "determination 2"])
def test_each_determination_has_its_worksheet_with_values_formatted_by_unit(book, name):
    steps = {row["step"].value: shown(row["value"]) for row in records(book[name])}
    assert steps["amount"] == (5_880_000, "$#,##0.00;-$#,##0.00")
    assert steps["sharing_rate"] == (0.6, "0.0000%")
    assert steps["year_share"] == (1, "0.000000")
    assert steps["outcome"] == ("shared_savings", "@")


def test_cms_figures_are_numbers_too(tables, tmp_path):
    key = {"aco_id": "007", "performance_year": 2016, "period_start": date(2016, 1, 1)}
    comparison = rows(
        "cms_comparison",
        key | {"figure": "amount", "published": "-12.50", "matches": False},
        key | {"figure": "quality_standard", "published": "met", "matches": True},
    )
    found = records(saved(tables | {"cms_comparison": comparison}, tmp_path)["cms_comparison"])
    assert [(row["published"].value, row["matches"].value) for row in found] == [
        (-12.5, False),
        ("met", True),
    ]


def test_an_audit_has_a_sheet_with_its_first_difference(tables, book, tmp_path):
    comparison = rows("cms_comparison", *audited("007", 2016))
    (row,) = records(saved(tables | {"cms_comparison": comparison}, tmp_path)["audit"])
    names = ("figures_compared", "figures_agreeing", "line", "ours", "published", "dollars", "source_cell")
    assert [row[name].value for name in names] == [3, 1, "[G] Updated", 10_000, 10_050, -65_000, "D38"]
    assert "audit" not in book.sheetnames


def test_text_stays_text(tables, tmp_path):
    names = ["=1+1", "https://example.org", "007", "<b>x</b> & {}", " padded ", "bell\x07", "_x0041_", "é😀"]
    causes = rows("undetermined", *({"cause": name} for name in names))
    cells = [
        row["cause"] for row in records(saved(tables | {"undetermined": causes}, tmp_path)["undetermined"])
    ]
    assert [unescape(cell.value) for cell in cells] == names
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_many_worksheets_share_sheets_and_no_row_is_lost_at_excels_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 1_500)
    many = settled([f"A{number}" for number in range(61)])
    book = saved(many, tmp_path)
    assert set(book.sheetnames) == {"about", *many, "worksheet 2"}
    steps = [row["step"].value for name in ("worksheet", "worksheet 2") for row in records(book[name])]
    assert steps == many["worksheet"]["step"].to_list()


def test_the_same_tables_give_the_same_bytes_and_leave_no_other_file(tables, tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        write_workbook(tables, tmp_path / name, ABOUT)
    first, second = tmp_path.iterdir()
    assert first.read_bytes() == second.read_bytes()
    assert openpyxl.load_workbook(first).properties.modified == datetime(1980, 1, 1)
