"""The Dagster instance that keeps a folder's history of runs."""

import json
import os
from pathlib import Path

from mssp.output.workspace import Workspace

# Runs share one output folder, so they queue.
_INSTANCE = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    # The UI shows every event. The terminal need not.
    "python_logs": {"python_log_level": "INFO"},
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
}


def dagster_home(workspace: Workspace) -> Path:
    """The user's own instance if they have one, else a private one in the work folder."""
    if own := os.environ.get("DAGSTER_HOME"):
        return Path(own).absolute()
    home = workspace.folder("dagster").absolute()
    (home / "dagster.yaml").write_text(json.dumps(_INSTANCE))
    return home
