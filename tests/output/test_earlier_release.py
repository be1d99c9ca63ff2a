"""An output folder of release d824e14 opens, and what that release documented still works on it.

The archive is what its `mssp demo` published, unchanged, less the workbook, which nothing reads back. The names
below are from its docs/commands.md.
"""

import csv
import json
import tarfile
from pathlib import Path

import polars as pl
import pytest
import typer.main
from typer.testing import CliRunner

import mssp
from mssp.cli.app import app
from mssp.output.tables import has_table, read_table
from mssp.output.workspace import Workspace
from mssp.schemas.outputs import output_names, output_table
from support.books import MILLION, agreement, totals
from support.commands import mssp as command
from support.commands import write_input

pytestmark = pytest.mark.xdist_group("earlier release")
OPTIONS = {
    "demo": "--out",
    "run": "--out --years --keep-going --memory-limit --broker",
    "init": "",
    "check": "",
    "explain": "--out --half",
    "what-if": "--out --half --json --set --all-tracks",
    "diff": "--json",
    "ui": "--out --port",
    "docs": "--out --port --no-serve",
    "worker": "--broker --count",
}


def unpack(folder):
    with tarfile.open(Path(__file__).with_name("demo_of_d824e14.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("earlier"))


def written(out, name):
    with (out / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        return reader.fieldnames, list(reader)


def printed(*args):
    result = CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_every_table_opens_and_is_still_published_with_every_column(out):
    names = [path.stem for path in out.glob("*.csv")]
    assert len(names) == 14
    for name in names:
        columns, rows = written(out, name)
        table = mssp.read_table(name, out)
        assert set(columns) <= {column.name for column in output_table(name).columns}, name
        assert table["aco_id"].to_list() == [row["aco_id"] for row in rows], name
        for column in columns:
            assert table[column].count() == sum(row[column] != "" for row in rows), (name, column)
    amounts = [float(row["amount"]) for row in written(out, "determinations")[1]]
    assert mssp.read_table("determinations", out)["amount"].to_list() == amounts


def test_a_newer_table_is_said_to_be_absent_and_never_taken_for_empty(out):
    assert not has_table("assumptions", out) and "assumptions" in output_names()
    with pytest.raises(mssp.MsspError, match="written by an earlier release"):
        mssp.read_table("assumptions", out)
    assert read_table("assumptions", out, missing_ok=True).is_empty()


def test_every_documented_command_and_option_is_still_there():
    commands = typer.main.get_command(app).commands
    for name, options in OPTIONS.items():
        known = {option for each in commands[name].params for option in (*each.opts, *each.secondary_opts)}
        assert set(options.split()) <= known, name


def test_the_documented_api_works_from_its_snapshot(out):
    result = mssp.what_if("A9103", 2024, {"spending": "-1%"}, out=out)
    assert isinstance(result, mssp.WhatIf)
    for side in (result.baseline, result.scenario):
        assert set(written(out, "determinations")[0]) <= set(side.columns)
    for side in (result.baseline_benchmark, result.scenario_benchmark):
        assert set(written(out, "benchmarks")[0]) <= set(side.columns)
    published = mssp.read_table("determinations", out).filter(aco_id="A9103", performance_year=2024)
    spent = published["total_expenditure"].item()
    assert result.scenario["total_expenditure"].item() == pytest.approx(0.99 * spent)
    assert mssp.compare_tracks("A9104", 2024, out=out)["track"].to_list() == [*"ABCDE", "ENHANCED"]
    assert mssp.diff(out, out).is_empty()


def test_the_documented_commands_work_on_it(out):
    assert "425.606(g)" in printed("explain", "A9102", 2017, "--out", out)
    answer = json.loads(printed("what-if", "A9101", 2016, "--set", "spending=-1%", "--json", "--out", out))
    assert set(written(out, "determinations")[0]) <= answer["baseline"].keys() & answer["scenario"].keys()
    assert "ENHANCED" in printed("what-if", "A9104", 2024, "--all-tracks", "--out", out)
    assert json.loads(printed("diff", out, out, "--json")) == []


def test_a_run_replaces_it_and_diff_compares_the_two(out, tmp_path):
    new = unpack(tmp_path / "out")
    years = [totals(2016, "2", 90 * MILLION, aco_id="A9101")]
    input = write_input(
        tmp_path / "input", agreements=[agreement("2016-01-01", aco_id="A9101")], performance_years=years
    )
    command("run", input, "--out", new, "--years", "2016", "--keep-going", "--memory-limit", "1GB")
    assert Workspace(new).record()["format_version"] == 1
    assert [path.name for path in (new / "report" / "statements").iterdir()] == ["A9101-2016.html"]
    moved = mssp.diff(out, new).filter(pl.col("aco_id") == "A9101", performance_year=2016)
    # By hand: $10 million x 60% x 0.98.
    assert moved["new_amount"].item() == 5_880_000
