"""The reconcile job, with the yearly schedule and the delivery sensor that launch it."""

import hashlib
import os

import dagster as dg
import polars as pl

from mssp.assets.common import YEARS, year_range
from mssp.assets.folders import Folders
from mssp.errors import MsspError
from mssp.formulas.engine import Plan
from mssp.formulas.prior_savings.prior_years import years_linked_to
from mssp.readers.files.discovery import discover
from mssp.readers.files.walk import walk
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules

# Run-out closes on March 31, and its last delivery comes in April.
_AFTER_RUN_OUT = "0 6 1 5 *"

reconcile = dg.define_asset_job("reconcile", description="Every asset, from the input folder to the output.")


def _planned_years(folders: Folders) -> pl.DataFrame | None:
    """None where the tables cannot be read. The run that follows then fails with the cause."""
    request = folders.request()
    try:
        inputs = read_folder(discover(request.input, skip=[request.workspace.out], digests=request.digests))
    except MsspError:
        return None
    return None if inputs.problems else Plan(with_rules(inputs.tables)).years.table


@dg.schedule(
    job=reconcile,
    cron_schedule=os.environ.get("MSSP_SCHEDULE", _AFTER_RUN_OUT),
    execution_timezone="America/New_York",
)
def after_run_out(context: dg.ScheduleEvaluationContext, folders: Folders) -> dg.RunRequest:
    """Once run-out has closed, backfill the year just ended with every year that it needs or affects."""
    ended = context.scheduled_execution_time.year - 1
    planned = _planned_years(folders)
    years = {ended} if planned is None else years_linked_to(ended, planned)
    return dg.RunRequest(tags=year_range(min(years), max(years)))


@dg.sensor(job=reconcile, minimum_interval_seconds=int(os.environ.get("MSSP_SENSOR_SECONDS", "60")))
def new_deliveries(context: dg.SensorEvaluationContext, folders: Folders) -> dg.RunRequest | dg.SkipReason:
    """Run when the input folder has changed and has then held still for a tick, so that no download is cut."""
    request = folders.request()
    if not request.input.exists():
        return dg.SkipReason("The input folder does not exist yet.")
    stamps = [
        (path, (status := path.stat()).st_size, status.st_mtime_ns)
        for path in walk(request.input, [request.workspace.out])
    ]
    state = hashlib.sha256(repr(stamps).encode()).hexdigest()
    if context.cursor == f"run {state}":
        return dg.SkipReason("Nothing new.")
    if context.cursor != f"seen {state}":
        context.update_cursor(f"seen {state}")
        return dg.SkipReason("The input has changed. Waiting a tick for it to settle.")
    context.update_cursor(f"run {state}")
    planned = _planned_years(folders)
    years = [] if planned is None else planned["performance_year"].to_list()
    years = years or [int(key) for key in YEARS.get_partition_keys()]
    return dg.RunRequest(tags=year_range(min(years), max(years)))
