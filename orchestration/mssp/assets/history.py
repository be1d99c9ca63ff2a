"""Entering command-line runs in Dagster's history, from their journal.

The job is executed in memory, with each step giving the account that the command wrote of it. Its events are then
copied to the instance, dated when the command took the step. A step that the command did not take is left out.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import dagster as dg
from dagster_shared.record import replace
from filelock import FileLock
from sqlalchemy.exc import DatabaseError

from mssp.assets.automation import reconcile
from mssp.assets.common import QUIET, Context, year_range
from mssp.assets.graph import ASSETS
from mssp.assets.instance import dagster_home, own_home
from mssp.errors import MsspError
from mssp.output.workspace import Workspace
from mssp.pipeline import journal
from mssp.pipeline.accounts import Account

_Kind = dg.DagsterEventType
_STARTS = (_Kind.RUN_START, _Kind.STEP_START)
_KEPT = (
    *_STARTS,
    *(_Kind.RUN_SUCCESS, _Kind.RUN_FAILURE, _Kind.STEP_SUCCESS, _Kind.STEP_FAILURE),
    *(_Kind.ASSET_MATERIALIZATION, _Kind.ASSET_CHECK_EVALUATION),
)
_UNFINISHED = (dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING)
_WARNING = 30


@dataclass
class _Journalled:
    workspace: Workspace
    entry: journal.Entry

    def take(self, name: str, context: Context) -> Account:
        return self.entry.accounts.get(name, Account())


@contextmanager
def opened(workspace: Workspace) -> Iterator[dg.DagsterInstance]:
    home = dagster_home(workspace)
    try:
        with dg.DagsterInstance.from_config(str(home)) as instance:
            yield instance
    except (DatabaseError, sqlite3.DatabaseError):
        raise MsspError(
            f"{own_home() or home}: Dagster's history cannot be used. If it is damaged, delete this folder."
        ) from None


def record_waiting(workspace: Workspace, most: int | None = None) -> list[str]:
    """Returns a warning for each run that Dagster would not take. One such must not keep the UI from starting."""
    warnings = []
    with FileLock(workspace.work / "journal.lock"), opened(workspace) as instance:
        for entry in journal.take(workspace, most):
            try:
                _record(entry, workspace, instance)
            except Exception as error:
                warnings.append(
                    f"A run of `{entry.command}` is not in Dagster's history ({type(error).__name__})."
                )
    return warnings


def cancel_abandoned(workspace: Workspace) -> None:
    """A run that was stopped with its server still counts as running, and would hold up the queue for ever."""
    if not own_home() and workspace.holder() is None:
        with opened(workspace) as instance:
            for run in instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED)):
                instance.report_run_canceled(run, "It was stopped before it ended.")


def _record(entry: journal.Entry, workspace: Workspace, instance: dg.DagsterInstance) -> None:
    accounts = entry.accounts.values()
    began, ended = min(each.began for each in accounts), max(each.ended for each in accounts)
    years = [int(year) for account in accounts for built in account.built for year in built.years]
    years = years or [datetime.fromtimestamp(began, UTC).year]
    steps = dg.ResourceDefinition.hardcoded_resource(_Journalled(workspace, entry))
    job = dg.Definitions(ASSETS, jobs=[reconcile], resources={"run": steps, "io_manager": dg.mem_io_manager})
    tags = {"mssp/command": entry.command, **year_range(min(years), max(years))}
    with dg.DagsterInstance.ephemeral(settings={"python_logs": {"python_log_level": "INFO"}}) as memory:
        result = job.resolve_job_def(reconcile.name).execute_in_process(
            QUIET, memory, raise_on_error=False, run_id=entry.run_id, tags=tags
        )
        run, storage = result.dagster_run, instance.run_storage
        # An earlier attempt was cut short.
        if instance.has_run(run.run_id):
            instance.delete_run(run.run_id)
        for snapshot_id in (run.job_snapshot_id, run.execution_plan_snapshot_id):
            if snapshot_id and not storage.has_snapshot(snapshot_id):
                is_job = snapshot_id == run.job_snapshot_id
                get = memory.get_job_snapshot if is_job else memory.get_execution_plan_snapshot
                storage.add_snapshot(get(snapshot_id))
        storage.add_historical_run(
            run.with_status(dg.DagsterRunStatus.NOT_STARTED), datetime.fromtimestamp(began, UTC)
        )
        for event in memory.all_logs(run.run_id):
            account = (
                entry.accounts.get(event.step_key) if event.step_key else Account(began=began, ended=ended)
            )
            kind = event.dagster_event_type
            if account and (kind in _KEPT if kind else event.level == _WARNING):
                dated = event._replace(timestamp=account.began if kind in _STARTS else account.ended)
                instance.handle_new_event(_mended(dated, account, instance))


def _mended(event: dg.EventLogEntry, account: Account, instance: dg.DagsterInstance) -> dg.EventLogEntry:
    """Without what is true only of the execution in memory."""
    if not (told := event.dagster_event):
        return event
    # Its type follows from the kind of event.
    data: Any = told.event_specific_data
    if told.event_type == _Kind.STEP_SUCCESS:
        seconds = account.ended - account.began
        told = told._replace(
            event_specific_data=data._replace(duration_ms=1000 * seconds),
            message=f'Finished execution of step "{told.step_key}" in {seconds:.2f}s.',
        )
    elif told.event_type == _Kind.ASSET_CHECK_EVALUATION and (target := data.target_materialization_data):
        (latest,) = instance.fetch_materializations(data.asset_key, limit=1).records
        target = replace(target, storage_id=latest.storage_id, timestamp=latest.timestamp)
        told = told._replace(event_specific_data=replace(data, target_materialization_data=target))
    return event._replace(dagster_event=told)
