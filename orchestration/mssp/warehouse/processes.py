"""A child process that ends with this one, lest it write into a later run."""

import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryFile

# The system closes our end of the child's input even if we are killed.
_WATCH = (
    "import os, threading\n"
    "threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()\n"
)


def python(code: str) -> list[str]:
    """The command that runs this code. Its input must be a pipe from us."""
    # On Windows, a read that waits on the input can stall the loading of libraries.
    return [sys.executable, "-c", code if sys.platform == "win32" else _WATCH + code]


def run_python(
    code: str, args: Sequence[str], folder: Path, environment: Mapping[str, str]
) -> tuple[int, str]:
    """The exit status, and all that was printed."""
    with (
        TemporaryFile(dir=folder) as output,
        subprocess.Popen(
            [*python(code), *args],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
        ) as child,
    ):
        status = child.wait()
        output.seek(0)
        return status, output.read().decode(errors="replace")
