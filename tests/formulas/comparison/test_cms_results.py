"""CMS's published results are the expected values here."""

import csv
import shutil

import polars as pl
import pytest

from mssp.formulas.engine import Engine, Plan
from mssp.readers.files.discovery import discover
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals

pytestmark = pytest.mark.xdist_group("cms")
ANSWERS = {
    "earnsaveloss",
    "gensaveloss",
    "bnchmkminexp",
    "sav_rate",
    "finalsharerate",
    "finallossrate",
    "reducedss",
    "priorsavadj",
    "finaladjcat",
    "adv_pay_recoup",
    "aiprecoup",
    "aipowe",
}
# In 2013, by position: the difference, the amount earned and the amount owed.
ANSWERS_2013 = (14, 15, 16)


def engine_for(folder):
    inputs = read_folder(discover(folder))
    assert (inputs.problems, inputs.warnings) == ([], [])
    return Engine(Plan(with_rules(inputs.tables)), with_claim_totals({}))


@pytest.fixture(scope="module")
def engine(shared):
    return engine_for(shared / "cms-results")


def figures(engine, name):
    return engine.comparison.filter(figure=name).join(engine.settlement.table, on=["aco_id", "period_start"])


def test_payments_and_losses_match_but_for_unpublished_revenue(engine):
    amounts = figures(engine, "amount")
    misses = amounts.filter(~pl.col("matches"))
    assert amounts.height == engine.settlement.table.height
    assert amounts["tolerance"].max() < 2500
    assert misses.height <= amounts.height / 1500
    assert misses["cause"].str.contains("unpublished").all()
    assert amounts.filter(track="2")["matches"].all()


def test_each_recoupment_of_advance_payments_is_cms_own(engine):
    recouped = figures(engine, "advance_recouped")
    assert set(recouped["performance_year"]) == {2014, 2015, 2016, 2018, 2019, 2020, 2021, 2024}
    assert recouped["matches"].all() and figures(engine, "advance_carried_forward")["matches"].all()


def test_prior_savings_estimates_are_near_and_the_choice_of_adjustment_is_cms_own(engine):
    rows = figures(engine, "prior_savings_adjustment")
    gaps = dict(
        rows.select("aco_id", (pl.col("ours").cast(float) - pl.col("published").cast(float)).abs()).rows()
    )
    assert sum(gap <= 1 for gap in gaps.values()) >= 23
    assert sum(gap <= 10 for gap in gaps.values()) >= 39
    assert all(gaps[aco_id] <= 1 for aco_id in ("A5206", "A5304", "A5189", "A5170"))
    assert rows.filter(~pl.col("matches"))["prior_savings_is_estimate"].all()
    assert figures(engine, "applied_adjustment")["matches"].all()


@pytest.mark.parametrize("year", [2016, 2018, 2020])
def test_an_allowed_bonus_joins_our_quality_score_to_cms_own(engine, year):
    assert figures(engine, "quality_score").filter(performance_year=year)["matches"].mean() >= 0.98


def test_emptying_the_answer_columns_changes_no_result(engine, shared, tmp_path):
    for path in (shared / "cms-results").glob("*.csv"):
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        names = [name.lower() for name in header]
        # Before Met_QPS, a zero FinalShareRate is the file's only record of a failed standard.
        answers = ANSWERS if "met_qps" in names else ANSWERS - {"finalsharerate"}
        emptied = (
            ANSWERS_2013
            if "2013" in path.name
            else [place for place, name in enumerate(names) if name in answers]
        )
        with (tmp_path / path.name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [
                    header,
                    *(["" if place in emptied else cell for place, cell in enumerate(row)] for row in rows),
                ]
            )
    blind = engine_for(tmp_path)
    assert blind.comparison.filter(figure="amount").is_empty()
    assert blind.settlement.table.equals(engine.settlement.table)


def test_a_revision_moves_later_prior_savings_and_says_that_the_published_benchmark_stays(shared, tmp_path):
    for year in range(2021, 2025):
        shutil.copy(shared / "cms-results" / f"results_{year}.csv", tmp_path)
    (tmp_path / "performance_years.csv").write_text(
        "aco_id,performance_year,track,total_benchmark,total_expenditure\nA5170,2023,E,1000000000,903643000\n"
    )
    settled = engine_for(tmp_path).settlement.table
    row = settled.filter(aco_id="A5170", performance_year=2024).row(0, named=True)
    # By hand: $1,000 a head on CMS's 96,357 person-years, over three years, halved.
    assert row["prior_savings_adjustment"] == pytest.approx(1000 / 6)
    assert (row["status"], "does not follow" in row["caveats"][0]) == ("estimate", True)
    assert settled["caveats"].list.join("").str.contains("does not follow").sum() == 1
