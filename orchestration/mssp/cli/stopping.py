"""Ending at once on Ctrl-C, or when the terminal closes, whatever the command is doing.

Python heeds a signal only between two calls, and one call into polars or DuckDB can last a minute. So a thread
waits for the signal, tidies up and ends the process. All that a run writes is safe against a kill.
"""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from mssp.output.swap import UNDER_WAY

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
_MOST_SECONDS = 1.5
_tidying: list[Callable[[], object]] = []


@contextmanager
def tidying(tidy: Callable[[], object]) -> Iterator[None]:
    """Call `tidy` when the block ends, even if a signal ends it."""
    _tidying.append(tidy)
    try:
        yield
    finally:
        tidy()
        _tidying.remove(tidy)


def stop_on_signals() -> None:
    # A signal that is ignored, as under nohup, stays so.
    heeded = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.fileno())
    for number in heeded:
        signal.signal(number, _stand_still)
    threading.Thread(target=_await, args=(heard, told, heeded), daemon=True).start()


def _stand_still(number: int, frame: object) -> None:
    """The main thread does no more, unless it is putting the output in place."""
    if not UNDER_WAY.locked():
        time.sleep(2 * _MOST_SECONDS)


def _await(heard: socket.socket, told: socket.socket, heeded: list[int]) -> None:
    with heard, told:
        while (number := heard.recv(1)[0]) not in heeded:
            pass
        threading.Timer(_MOST_SECONDS, os._exit, [128 + number]).start()
        UNDER_WAY.acquire(timeout=_MOST_SECONDS / 2)
        for tidy in reversed(_tidying.copy()):
            with suppress(Exception):
                tidy()
        os._exit(128 + number)
