"""In Dagster, green means that something was built or checked."""

import hashlib
import json
import os
from datetime import UTC, datetime
from types import SimpleNamespace

import dagster as dg
import pytest

from mssp.assets import history
from mssp.assets.automation import after_run_out, new_deliveries
from mssp.assets.common import QUIET, year_range
from mssp.assets.folders import Folders, locked_run
from mssp.assets.graph import ASSETS
from mssp.assets.instance import dagster_home
from mssp.definitions import defs
from mssp.errors import InputError
from mssp.output.workspace import Workspace
from mssp.pipeline import journal
from mssp.pipeline.direct import run_steps
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from support.books import MILLION as M
from support.books import agreement, totals
from support.commands import write_input

pytestmark = pytest.mark.xdist_group("definitions")
# Invented, and of no form that a reader could tell from an ACO's.
PEOPLE = ("PERSON77", "A7777")


def write(folder, spent=90 * M):
    """2016 and 2018, and no claims."""
    years = [totals(2016, "2", spent), totals(2018, "2", 95 * M)]
    return write_input(folder, agreements=[agreement("2016-01-01")], performance_years=years)


@pytest.fixture
def folders(tmp_path):
    return Folders(input=str(write(tmp_path / "input")), out=str(tmp_path / "out"))


def backfill(folders, first, last):
    """As far as the determinations, which needs no dbt."""
    return dg.materialize(
        ASSETS,
        selection=dg.AssetSelection.assets("determinations").upstream(),
        resources={"folders": folders, "run": locked_run, "io_manager": dg.mem_io_manager},
        tags=year_range(first, last),
        run_config=QUIET,
        raise_on_error=False,
    )


def test_a_run_for_a_year_that_is_not_in_the_input_fails_and_marks_nothing(folders):
    result = backfill(folders, 2020, 2020)
    assert not result.get_asset_materialization_events() and not result.get_asset_check_evaluations()
    assert "no performance year 2020. It has 2016, 2018." in str(
        result.get_step_failure_events()[0].step_failure_data.error
    )


def test_a_backfill_gives_no_figure_for_such_a_year_and_passes_no_check_that_never_ran(folders):
    result = backfill(folders, 2016, 2018)
    years = {
        event.partition: event.materialization.metadata
        for event in result.get_asset_materialization_events()
        if event.asset_key == dg.AssetKey("determinations")
    }
    # By hand: $10 million x 60% x 0.98.
    assert years["2016"]["amount"].value == 5_880_000 and list(years["2017"]) == ["not_built"]
    checks = {check.check_name: check for check in result.get_asset_check_evaluations()}
    assert "truncated_expenditures_key" not in checks
    assert not checks["every_year_is_determined"].passed
    assert checks["every_year_is_determined"].metadata["not_in_the_input"].value == "2017"


def tick(folders, year):
    context = dg.build_schedule_context(scheduled_execution_time=datetime(year, 5, 1, tzinfo=UTC))
    return after_run_out(context, folders=folders)


def test_the_schedule_skips_a_year_that_is_not_in_the_input_and_says_so(folders):
    assert "no performance year 2017" in tick(folders, 2018).skip_message
    assert tick(folders, 2019).tags == year_range(2018, 2018)


def test_the_sensor_sees_an_edit_that_keeps_size_and_time_and_hashes_no_file(folders, tmp_path, monkeypatch):
    cursors, table = [None], tmp_path / "input" / "performance_years.csv"
    hashed, sha256 = [], hashlib.sha256

    def spying(data=b""):
        hashed.append(data)
        return SimpleNamespace(update=hashed.append, hexdigest=sha256(data).hexdigest)

    def launches():
        for _ in range(3):
            context = dg.build_sensor_context(
                cursor=cursors[-1], resources={"folders": folders}, definitions=defs
            )
            result = new_deliveries.evaluate_tick(context)
            cursors.append(result.cursor)
            yield bool(result.run_requests)

    monkeypatch.setattr(hashlib, "sha256", spying)
    assert list(launches()) == [False, True, False]
    before = table.stat()
    table.write_bytes(table.read_bytes().replace(b"95000000", b"94000000"))
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert list(launches()) == [False, True, False]
    assert hashed and not any(b"aco_id" in bytes(data) for data in hashed)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A command-line run whose list has two columns the wrong way round, then one that fails."""
    root = tmp_path_factory.mktemp("recorded")
    input, workspace = write(root / "input"), Workspace(root / "out")
    month = {"beneficiary_id": "A1", "year": 2016, "month": 1, "enrollment_type": "esrd"}
    write_input(input, assignments=[{"aco_id": person} | month for person in PEOPLE])
    with workspace.locked(pytest.fail):
        run_steps(Pipeline(Request(input, workspace)), "mssp run")
        with pytest.raises(InputError):
            run_steps(Pipeline(Request(write(input, "9O"), workspace)), "mssp run")
    (workspace.work / "journal" / "000002.json").write_text("{cut")
    journalled, ended = b"".join(path.read_bytes() for path in journal.waiting(workspace)), datetime.now(UTC)
    assert history.record_waiting(workspace) == [] and journal.waiting(workspace) == []
    with history.opened(workspace) as instance:
        failed, good = instance.get_run_records()
        yield SimpleNamespace(**locals())


def test_command_line_runs_are_in_the_history_at_their_own_times_with_only_what_they_did(recorded):
    instance, good, failed = recorded.instance, recorded.good, recorded.failed
    assert (good.dagster_run.status.value, failed.dagster_run.status.value) == ("SUCCESS", "FAILURE")
    assert good.start_time < good.end_time <= failed.start_time < recorded.ended.timestamp()
    assert good.dagster_run.job_name == defs.resolve_job_def("reconcile").name
    for asset in ("determinations", "marts/determinations", "published_output"):
        assert instance.get_materialized_partitions(dg.AssetKey.from_user_string(asset)) == {"2016", "2018"}
    assert not instance.get_materialized_partitions(dg.AssetKey("net_claims"))
    steps = {
        step.step_key: step.status.value for step in instance.get_run_step_stats(failed.dagster_run.run_id)
    }
    assert steps["input_tables"] == "FAILURE" and "published_output" not in steps


def test_a_partition_has_its_amount_as_a_number_and_a_link_to_its_statement(recorded):
    wanted = dg.AssetRecordsFilter(dg.AssetKey("determinations"), asset_partitions=["2018"])
    (record,) = recorded.instance.fetch_materializations(wanted, limit=5).records
    figures = record.asset_materialization.metadata
    # By hand: $5 million x 60% x 0.98.
    assert figures["amount"] == dg.MetadataValue.float(2_940_000.0)
    assert figures["preview"].schema.columns[0].name == "amount"
    page = figures["statement A1-2018"].value.split("/", 3)[3]
    assert (recorded.workspace.out / "report" / page).is_file()


def test_no_cell_of_a_table_about_beneficiaries_is_in_a_warning_the_output_or_dagster(recorded):
    out = recorded.workspace.out
    record = json.loads((out / "run.json").read_bytes())
    assert any(line.startswith("assignments.csv: some rows have an aco_id") for line in record["warnings"])
    published = [path.read_bytes() for path in out.rglob("*") if path.is_file() and ".work" not in path.parts]
    events = repr(recorded.instance.all_logs(recorded.good.dagster_run.run_id)).encode()
    assert b"(unknown ACO)" in events
    for text in (events, recorded.journalled, *published):
        assert not any(person.encode() in text for person in PEOPLE)


def test_the_users_own_instance_keeps_the_history_with_telemetry_off(tmp_path, monkeypatch):
    own = tmp_path / "own"
    own.mkdir()
    (own / "dagster.yaml").write_text("telemetry: {enabled: true}\nrun_retries: {max_retries: 2}\n")
    monkeypatch.setenv("DAGSTER_HOME", str(own))
    with dg.DagsterInstance.from_config(str(dagster_home(Workspace(tmp_path / "out")))) as ours:
        assert (ours.telemetry_enabled, ours.run_retries_max_retries) == (False, 2)
        ours.add_run(dg.DagsterRun("reconcile"))
    with dg.DagsterInstance.from_config(str(own)) as theirs:
        assert theirs.get_runs_count() == 1


def test_a_run_that_was_stopped_with_its_server_holds_up_no_other(recorded):
    run = recorded.instance.add_run(dg.DagsterRun("reconcile", status=dg.DagsterRunStatus.STARTED))
    history.cancel_abandoned(recorded.workspace)
    assert recorded.instance.get_run_by_id(run.run_id).status == dg.DagsterRunStatus.CANCELED
