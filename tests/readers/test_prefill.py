"""`mssp init` on a folder of downloads."""

import polars as pl
import pytest

from mssp.cli.commands.init import init
from support.workbooks import account, run, save, settlement


def test_the_tables_are_filled_from_the_reports_and_change_nothing(tmp_path):
    init(tmp_path)
    save(tmp_path, settlement(account(name="=Lakeside")))
    before = run(tmp_path)
    init(tmp_path)
    agreement = pl.read_csv(tmp_path / "agreements.csv").select("aco_id", "start_date", "entry", "aco_name")
    assert agreement.rows() == [("A7300", "2025-01-01", "initial", "Lakeside")]
    assert pl.read_csv(tmp_path / "populations.csv").height == 16
    after = run(tmp_path)
    assert (after.year["amount"], after.year["status"]) == (pytest.approx(before.year["amount"]), "final")
    assert after.lines.equals(before.lines) and after.inputs.warnings == []
    assert after.inputs.tables["figure_sources"].filter(table="populations")["cell"].null_count() == 0


def test_a_table_that_the_user_has_begun_is_left_alone(tmp_path):
    save(tmp_path, settlement(account()))
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "agreements.csv").write_text("aco_id,start_date,entry\nA7300,2025-01-01,renewal\n")
    init(tmp_path)
    assert [pl.read_csv(tmp_path / f"{name}.csv").height for name in ("agreements", "performance_years")] == [
        0,
        1,
    ]


def test_an_assignment_list_alone_begins_the_rows_to_complete(tmp_path):
    (tmp_path / "P.A7300.ACO.AALR.Y2024.D249999.T0000000_1-1.csv").write_text("BENE_MBI_ID\n")
    init(tmp_path)
    assert pl.read_csv(tmp_path / "performance_years.csv").row(0)[:3] == ("A7300", 2024, None)
    assert pl.read_csv(tmp_path / "agreements.csv").row(0)[:2] == ("A7300", None)
