"""One run of the demo, and what can be asked of its output."""

import hashlib
import json
import re
import shutil
import subprocess
import sys

import duckdb
import polars as pl
import pytest

import mssp as ledger
from support.commands import mssp

pytestmark = pytest.mark.xdist_group("demo")
# How the demo's invented MBIs look.
MBI = re.compile(rb"[12]S0\d{8}")


def table(demo, name):
    return ledger.read_table(name, demo.out)


def test_the_demo_has_savings_losses_truncation_and_measured_quality(demo):
    assert {"shared_savings", "shared_losses"} <= set(table(demo, "determinations")["outcome"])
    # Claims alone give an estimate, CMS's settlement a final result, and the open year a provisional one.
    year = pl.col("performance_year")
    assert set(
        table(demo, "determinations").select("status", is_open=year == 2026, reported=year > 2018).rows()
    ) == {
        ("estimate", False, False),
        ("final", False, True),
        ("provisional", True, True),
    }
    assert table(demo, "expenditures")["truncated_amount"].sum() > 0
    scores = table(demo, "quality_scores").filter((year <= 2018) | (year == 2026))
    assert scores["quality_score"].equals(scores["computed_quality_score"], check_names=False)
    assert table(demo, "quality_points")["points_lost"].sum() > 0


def test_its_modern_acos_have_no_typed_rows_and_each_line_of_their_reports_agrees(demo):
    assert set(pl.read_csv((demo.input / "agreements.csv").read_bytes())["aco_id"]) == {"A9101", "A9102"}
    lines = table(demo, "cms_comparison")
    assert set(lines["aco_id"]) == {"A9103", "A9104", "A9105"} and lines["matches"].all()
    spending = table(demo, "worksheet").filter(aco_id="A9104", step="per_capita_expenditure[PY]")
    assert spending["source"][0].endswith("xlsx, sheet Table 3 - Shared Savings Losses, cell B9")


def test_its_renewal_takes_half_the_average_of_savings_that_the_pipeline_computed(demo):
    # 425.658: 2021 is before the first agreement, so it counts as zero.
    earlier = table(demo, "determinations").filter(pl.col("performance_year") < 2024, aco_id="A9103")
    expected = (earlier["savings"] / earlier["person_years"]).sum() / 3 / 2
    renewal = table(demo, "benchmarks").row(
        by_predicate=(pl.col("aco_id") == "A9103") & (pl.col("performance_year") == 2024), named=True
    )
    assert (renewal["applied_adjustment"], renewal["prior_savings_adjustment"]) == (
        "prior_savings",
        pytest.approx(expected, abs=0.01),
    )


def test_the_run_prints_progress_and_results_without_log_noise(demo):
    assert "Parsing claims" in demo.printed and "A9103" in demo.printed
    assert not re.search("DEBUG|dagster|dbt(?! project)|Warning", demo.printed)


def test_every_step_has_a_value_a_formula_a_citation_and_an_origin(demo):
    steps = table(demo, "worksheet")
    assert steps.select("value", "unit", "formula", "citation").null_count().sum_horizontal().item() == 0
    assert set(steps["origin"]) == {"computed", "supplied", "rule"}
    assert not steps.select("aco_id", "period_start", "step", "enrollment_type").is_duplicated().any()
    amounts = steps.filter(step="amount")["value"].cast(float)
    assert amounts.to_list() == table(demo, "determinations")["amount"].to_list()


def test_the_warehouse_has_every_table_and_each_starts_with_its_key(demo):
    others = {"renewals": ["aco_id", "agreement_start"], "forecast_totals": ["performance_year", "acos"]}
    with duckdb.connect(demo.out / "warehouse.duckdb", read_only=True) as warehouse:
        for path in demo.out.glob("*.csv"):
            rows = warehouse.table(path.stem)
            assert rows.columns[:2] == others.get(path.stem, ["aco_id", "performance_year"])
            assert (len(rows), rows.columns) == (len(csv := table(demo, path.stem)), csv.columns)
        assert (
            warehouse.sql("select tags['storage_version'] from duckdb_databases() where path is not null")
            .fetchall()[0][0]
            .startswith("v1.0")
        )


def test_the_output_is_private_stamped_and_records_its_input(demo):
    assert not any(path.stat().st_mode & 0o077 for path in (demo.out, *demo.out.iterdir()))
    assert json.loads((demo.out / "mssp-format.json").read_text()) == {"format_version": 1}
    record = json.loads((demo.out / "run.json").read_text())
    hashes = {file["name"]: file["sha256"] for file in record["input_files"]}
    assert hashes["national.csv"] == hashlib.sha256((demo.input / "national.csv").read_bytes()).hexdigest()
    assert record["product_version"] and record["rules_version"]


def test_no_beneficiary_is_named_in_a_result_or_a_log(demo):
    assert MBI.search(next((demo.input / "alr").iterdir()).read_bytes())
    published = json.loads((demo.out / "run.json").read_text())["published"]
    paths = [path for name in published for path in (demo.out / name, *(demo.out / name).rglob("*"))]
    for path in (*paths, *demo.out.rglob("*.log")):
        assert path.is_dir() or not MBI.search(path.read_bytes()), path


def loads_dagster_or_dbt(*args):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "mssp", *map(str, args)],
        capture_output=True,
        text=True,
        check=True,
    )
    return bool(re.search(r"\| +(dagster|dbt)\b", done.stderr))


def test_light_commands_and_an_unchanged_run_load_neither_dagster_nor_dbt(demo):
    assert not loads_dagster_or_dbt("--help")
    assert not loads_dagster_or_dbt("what-if", "A9101", 2016, "--set", "spending=1%", "--out", demo.out)
    assert not loads_dagster_or_dbt("demo", "--out", demo.out)


def test_explain_prints_the_cited_steps(demo):
    printed = mssp("explain", "a9102", 2017, "--out", demo.out)
    assert re.search(r"benchmark_limit_rate +7\.5000%", printed) and "[425.606(g)]" in printed
    assert "It has 2016, 2017, 2018" in mssp("explain", "A9102", 2020, "--out", demo.out, status=1)


def test_what_if_starts_from_the_published_row_and_moves_as_worked_by_hand(demo):
    answer = json.loads(
        mssp(
            "what-if",
            "A9101",
            2016,
            "--set",
            "quality_score=50%",
            "spending=-1%",
            "--json",
            "--out",
            demo.out,
        )
    )
    baseline, scenario = answer["baseline"], answer["scenario"]
    assert baseline == json.loads(table(demo, "determinations").head(1).write_json())[0]
    savings = baseline["total_benchmark"] - 0.99 * baseline["total_expenditure"]
    assert scenario["amount"] == pytest.approx(savings * 0.6 * 0.5 * 0.98, abs=0.02)


def test_what_if_changes_a_rule_an_election_and_risk_scores(demo):
    def moved(aco_id, year, **changes):
        return ledger.what_if(aco_id, year, changes, out=demo.out)

    share = moved("A9103", 2024, prior_savings_share="75%")
    before, after = (
        side["prior_savings_adjustment"].item()
        for side in (share.baseline_benchmark, share.scenario_benchmark)
    )
    assert after == pytest.approx(1.5 * before)
    # 2,000 beneficiaries have a variable MSR near 6.85%, which these savings do not reach.
    assert moved("A9101", 2016, msr_election="variable").scenario["amount"].item() == 0
    risk = moved("A9103", 2022, risk_scores="-2%")
    assert risk.scenario["total_benchmark"].item() == pytest.approx(
        0.98 * risk.baseline["total_benchmark"].item()
    )


def test_what_if_compares_the_tracks_open_that_year(demo):
    rows = ledger.compare_tracks("A9104", 2024, out=demo.out)
    amounts = dict(rows.select("track", "amount").rows())
    # The limits of 2% and 4% of $30 million of revenue bind for Levels C and D.
    assert list(amounts) == ["A", "B", "C", "D", "E", "ENHANCED"]
    assert [amounts[level] for level in "ABCD"] == pytest.approx([0, 0, -600_000, -1_200_000])


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("trak=E", "Did you mean track"),
        ("track=F", "is not one of"),
        ("quality_score=90", "% sign"),
        ("track", "NAME=VALUE"),
        ("track=A", "was not open"),
    ],
)
def test_a_bad_what_if_is_explained(demo, setting, named):
    assert named in mssp("what-if", "A9101", 2016, "--set", setting, "--out", demo.out, status=1)


def test_an_output_from_a_newer_format_is_refused(demo, tmp_path):
    shutil.copy(demo.out / "run.json", tmp_path)
    (tmp_path / "mssp-format.json").write_text('{"format_version": 2}')
    assert "newer mssp-ledger" in mssp("explain", "A9101", 2016, "--out", tmp_path, status=1)
