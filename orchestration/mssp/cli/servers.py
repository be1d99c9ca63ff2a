"""The long-running commands: Dagster's UI, dbt's docs and Celery workers. Servers listen on 127.0.0.1 only."""

import os
import socket
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from mssp.assets.instance import dagster_home
from mssp.cli.console import say
from mssp.errors import MsspError
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.warehouse.project import manifest_path

HOST = "127.0.0.1"


def _become(module: str, *args: str, environment: Mapping[str, str]) -> NoReturn:
    """Replace this process, so that Ctrl-C and kill reach the server itself."""
    sys.stdout.flush()
    quiet = {"DAGSTER_DISABLE_TELEMETRY": "1"}
    os.execve(sys.executable, [sys.executable, "-m", module, *args], {**os.environ, **quiet, **environment})


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise MsspError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). Choose another with --port."
        ) from None


def serve_dagster(input: Path | None, workspace: Workspace, port: int) -> NoReturn:
    if input:
        Request(input, workspace).check_paths()
    _check_port(port)
    workspace.create()
    manifest_path()
    say(f"Dagster will be at http://{HOST}:{port}")
    environment = {
        "DAGSTER_HOME": str(dagster_home(workspace)),
        "MSSP_INPUT": str(input.absolute()) if input else "",
        "MSSP_OUT": str(workspace.out.absolute()),
        # Dagster suggests its `dg` command, which is a separate install.
        "PYTHONWARNINGS": "ignore:Function `dev_command`",
    }
    # Dagster reads settings and modules from the folder that it starts in.
    os.chdir(workspace.work)
    _become(
        "dagster",
        "dev",
        "-m",
        "mssp.definitions",
        "--host",
        HOST,
        "--port",
        str(port),
        "--log-level",
        "warning",
        environment=environment,
    )


def require_celery() -> None:
    if not find_spec("dagster_celery"):
        raise MsspError("Workers need the celery extra: install the project as `.[celery]`.")


def serve_workers(broker: str, count: int) -> NoReturn:
    require_celery()
    manifest_path()
    arguments = (
        "--concurrency",
        str(count),
        "--hostname",
        f"mssp-{os.getpid()}@%h",
        "--without-gossip",
        "--without-mingle",
        "--loglevel",
        "info",
    )
    # The URL can hold a password, so it stays off the command line.
    _become(
        "celery", "--app", "mssp.assets.celery_app", "worker", *arguments, environment={"MSSP_BROKER": broker}
    )


def build_dbt_docs(workspace: Workspace) -> Path:
    from mssp.pipeline.dbt_docs import generate

    with workspace.locked(lambda: say(f"Waiting for a run on {workspace.out} to finish.")):
        page = generate(workspace.fresh_folder("docs-build"))
        site = workspace.fresh_folder("docs")
        (site / "index.html").write_bytes(page)
    return site


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


def serve_folder(folder: Path, port: int) -> None:
    _check_port(port)
    server = ThreadingHTTPServer((HOST, port), partial(_QuietHandler, directory=folder))
    with server, suppress(KeyboardInterrupt):
        say(f"Serving at http://{HOST}:{server.server_port}. Press Ctrl-C to stop.")
        server.serve_forever()
