"""A revised year reaches every later one that used it (425.658(e)), in a run on an output that is in use."""

import csv
import json
import shutil

import duckdb
import pytest

from mssp import read_table
from support.books import MILLION as M
from support.books import acpt, agreement, national, populations, totals, year
from support.commands import mssp, write_input

pytestmark = pytest.mark.xdist_group("revisions")
NAME = "=1+1 <b>x</b> [red]"


def write(folder, spent_in_2022):
    """Renewals in 2024 and 2026. Each year has 10,000 person-years, and from 2024 spends $10,000 a head."""
    later = (2024, 2025, 2026)
    return write_input(
        folder,
        agreements=[
            agreement("2022-01-01", aco_name=NAME),
            agreement("2024-01-01", "renewal"),
            agreement("2026-01-01", "renewal"),
        ],
        performance_years=[
            totals(2022, "ENHANCED", spent_in_2022),
            totals(2023, "ENHANCED", 94 * M),
            *(year(when, "ENHANCED", lis_dual_share=0) for when in later),
        ],
        populations=[row for when in later for row in populations(when)],
        national=national(),
        acpt=acpt(),
    )


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    root = tmp_path_factory.mktemp("revisions")
    old, new, input = root / "old", root / "new", write(root / "input", 94 * M)
    write_input(
        input / "more",
        agreements=[agreement("2022-01-01", aco_id="A2")],
        performance_years=[totals(2022, "A", 90 * M, aco_id="A2")],
    )
    mssp("run", input, "--out", new)
    shutil.copytree(new, old, ignore=shutil.ignore_patterns(".work"))
    shutil.rmtree(write(input, 88 * M) / "more")
    with duckdb.connect(new / "warehouse.duckdb") as analyst:
        mssp("run", input, "--out", new)
        assert len(analyst.table("determinations")) == 6
    return old, new, input


def test_revising_2022_moves_2024_to_2026_by_amounts_worked_by_hand(runs):
    old, new, _ = runs
    # Before: (0 + 600 + 600) / 3 / 2 = 200, so 2024 and 2025 save 200, and 2026 takes (600 + 200 + 200) / 6.
    # After: (0 + 1,200 + 600) / 6 = 300, and 2026 takes (600 + 300 + 300) / 6 = 200.
    for out, adjustments in ((old, [200, 200, 166.67]), (new, [300, 300, 200])):
        assert read_table("prior_savings", out)["adjustment"].to_list() == adjustments
    # $2 million on $102 million misses the MSR of 2%. $3 million earns 75% less 2%.
    amounts = [read_table("determinations", out).filter(aco_id="A1").tail(3) for out in (old, new)]
    assert [rows["total_benchmark"].to_list() for rows in amounts] == [
        [102 * M, 102 * M, 101_666_666.67],
        [103 * M, 103 * M, 102 * M],
    ]
    assert [rows["amount"].to_list() for rows in amounts] == [[0, 0, 0], [2_205_000, 2_205_000, 0]]


def test_diff_names_each_move_and_its_first_step(runs):
    moved = json.loads(mssp("diff", *runs[:2], "--json"))
    assert [(row["aco_id"], row["performance_year"], row["change"], row["first_step"]) for row in moved] == [
        ("A1", 2022, "changed", "total_expenditure"),
        ("A1", 2024, "changed", "generated_per_capita[2022]"),
        ("A1", 2025, "changed", "generated_per_capita[2022]"),
        ("A1", 2026, "changed", "generated_per_capita[2024]"),
        ("A2", 2022, "removed", None),
    ]
    assert "first at total_expenditure: 94000000.00 -> 88000000.00" in mssp("diff", *runs[:2])


def test_a_file_removed_from_the_input_leaves_the_results(runs):
    assert [len(list((out / "report").rglob("A2-*"))) for out in runs[:2]] == [1, 0]


def test_a_name_stays_text(runs):
    out = runs[1]
    with (out / "determinations.csv").open(newline="") as file:
        assert next(csv.DictReader(file))["aco_name"] == f"'{NAME}"
    assert read_table("determinations", out)["aco_name"][0] == NAME
    assert NAME in mssp("explain", "A1", 2024, "--out", out)
    assert not any("<b>x" in page.read_text() for page in (out / "report").rglob("*.html"))


def test_chosen_years_use_the_earlier_ones_and_keeping_going_lists_what_failed(runs, tmp_path):
    input = shutil.copytree(runs[2], tmp_path / "input")
    write_input(
        input / "more", performance_years=[totals(when, "A", 90 * M, aco_id="A3") for when in (2023, 2026)]
    )
    # 2026 cannot be determined without its track's election, but its benchmark can be built.
    write_input(
        input / "partial",
        agreements=[agreement("2026-01-01", aco_id="A4", msr_election=None)],
        performance_years=[year(2026, "ENHANCED", "A4", lis_dual_share=0)],
        populations=populations(2026, "A4"),
    )
    printed = mssp("run", input, "--years", "2026", "--keep-going", "--out", tmp_path / "out", status=3)
    assert "agreements has no row for A3" in printed
    assert "agreements has no row" in mssp("explain", "A3", 2026, "--out", tmp_path / "out", status=1)
    assert read_table("undetermined", tmp_path / "out").select("aco_id", "performance_year").rows() == [
        ("A3", 2026),
        ("A4", 2026),
    ]
    assert read_table("benchmarks", tmp_path / "out").select(
        "aco_id", "performance_year", "historical_benchmark"
    ).rows() == [("A1", 2026, 10_200), ("A4", 2026, 10_000)]


def test_the_renewal_outlook_follows_the_revision(runs):
    # 2024 to 2026 saved 300, 300 and 200 a head, and the agreement of 2026 runs to 2030.
    rows = json.loads(mssp("renewal", "a1", "--out", runs[1], "--json"))
    assert [(row["agreement_start"][:4], row["years_forecast"]) for row in rows] == [
        ("2027", 0),
        ("2028", 1),
        ("2029", 2),
        ("2030", 3),
        ("2031", 3),
    ]
    assert (rows[0]["average_per_capita_savings"], rows[0]["adjustment"], rows[0]["cap"]) == (
        266.67,
        133.33,
        500,
    )
    printed = mssp("renewal", "A1", "--out", runs[1])
    assert "$133" in printed and "Proration is assumed to be 1" in printed
    assert "No renewal for A9. That ACO has no result." in mssp("renewal", "A9", "--out", runs[1], status=1)
