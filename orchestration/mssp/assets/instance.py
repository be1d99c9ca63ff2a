"""The Dagster instance that keeps a folder's history of runs."""

import json
import os
from pathlib import Path
from typing import Any

import yaml

from mssp.errors import MsspError
from mssp.output.workspace import Workspace, write_atomically

_PRIVATE = {"telemetry": {"enabled": False}, "nux": {"enabled": False}}
_OURS = {
    # The UI shows every event. The terminal need not.
    "python_logs": {"python_log_level": "INFO"},
    # Runs share one output folder, so they queue.
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
}


def own_home() -> Path | None:
    """The user's own instance, if they have one."""
    return Path(own).expanduser().absolute() if (own := os.environ.get("DAGSTER_HOME")) else None


def dagster_home(workspace: Workspace) -> Path:
    """A home in the work folder, with telemetry off. It keeps its history there, or in the user's own instance."""
    own = own_home()
    home = workspace.folder("dagster-own" if own else "dagster").absolute()
    settings = (_settings_of(own) if own else _OURS) | _PRIVATE
    write_atomically(home / "dagster.yaml", json.dumps(settings, default=str))
    return home


def _settings_of(home: Path) -> dict[str, Any]:
    """Its settings, with the places that Dagster would take by default spelt out."""
    path = home / "dagster.yaml"
    try:
        settings = dict(yaml.safe_load(path.read_bytes()) or {}) if path.exists() else {}
    except (yaml.YAMLError, TypeError, ValueError):
        raise MsspError(f"{path}: not valid YAML. Mend it, or unset DAGSTER_HOME.") from None

    def stored_in(folder: Path, module: str, name: str) -> dict[str, Any]:
        return {
            "module": f"dagster._core.storage{module}",
            "class": name,
            "config": {"base_dir": str(folder)},
        }

    defaults = {
        "local_artifact_storage": stored_in(home, ".root", "LocalArtifactStorage"),
        "compute_logs": stored_in(home / "storage", ".local_compute_log_manager", "LocalComputeLogManager"),
    }
    if not any(name.endswith("storage") for name in settings.keys() - {*defaults, "defs_state_storage"}):
        defaults["storage"] = {"sqlite": {"base_dir": str(home)}}
    return defaults | settings
