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


def with_blank_counties(folder):
    """Four of A5's ten people live in a county at $10,500, and the list gives no county for the rest."""
    kinds = ("ESRD", "DIS", "AGDU", "AGND")
    figures = {"Per_Capita_Exp": 10_500, "Avg_Risk_Score": 1, "Person_Years": 900}
    county = {f"{figure}_{kind}": value for figure, value in figures.items() for kind in kinds}
    person = {"aco_id": "A5", "year": 2026, "enrollment_type": "aged_non_dual"}
    write_input(
        folder,
        agreements=[agreement("2026-01-01", aco_id="A5")],
        performance_years=[year(2026, "ENHANCED", "A5", lis_dual_share=0)],
        populations=populations(2026, "A5", PY={"regional_per_capita": None}),
        county_spending=[{"Year": 2026, "State_ID": 99, "County_ID": 10} | county],
        assignments=[
            person
            | {"beneficiary_id": f"P{number}", "month": month, "county": "99010" if number < 4 else None}
            for number in range(10)
            for month in range(1, 13)
        ],
    )


@pytest.fixture(scope="module")
def partly(runs, tmp_path_factory):
    """2026 alone, where A3 has no agreement and A4 no election of its MSR. The output, and what was printed."""
    root = tmp_path_factory.mktemp("partly")
    input = shutil.copytree(runs[2], root / "input")
    write_input(
        input / "more",
        agreements=[agreement("2026-01-01", aco_id="A4", msr_election=None)],
        performance_years=[
            *(totals(when, "A", 90 * M, aco_id="A3") for when in (2023, 2026)),
            year(2026, "ENHANCED", "A4", lis_dual_share=0),
        ],
        populations=populations(2026, "A4"),
    )
    with_blank_counties(input / "counties")
    return root / "out", mssp(
        "run", input, "--years", "2026", "--keep-going", "--out", root / "out", status=3
    )


def test_keeping_going_lists_what_failed(partly):
    out, printed = partly
    assert "agreements has no row for A3" in printed
    assert "agreements has no row" in mssp("explain", "A3", 2026, "--out", out, status=1)
    assert read_table("undetermined", out).select("aco_id", "performance_year").rows() == [
        ("A3", 2026),
        ("A4", 2026),
    ]


def test_a_chosen_year_uses_the_earlier_ones_and_a_benchmark_needs_no_determination(partly):
    benchmarks = read_table("benchmarks", partly[0]).select(
        "aco_id", "performance_year", "historical_benchmark"
    )
    assert benchmarks.rows() == [("A1", 2026, 10_200), ("A4", 2026, 10_000), ("A5", 2026, 10_000)]


def test_people_with_no_county_are_reported_as_left_out_of_the_region(partly):
    listed = read_table("assumptions", partly[0]).filter(aco_id="A5", assumption="regional_counties_left_out")
    assert "60.0% of person-years" in listed["message"].item()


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
