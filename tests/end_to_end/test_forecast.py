"""Forecasts from files, through the real readers and claims models, and the two commands."""

import json
from datetime import date

import polars as pl
import pytest
from pytest import approx

from mssp import read_table
from mssp.formulas.engine import Engine, Plan
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.questions.backtest import backtest
from mssp.readers.files.discovery import discover
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.synthetic.simulation import write_simulation
from support.commands import mssp

c = pl.col


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """A simulated ACO, and its twin whose files stop on August 31 of the last year."""
    folder = tmp_path_factory.mktemp("simulation") / "input"
    write_simulation(folder, 1, people=1500)
    twin = pl.lit("TWIN").alias("aco_id")
    for path in list(folder.glob("*/*.parquet")):
        rows = pl.read_parquet(path).with_columns(twin)
        known = (
            c("load_date") <= date(2026, 8, 31)
            if "load_date" in rows
            else (c("year") < 2026) | (c("month") <= 8)
        )
        rows.filter(known).write_parquet(path.with_stem(f"twin_{path.stem}"))
    for name in ("agreements", "performance_years"):
        rows = pl.read_csv(folder / f"{name}.csv")
        unknown = (
            pl.when(c("performance_year") < 2026).then(name) for name in ("total_expenditure", "person_years")
        )
        pl.concat([rows, rows.with_columns(twin, *(unknown if "track" in rows else ()))]).write_csv(
            folder / f"{name}.csv"
        )
    pl.read_csv(folder / "national.csv").with_columns(
        aco_id=pl.when(year=2026).then(pl.lit("S0001"))
    ).write_csv(folder / "national.csv")
    return Pipeline(Request(folder, Workspace(folder.parent / "out"))).engine


def test_a_replay_sees_only_what_had_been_loaded(simulated):
    forecast = simulated.outlook.forecasts.filter(aco_id="TWIN", performance_year=2026).row(0, named=True)
    (score,) = backtest(simulated, [8], 2026).filter(performance_year=2026).to_dicts()
    actual = simulated.settlement.table.filter(aco_id="S0001", performance_year=2026)["savings_rate"].item()
    # The twin's person-years are a forecast too, and the replay's are not.
    assert score["bias"] + actual == approx(forecast["savings_rate"], abs=0.003)
    assert abs(forecast["savings_rate"] - actual) < 3 * forecast["savings_rate_sd"]
    assert (forecast["basis"], forecast["as_of"]) == ("claims", date(2026, 8, 31))


def test_the_plain_ratio_scales_the_same_months_by_earlier_years(simulated):
    lags = simulated.claims["claim_lags"].filter(c("load_month") <= 8, aco_id="S0001", period="PY")
    part = dict(lags.group_by("calendar_year").agg(c("expenditure").sum()).rows())
    years = {
        row["performance_year"]: row for row in simulated.settlement.table.filter(aco_id="S0001").to_dicts()
    }
    scaled = (
        part[2026]
        * (years[2024]["total_expenditure"] + years[2025]["total_expenditure"])
        / (part[2024] + part[2025])
    )
    error = abs(scaled - years[2026]["total_expenditure"]) / years[2026]["total_benchmark"]
    assert backtest(simulated, [8], 2026)["ratio_error"][0] == approx(error)


def test_history_alone_meets_its_targets_on_cms_results(shared):
    tables = read_folder(discover(shared / "cms-results")).tables
    score = backtest(Engine(Plan(with_rules(tables)), with_claim_totals({})), [0], 2021).row(-1, named=True)
    assert score["forecasts"] == 1245
    assert score["error"] <= 0.031
    assert 0.75 <= score["in_range"] <= 0.9


def test_the_demos_open_year_is_forecast_from_all_that_it_has(demo):
    forecast = json.loads(mssp("forecast", "a9105", "--out", demo.out, "--json"))
    determined = read_table("determinations", demo.out).filter(aco_id="A9105", performance_year=2026)
    assert (forecast["performance_year"], forecast["basis"], forecast["as_of"]) == (
        2026,
        "claims",
        "2026-08-31",
    )
    assert min(forecast[f"{source}_weight"] for source in ("claims", "reports", "history")) > 0
    assert determined.select("savings_rate", "status").row(0) == (
        approx(forecast["savings_rate"]),
        "provisional",
    )
    assert [step["month"] for step in forecast["path"]] == list(range(9))
    assert [year["performance_year"] for year in forecast["replays"]] == [2024, 2025]
    assert "regional_trend" in {row["assumption"] for row in forecast["assumptions"]}


def test_the_command_prints_the_odds_or_says_why_there_are_none(demo):
    assert "Chance of a loss" in mssp("forecast", "A9105", 2027, "--out", demo.out)
    assert "2025 is closed" in mssp("forecast", "A9105", 2025, "--out", demo.out, status=1)
    assert "no open year" in mssp("forecast", "A9101", "--out", demo.out, status=1)
