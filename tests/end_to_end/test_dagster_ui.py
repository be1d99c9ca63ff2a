"""`mssp ui` in a real browser, with its real daemon. The tests share one server, and run in order."""

import json
import os
import shutil
import signal
import subprocess
import urllib.request
from datetime import date
from types import SimpleNamespace

import psutil
import pytest

from mssp import read_table
from mssp.synthetic import people
from mssp.synthetic.deliveries import write_deliveries
from mssp.warehouse.builds import nodes_of
from mssp.warehouse.project import run_results
from support.books import MILLION as M
from support.books import acpt, agreement, national, populations, totals, year
from support.commands import MSSP, free_port, is_alive, mssp, result_files, started, until, write_input

pytestmark = pytest.mark.xdist_group("ui")
FINISHED = ("SUCCESS", "FAILURE", "CANCELED")
LAST_YEAR = date.today().year - 1
SELECTOR = 'repositoryLocationName: "mssp.definitions", repositoryName: "__repository__"'


def write(folder, spent_in_2022, **last_year):
    """A renewal in 2024 takes prior savings from 2022 and 2023, and runs to the year just ended.

    Another ACO has claims for 2022.
    """
    cohort = people.Cohort("A1001", 60, 6, {2022: 1})
    if not folder.exists():
        write_deliveries(folder, cohort, 2022, monthly=False, zipped=False)
        people.write_assignment_list(folder, cohort, 2022, 2022)
    later = range(2024, LAST_YEAR + 1)
    earlier = [totals(2022, "ENHANCED", spent_in_2022), totals(2023, "ENHANCED", 94 * M)]
    earlier.append(year(2022, "A", "A1001", total_benchmark=M))
    return write_input(
        folder,
        agreements=[
            agreement("2022-01-01"),
            agreement("2024-01-01", "renewal"),
            agreement("2022-01-01", aco_id="A1001"),
        ],
        performance_years=[*earlier, *(year(when, "ENHANCED", **last_year) for when in later)],
        populations=[row for when in later for row in populations(when)],
        national=[row | {"truncation_threshold": 100_000} for row in national()],
        acpt=acpt(),
    )


class Server(SimpleNamespace):
    def ask(self, query):
        request = urllib.request.Request(
            f"{self.url}/graphql", json.dumps({"query": query}).encode(), {"Content-Type": "application/json"}
        )
        with urllib.request.urlopen(request) as response:
            return json.load(response)["data"]

    def runs(self):
        """Newest first."""
        runs = self.ask("{runsOrError {... on Runs {results {status tags {key value}}}}}")["runsOrError"][
            "results"
        ]
        return [
            {"status": run["status"]}
            | {tag["key"].removeprefix("dagster/"): tag["value"] for tag in run["tags"]}
            for run in runs
        ]

    def finished(self, tag, after=0):
        """The next run with this tag after the first `after`, once it has finished."""

        def following():
            later = [run for run in reversed(self.runs()) if tag in run][after:]
            return later and later[0]["status"] in FINISHED and later[0]

        return until(following, seconds=300, every=1)

    def backfill(self, tab, years):
        before = len([run for run in self.runs() if "backfill" in run])
        tab.goto(self.address)
        tab.get_by_role("button", name="Materialize all").click()
        tab.get_by_placeholder("ex: 2013").fill(years)
        tab.keyboard.press("Enter")
        with tab.expect_response(
            lambda response: "launchPartitionBackfill" in (response.request.post_data or "")
        ):
            tab.get_by_role("button", name="Launch backfill").click()
        tab.goto("about:blank")
        return self.finished("backfill", before)


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    root, port = tmp_path_factory.mktemp("ui"), free_port()
    server = Server(url=f"http://127.0.0.1:{port}", input=write(root / "input", 94 * M), out=root / "out")
    env = {"MSSP_SCHEDULE": "* * * * *", "MSSP_SENSOR_SECONDS": "2"}
    mssp("run", server.input, "--out", server.out)
    command = (MSSP, "ui", server.input, "--out", server.out, "--port", port)
    with started(*command, env=env, stdout=subprocess.PIPE) as server.process:
        server.address = next(
            word for line in server.process.stdout for word in line.split() if "http" in word
        )
        until(lambda: server.ask("{assetNodes {id}}")["assetNodes"], seconds=400, every=1)
        yield server


def years_of(run):
    return run["status"], int(run["asset_partition_range_start"]), int(run["asset_partition_range_end"])


def test_the_browser_sees_the_command_line_run_and_goes_from_a_partition_to_its_statement(ui, tab):
    assert ui.finished("mssp/command")["status"] == "SUCCESS"
    requests = []
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(f"{ui.url}/runs")
    tab.get_by_text("mssp run").wait_for()
    tab.goto(f"{ui.url}/assets/determinations?view=partitions&partition=2023")
    with tab.expect_popup() as opened:
        tab.get_by_role("link", name="statements/A1-2023.html").click()
    # By hand: $6 million x 75% x 0.98.
    opened.value.get_by_text("$4,410,000").first.wait_for()
    assert all(url.startswith((ui.url, "data:", "blob:")) for url in requests)


def test_a_backfill_from_the_browser_is_one_run_and_with_dbt_publishes_what_the_command_did(ui, tab):
    by_command = result_files(ui.out)
    shutil.rmtree(ui.out / ".work" / "units")
    assert years_of(ui.backfill(tab, "[2021...2024]")) == ("SUCCESS", 2021, 2024)
    assert len(ui.runs()) == 2
    assert result_files(ui.out) == by_command
    for tag in ("claims", "marts"):
        ran = run_results(ui.out / ".work" / tag / "dbt_project")
        assert {row["unique_id"] for row in ran} == {node["unique_id"] for node in nodes_of(tag)}


def test_a_backfill_stops_at_a_failed_year_and_keeps_the_last_output(ui, tab):
    before = result_files(ui.out)
    write(ui.input, None)
    assert years_of(ui.backfill(tab, "[2022...2024]")) == ("FAILURE", 2022, 2024)
    assert result_files(ui.out) == before


def test_the_sensor_picks_up_a_revision_and_the_schedule_backfills_the_years_linked_to_the_last(ui):
    write(ui.input, 88 * M)
    ui.ask(
        f'mutation {{startSensor(sensorSelector: {{{SELECTOR}, sensorName: "new_deliveries"}}) {{__typename}}}}'
    )
    ui.ask(
        f'mutation {{startSchedule(scheduleSelector: {{{SELECTOR}, scheduleName: "after_run_out"}}) {{__typename}}}}'
    )
    assert years_of(ui.finished("sensor_name")) == ("SUCCESS", 2022, LAST_YEAR)
    # By hand: (0 + 1,200 + 600) / 3 / 2.
    assert set(read_table("prior_savings", ui.out)["adjustment"]) == {300}
    assert years_of(ui.finished("schedule_name")) == ("SUCCESS", 2021, LAST_YEAR)
    assert len([run for run in ui.runs() if "sensor_name" in run]) == 1


def test_ctrl_c_ends_the_server_and_all_that_it_started(ui):
    family = psutil.Process(ui.process.pid).children(recursive=True)
    os.kill(ui.process.pid, signal.SIGINT)
    assert ui.process.wait(60) == 130
    until(lambda: not any(map(is_alive, family)), seconds=10)
