"""What is rebuilt when the input changes, and the national population. Values are worked by hand."""

import random
import shutil
from pathlib import Path

import pytest
from polars.testing import assert_frame_equal

from mssp.warehouse import claims
from support.claim_runs import plan, write_years
from support.cms_files import assign, cclf9, claim, deliver, person, stay, write_lines, write_table

pytestmark = pytest.mark.xdist_group("rebuilds")
YEARS = {"A0001": (2020, [2020, 2021, 2022]), "A0002": (2016, [2016, 2017])}


def write_input(folder):
    write_years(folder, YEARS, thresholds=range(2017, 2023))
    for year in (2020, 2021, 2022):
        assign(folder, "A0001", [person(), person(f"ONLY{year}")], year)
        rows = [claim(month * 1.37, day=f"{year}-{month:02}-01") for month in range(1, 13)]
        deliver(folder, "A0001", rows, f"R{year % 100}.D{year % 100 + 1}0415")
    for year in (2012, 2013, 2015):
        assign(folder, "A0002", [person(), person("C", "1" * 12)], year, serves=2016)
    deliver(folder, "A0002", [stay(50_000, day="2013-01-01"), stay(1, day="2015-01-01")], "R17.D180415")
    # Person n spends 100n, before sequestration began. The dearest fifty are not assignable.
    member = {"year": 2013, "enrollment_type": "aged_non_dual"}
    people = [
        member | {"beneficiary_id": n, "month": month, "assignable": n <= 150}
        for n in range(1, 201)
        for month in range(1, 13)
    ]
    write_table(folder / "national_population.csv", people)
    spent = [claim(100 * n, day="2013-01-01", beneficiary_id=n) for n in range(1, 201)]
    write_table(folder / "national_claims.csv", spent)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("input")
    write_input(folder)
    return folder, plan(folder, tmp_path_factory.mktemp("work")).build()


@pytest.fixture
def again(first, tmp_path):
    """Copies of the input and of the caches, and a way to plan them."""
    folder = shutil.copytree(first[0], tmp_path / "input")
    for name in ("store", "cache"):
        shutil.copytree(first[1].work / name, tmp_path / name)
    return folder, lambda: plan(folder, tmp_path)


def test_thresholds_come_from_everyone_before_2017_and_from_the_assignable_after(first):
    """Of 200, the 99th percentile lies between the 198th and the 199th. Of 150, it is the 149th."""
    rows = (
        first[1]
        .collect()["truncated_expenditures"]
        .filter(calendar_year=2013, enrollment_type="aged_non_dual")
    )
    assert rows["truncation_threshold"].to_list() == [19_850, 14_900]
    assert rows["per_capita_expenditure"].to_list() == pytest.approx([19_850 * 1.013, 14_900 * 1.013])


def test_national_per_capita_spending_is_given_whole_and_truncated(first):
    """The mean of 100 to 20,000 is 10,050. Truncation takes 50 and 150 from the dearest two."""
    row = first[1].collect()["national_expenditures"].filter(population="all").row(0, named=True)
    assert row["per_capita_expenditure"] == pytest.approx(10_050 * 1.013)
    assert row["truncated_per_capita_expenditure"] == pytest.approx(10_049 * 1.013)


def test_checks_on_the_national_population_reach_the_periods_of_its_year(first):
    checks = first[1].collect()["data_quality"].filter(check_name="national_months_without_claims")
    assert checks.select("performance_year", "period").rows() == [(2016, "BY1"), (2017, "BY1")]


def test_spending_is_unknown_without_a_threshold(first):
    rows = (
        first[1]
        .collect()["truncated_expenditures"]
        .filter(calendar_year=2015, enrollment_type="aged_non_dual")
    )
    assert rows.select("paid_amount", "per_capita_expenditure").rows() == [(1, None), (1, None)]


def test_a_change_to_an_unrelated_table_parses_and_rebuilds_nothing(again):
    folder, replan = again
    path = folder / "performance_years.csv"
    header, *rows = path.read_text().splitlines()
    write_lines(path, [f"{header},quality_score", *(f"{row},0.9" for row in rows)])
    run = replan()
    assert (run.stale, run.claims.files_parsed, run.lists.files_parsed) == (set(), 0, 0)


@pytest.mark.parametrize("damage", [lambda path: path.write_bytes(b""), Path.unlink])
def test_a_damaged_result_is_stale_and_the_others_are_kept(again, damage):
    _, replan = again
    run = replan()
    unit = next(unit for unit in run.units if unit.calendar_year == 2021)
    damage(run.work / "cache" / unit.fingerprint / "truncated_expenditures.parquet")
    assert replan().stale == {("A0001", 2021)}


def test_a_change_of_identifier_rebuilds_only_the_years_that_list_the_person(again):
    folder, replan = again
    deliver(folder, "A0001", [], "Y23.D230615", cclf9=[cclf9("ONLY2021", "NEW"), cclf9("OTHER", "STRANGER")])
    assert replan().stale == {("A0001", 2021)}


def test_a_december_stay_rebuilds_the_next_year_that_its_episode_could_reach(again):
    folder, replan = again
    deliver(folder, "A0001", [stay(1, day="2020-12-31")], "Y23.D230615")
    assert replan().stale == {("A0001", 2020), ("A0001", 2021)}


def test_a_removed_file_leaves_the_store_and_its_year_is_rebuilt(again):
    folder, replan = again
    before = replan()
    next(folder.glob("*ZC5R21*")).unlink()
    run = replan()
    assert run.stale == {("A0001", 2021)}
    assert len(list(run.work.glob("store/claims/*"))) == before.claims.files_reused - 1


def test_an_overridden_rule_rebuilds_everything_with_the_nation_first(again):
    folder, replan = again
    write_table(folder / "suspect_billing_codes.csv", [{"year": 2021, "hcpcs_code": "X0001"}])
    units = replan().units
    assert [unit.aco_id for unit in units if not unit.is_cached] == [
        "national",
        *["A0001"] * 3,
        *["A0002"] * 2,
    ]


def test_one_more_delivery_rebuilds_what_it_touches_and_equals_a_full_rebuild(again, tmp_path, monkeypatch):
    """The full rebuild has its rows shuffled and goes in batches. The partial one also mends a damaged result."""
    folder, replan = again
    damaged = next(unit for unit in replan().units if unit.calendar_year == 2021)
    (tmp_path / "cache" / damaged.fingerprint / "claim_ledger.parquet").write_bytes(b"PAR1")
    deliver(folder, "A0001", [claim(5, day="2021-03-01"), claim(4.11, 1, day="2021-03-01")], "Y23.D230615")
    deliver(folder, "A0002", [claim(7, day="2013-02-01", beneficiary_id="C")], "Y18.D180615")
    run = replan()
    assert (run.stale, run.claims.files_parsed) == ({("A0001", 2021), ("A0002", 2013)}, 2)
    partial = run.build().collect()
    for path in folder.iterdir():
        lines = path.read_text().splitlines()
        kept = path.suffix == ".csv"
        write_lines(path, lines[:kept] + random.Random(1).sample(lines[kept:], len(lines) - kept))
    monkeypatch.setattr("mssp.warehouse.claims.batches._BATCH_RECORDS", 100)
    for name, table in plan(folder, tmp_path / "afresh").build().collect().items():
        assert_frame_equal(partial[name], table, check_exact=True)


def test_with_no_claims_every_table_is_typed_and_empty(tmp_path):
    write_years(tmp_path / "input", YEARS)
    tables = plan(tmp_path / "input", tmp_path).build().collect()
    assert {name: (table.height, table.schema) for name, table in tables.items()} == {
        name: (0, schema) for name, schema in claims.OUTPUTS.items()
    }
