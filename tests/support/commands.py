"""Running `mssp` as a user does."""

import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import time
from contextlib import contextmanager, suppress

import polars as pl
import psutil

from support.books import frame

MSSP = shutil.which("mssp", path=sysconfig.get_path("scripts"))


def mssp(*args, status=0, **options):
    """Standard output and error together."""
    done = subprocess.run(
        [MSSP, *map(str, args)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )
    assert done.returncode == status, done.stdout
    assert "Traceback" not in done.stdout
    return done.stdout


@contextmanager
def started(*command, env=None, **options):
    """A process in a group of its own, all of which is killed on the way out."""
    process = subprocess.Popen(
        list(map(str, command)),
        env={**os.environ, **(env or {})},
        start_new_session=True,
        preexec_fn=_heed_signals,
        text=True,
        **options,
    )
    try:
        yield process
    finally:
        kill(process)


def _heed_signals():
    """The tests may have been started in the background, where these are ignored."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, seconds=180, every=0.2):
    """The first true value of `condition`. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if value := condition():
                return value
        time.sleep(every)
    raise TimeoutError(condition)


def write_input(folder, **tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        frame(rows).write_csv(folder / f"{name}.csv")
    return folder


def result_files(out):
    return {path.name: path.read_bytes() for path in sorted(out.glob("*.csv"))}


def assert_matches_example(table, expected_file):
    """Dollars to the cent and rates to six places, skipping blank cells."""
    expected = pl.read_csv(expected_file, infer_schema_length=None)
    key = [
        name
        for name in ("aco_id", "performance_year", "period", "enrollment_type")
        if name in expected.columns
    ]
    ours = table.rows_by_key(key, named=True, unique=True)
    theirs = expected.rows_by_key(key, named=True, unique=True)
    assert ours.keys() == theirs.keys()
    for where, row in theirs.items():
        for name, value in row.items():
            if isinstance(value, str):
                assert ours[where][name] == value, (where, name)
            elif value is not None:
                tolerance = 1e-6 if name.endswith(("rate", "score", "person_years")) else 0.00501
                assert abs(ours[where][name] - value) <= tolerance, (where, name, ours[where][name], value)
