"""How far a run has got. Any layer and any thread may report, and the terminal shows it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Progress:
    doing: str = "Starting"
    files: int = 0
    files_done: int = 0
    size: int = 0
    size_done: int = 0
    began: float = field(default_factory=time.monotonic)

    def seconds_left(self, now: float) -> float | None:
        """At the pace so far. None until there is a pace to go by."""
        done, total = (self.size_done, self.size) if self.size else (self.files_done, self.files)
        return max(0.0, (now - self.began) * (total - done) / done) if done and now - self.began > 1 else None


_lock = threading.Lock()
_current = Progress()
# Each is told of every stage as it begins.
listeners: list[Callable[[str], None]] = []


def current() -> Progress:
    return _current


def begin(doing: str) -> None:
    """A new stage, with nothing expected of it yet."""
    global _current
    with _lock:
        _current = Progress(doing)
    for tell in listeners:
        tell(doing)


def expect(*, files: int = 0, size: int = 0) -> None:
    """Add to the work of this stage. `size` is in bytes."""
    global _current
    with _lock:
        began = _current.began if _current.files or _current.size else time.monotonic()
        _current = replace(_current, files=_current.files + files, size=_current.size + size, began=began)


def advance(*, files: int = 0, size: int = 0) -> None:
    global _current
    with _lock:
        _current = replace(
            _current, files_done=_current.files_done + files, size_done=_current.size_done + size
        )
