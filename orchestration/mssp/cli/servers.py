"""The long-running commands: Dagster's UI, dbt's docs and Celery workers. Servers listen on 127.0.0.1 only."""

import os
import socket
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec
from pathlib import Path
from subprocess import PIPE
from urllib.parse import urlsplit

import psutil

from mssp.assets.instance import dagster_home
from mssp.cli.console import say, warn
from mssp.cli.stopping import tidying
from mssp.errors import MsspError
from mssp.output.workspace import REPORT, Workspace
from mssp.pipeline.request import Request
from mssp.warehouse.processes import python
from mssp.warehouse.project import manifest_path

HOST = "127.0.0.1"
LINEAGE = "/asset-groups"
# One run is recorded while the server starts, and up to this many before it. Any more follow while it runs.
_RECORDED_FIRST = 2


@contextmanager
def _serving(
    module: str, *args: str, environment: Mapping[str, str], folder: Path | None = None
) -> Iterator[psutil.Popen]:
    """A Python module as a child process. It and its own children end with us."""
    sys.stdout.flush()
    command = python(f"import runpy; runpy.run_module({module!r}, run_name='__main__', alter_sys=True)")
    server = psutil.Popen([*command, *args], cwd=folder, env={**os.environ, **environment}, stdin=PIPE)
    with tidying(partial(_end, server)):
        yield server


def _end(server: psutil.Popen) -> None:
    """Left to end by itself, Dagster takes several seconds, and Celery finishes its shard."""
    family: list[psutil.Process] = []
    with suppress(psutil.Error):
        family = [server, *server.children(recursive=True)]
    for member in family:
        with suppress(psutil.Error):
            member.kill()


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise MsspError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). Choose another with --port."
        ) from None


def serve_dagster(input: Path | None, workspace: Workspace, port: int) -> int:
    """Returns the server's exit status."""
    if input:
        Request(input, workspace).check_paths()
    _check_port(port)
    workspace.create()
    say("Starting Dagster...")
    from mssp.assets.history import cancel_abandoned, record_waiting
    from mssp.pipeline.journal import waiting

    cancel_abandoned(workspace)
    warn(record_waiting(workspace, len(waiting(workspace)[1:][:_RECORDED_FIRST])))
    _serve_report(workspace)
    environment = {
        "DAGSTER_HOME": str(dagster_home(workspace)),
        "MSSP_INPUT": str(input.absolute()) if input else "",
        "MSSP_OUT": str(workspace.out.absolute()),
        # Dagster suggests its `dg` command, which is a separate install.
        "PYTHONWARNINGS": "ignore:Function `dev_command`",
    }
    command = ("dev", "-m", "mssp.definitions", "--host", HOST, "--port", str(port), "--log-level", "warning")
    # Dagster reads settings and modules from the folder that it starts in.
    with _serving("dagster", *command, environment=environment, folder=workspace.work) as server:
        say(f"Dagster will be at http://{HOST}:{port}{LINEAGE} in a moment. Press Ctrl-C to stop.")
        while True:
            if waiting(workspace):
                warn(record_waiting(workspace))
            with suppress(psutil.TimeoutExpired):
                return int(server.wait(1))


def _serve_report(workspace: Workspace) -> None:
    """For the links in Dagster. A browser follows none from a served page to a file."""
    try:
        server = _folder_server((workspace.out / REPORT).absolute(), workspace.report_port)
    except OSError:
        warn([f"Port {workspace.report_port} is in use, so Dagster's links to the statements may not open."])
    else:
        threading.Thread(target=server.serve_forever, daemon=True).start()


def require_celery() -> None:
    if not find_spec("dagster_celery"):
        raise MsspError("Workers need the celery extra: install the project as `.[celery]`.")


def serve_workers(broker: str, count: int) -> int:
    """Returns the worker's exit status."""
    require_celery()
    manifest_path()
    arguments = (
        *("--concurrency", str(count), "--hostname", f"mssp-{os.getpid()}@%h", "--loglevel", "info"),
        *("--without-gossip", "--without-mingle"),
        # Celery's usual pool does not work on Windows.
        *("--pool", "threads" if sys.platform == "win32" else "prefork"),
    )
    command = ("celery", "--app", "mssp.assets.celery_app", "worker", *arguments)
    # The URL can hold a password, so it stays off the command line.
    with _serving(*command, environment={"MSSP_BROKER": broker}) as worker:
        return int(worker.wait())


def build_dbt_docs(workspace: Workspace) -> Path:
    from mssp.pipeline.dbt_docs import generate

    with workspace.locked(lambda: say(f"Waiting for a run on {workspace.out} to finish.")):
        page = generate(workspace.fresh_folder("docs-build"))
        site = workspace.fresh_folder("docs")
        (site / "index.html").write_bytes(page)
    return site


class _Handler(SimpleHTTPRequestHandler):
    def parse_request(self) -> bool:
        """A page elsewhere could point a name of its own at this address, and so read the report."""
        if not super().parse_request():
            return False
        if urlsplit(f"//{self.headers.get('Host', HOST)}").hostname not in (HOST, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN)
            return False
        return True

    def log_message(self, format: str, *args: object) -> None:
        pass


def _folder_server(folder: Path, port: int) -> ThreadingHTTPServer:
    return ThreadingHTTPServer((HOST, port), partial(_Handler, directory=folder))


def serve_folder(folder: Path, port: int) -> None:
    _check_port(port)
    with _folder_server(folder, port) as server:
        say(f"Serving at http://{HOST}:{server.server_port}. Press Ctrl-C to stop.")
        server.serve_forever()
