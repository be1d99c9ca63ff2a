"""Timing a command from outside, with the peak memory of its whole process tree."""

import os
import subprocess
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

_SAMPLE_SECONDS = 0.2


class Failed(Exception):
    """A case could not be measured, or gave other results than it should."""


@dataclass
class Span:
    name: str
    seconds: float = 0.0
    peak_bytes: int = 0


@dataclass
class Measured:
    stages: list[Span] = field(default_factory=lambda: [Span("Starting")])
    output: str = ""
    core_seconds: float = 0.0

    @property
    def seconds(self) -> float:
        return sum(stage.seconds for stage in self.stages)

    @property
    def peak_bytes(self) -> int:
        return max(stage.peak_bytes for stage in self.stages)


def measure(
    command: Sequence[object], cwd: Path | None = None, env: Mapping[str, str] | None = None
) -> Measured:
    """A line that ends with three dots, as the progress of `mssp run` does, begins a stage."""
    result, began = Measured(), time.perf_counter()
    cores_before = _core_seconds()
    process = subprocess.Popen(
        list(map(str, command)),
        cwd=cwd,
        env={**os.environ, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    threading.Thread(target=_sample, args=(psutil.Process(process.pid), result), daemon=True).start()
    for line in process.stdout or ():
        result.output += line
        if line.endswith("...\n"):
            now = time.perf_counter()
            result.stages[-1].seconds, began = now - began, now
            result.stages.append(Span(line.strip(".\n")))
    if process.wait():
        raise Failed(f"{command} failed:\n{result.output}")
    result.stages[-1].seconds = time.perf_counter() - began
    result.core_seconds = _core_seconds() - cores_before
    return result


def _core_seconds() -> float:
    """Of every child process that has ended."""
    times = os.times()
    return times.children_user + times.children_system


def medians(repeats: int, *runs: Callable[[], Measured]) -> list[Measured]:
    """The middle result of each. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [sorted(each, key=lambda run: run.seconds)[repeats // 2] for each in zip(*rounds, strict=True)]


def _sample(root: psutil.Process, result: Measured) -> None:
    while root.is_running():
        with suppress(psutil.Error):
            resident = sum(process.memory_info().rss for process in (root, *root.children(recursive=True)))
            result.stages[-1].peak_bytes = max(result.stages[-1].peak_bytes, resident)
        time.sleep(_SAMPLE_SECONDS)
