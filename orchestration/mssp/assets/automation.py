"""The reconcile job, with the yearly schedule and the delivery sensor that launch it."""

import os
from pathlib import Path

import dagster as dg
import polars as pl

from mssp.assets.common import ONLY_WHAT_WAS_BUILT, YEARS, year_range
from mssp.assets.folders import Folders, not_in_input
from mssp.errors import MsspError
from mssp.formulas.engine import Plan
from mssp.formulas.prior_savings.prior_years import years_linked_to
from mssp.pipeline.request import Request
from mssp.readers.files.digests import Digest, Digests
from mssp.readers.files.discovery import discover
from mssp.readers.files.walk import stamp_of, walk
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules

# Run-out closes on March 31, and its last delivery comes in April.
_AFTER_RUN_OUT = "0 6 1 5 *"
_NO_INPUT = "The input folder does not exist yet."

reconcile = dg.define_asset_job(
    "reconcile", description="Every asset, from the input folder to the output.", run_tags=ONLY_WHAT_WAS_BUILT
)


def _unhashed(paths: list[Path]) -> Digests:
    """A tick must be short, and deliveries are large. So each file's stamp takes the place of its hash."""
    digests = Digests(())
    for path in paths:
        file = digests.files[path] = Digest(path, {}, lambda: None)
        file.known = file.key
    return digests


def _planned_years(request: Request) -> pl.DataFrame | None:
    """None where the tables cannot be read. The run that follows then fails with the cause."""
    skip = [request.workspace.out]
    try:
        inputs = read_folder(discover(request.input, skip=skip, digests=_unhashed(walk(request.input, skip))))
        return None if inputs.problems else Plan(with_rules(inputs.tables)).years.table
    except MsspError:
        return None


@dg.schedule(
    job=reconcile,
    cron_schedule=os.environ.get("MSSP_SCHEDULE", _AFTER_RUN_OUT),
    execution_timezone="America/New_York",
)
def after_run_out(context: dg.ScheduleEvaluationContext, folders: Folders) -> dg.RunRequest | dg.SkipReason:
    """Once run-out has closed, backfill the year just ended with every year that it needs or affects."""
    request, ended = folders.request(), context.scheduled_execution_time.year - 1
    if not request.input.exists():
        return dg.SkipReason(_NO_INPUT)
    planned = _planned_years(request)
    if planned is not None and ended not in (
        reconciled := set(planned.filter("reconciled")["performance_year"])
    ):
        return dg.SkipReason(not_in_input([ended], reconciled))
    years = {ended} if planned is None else years_linked_to(ended, planned)
    return dg.RunRequest(tags=year_range(min(years), max(years)))


@dg.sensor(job=reconcile, minimum_interval_seconds=int(os.environ.get("MSSP_SENSOR_SECONDS", "60")))
def new_deliveries(context: dg.SensorEvaluationContext, folders: Folders) -> dg.RunRequest | dg.SkipReason:
    """Run when the input folder has changed and has then held still for a tick, so that no download is cut."""
    request = folders.request()
    if not request.input.exists():
        return dg.SkipReason(_NO_INPUT)
    try:
        state = stamp_of(request.input, [request.workspace.out])
    except MsspError as error:
        return dg.SkipReason(str(error))
    if context.cursor == f"run {state}":
        return dg.SkipReason("Nothing new.")
    if context.cursor != f"seen {state}":
        context.update_cursor(f"seen {state}")
        return dg.SkipReason("The input has changed. Waiting a tick for it to settle.")
    context.update_cursor(f"run {state}")
    planned = _planned_years(request)
    years = [] if planned is None else planned["performance_year"].to_list()
    years = years or [int(key) for key in YEARS.get_partition_keys()]
    return dg.RunRequest(tags=year_range(min(years), max(years)))
