"""Showing a run's progress on standard error: its stage, and its files, bytes and time left."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner

from mssp import progress
from mssp.cli.console import console, plain
from mssp.cli.stopping import tidying

# Where standard error is a file or a pipe, a long stage adds a line this often.
_LINE_SECONDS = 5


def how_far(state: progress.Progress, now: float) -> str:
    """Such as `12 of 130 files, 0.7 of 7.7 GB, about 20 s left`. Blank for a stage that counts nothing."""
    parts = [f"{min(state.files_done, state.files):,} of {state.files:,} files"] if state.files else []
    if state.size:
        unit, name = (1e9, "GB") if state.size >= 1e9 else (1e6, "MB")
        parts.append(f"{min(state.size_done, state.size) / unit:,.1f} of {state.size / unit:,.1f} {name}")
    if left := state.seconds_left(now):
        parts.append(f"about {left / 60:.0f} min left" if left >= 120 else f"about {max(left, 1):.0f} s left")
    return ", ".join(parts)


@contextmanager
def watching() -> Iterator[None]:
    screen = console(stderr=True)
    with _on_one_line(screen) if screen.is_terminal else _line_by_line(screen):
        yield


@contextmanager
def _on_one_line(screen: Console) -> Iterator[None]:
    spinner = Spinner("dots" if screen.encoding.startswith("utf") else "line")

    def line() -> Spinner:
        state = progress.current()
        spinner.update(text=plain(f"{state.doing}  ") + plain(how_far(state, time.monotonic()), "dim"))
        return spinner

    live = Live(
        console=screen, get_renderable=line, transient=True, refresh_per_second=8, redirect_stdout=False
    )
    live.start()
    with tidying(live.stop):
        yield


@contextmanager
def _line_by_line(screen: Console) -> Iterator[None]:
    finished = threading.Event()

    def on_stage(doing: str) -> None:
        screen.print(plain(f"{doing}..."))

    def watch() -> None:
        told = progress.current()
        while not finished.wait(_LINE_SECONDS):
            state = progress.current()
            if state != told and (line := how_far(state, time.monotonic())):
                screen.print(plain(f"  {line}"))
            told = state

    progress.listeners.append(on_stage)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        progress.listeners.remove(on_stage)
