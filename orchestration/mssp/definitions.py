"""Everything that Dagster loads, assembled in one place."""

import dagster as dg

from mssp.assets.automation import after_run_out, new_deliveries, reconcile
from mssp.assets.folders import Folders, locked_run
from mssp.assets.graph import ASSETS

defs = dg.Definitions(
    assets=ASSETS,
    jobs=[reconcile],
    schedules=[after_run_out],
    sensors=[new_deliveries],
    # Steps hand on their results through the run and its Parquet files, so Dagster stores nothing.
    resources={"folders": Folders(), "run": locked_run, "io_manager": dg.mem_io_manager},
    executor=dg.in_process_executor,
)
