"""A Redis and Celery workers of our own, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Thread


@contextmanager
def workers(count: int, folder: Path) -> Iterator[str]:
    """Gives the broker's URL once the workers are ready."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    broker = f"redis://127.0.0.1:{port}/0"
    with ExitStack() as stack:
        for command, ready in (
            (["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], "Ready to accept"),
            ([sys.executable, "-m", "mssp", "worker", "--broker", broker, "--count", str(count)], "ready."),
        ):
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                start_new_session=True,
            )
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
            if not any(ready in line for line in process.stdout):
                raise SystemExit(f"{command} did not start.")
            # A full pipe would stop it.
            Thread(target=process.stdout.read, daemon=True).start()
        yield broker
