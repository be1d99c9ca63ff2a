"""The worked examples, whose expected tables come from a separate implementation, and CMS's results."""

import polars as pl
import pytest

from mssp import read_table, reconcile
from support.cms_files import zipped
from support.commands import assert_matches_example, mssp


def assert_gives(example, table_named):
    files = list((example / "expected").glob("*.csv"))
    assert files
    for path in files:
        assert_matches_example(table_named(path.stem), path)


def assert_run_gives(example, input, out):
    mssp("run", input, "--out", out)
    assert_gives(example, lambda name: read_table(name, out))
    assert set(read_table("data_checks", out)["severity"]) == {"info"}
    assert set(read_table("determinations", out)["status"]) == {"estimate"}
    assert "claims_omitted" in read_table("assumptions", out)["assumption"]


def test_raw_claims_give_the_track_2_determinations(shared, tmp_path):
    example = shared / "examples" / "track2-claims"
    assert_run_gives(example, example / "input", tmp_path)


def test_messy_deliveries_in_nested_zips_give_their_determinations(shared, tmp_path):
    example = shared / "examples" / "messy-deliveries"
    assert_run_gives(example, zipped(example / "input", tmp_path / "input"), tmp_path / "out")


@pytest.mark.parametrize("name", ["quality", "benchmarks"])
def test_input_tables_give_their_scores_and_benchmarks(shared, name):
    example = shared / "examples" / name
    results = reconcile(
        {path.stem: pl.read_csv(path, infer_schema=False) for path in (example / "input").iterdir()}
    )
    assert_gives(example, results.get)


def test_a_run_on_one_results_file_prints_its_match_rate(shared, tmp_path):
    printed = mssp("run", shared / "cms-results" / "results_2021.csv", "--out", tmp_path)
    amounts = read_table("cms_comparison", tmp_path).filter(figure="amount")
    assert f"matches CMS's for {amounts['matches'].sum()} of {amounts.height} ACO-years" in printed
    # CMS billed A4627 nothing, since the COVID-19 emergency covered all of 2021.
    assert amounts.filter(aco_id="A4627")["matches"].item()
