"""What each command-line run did, kept until Dagster's history takes it.

Loading Dagster takes longer than most runs do. So `mssp run` writes the accounts of its steps here, and
`mssp ui` enters them in the history, with the times at which they happened.
"""

import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mssp.output.workspace import Workspace, write_atomically
from mssp.pipeline.accounts import Account

# Each takes Dagster some seconds to enter, so older ones are dropped.
MOST_WAITING = 20


@dataclass
class Entry:
    command: str
    # Of each step that was taken, in order. The last ones may have failed.
    accounts: dict[str, Account] = field(default_factory=dict)
    run_id: str = field(default_factory=lambda: str(uuid.uuid4()))

    def save(self, workspace: Workspace) -> None:
        """The results do not depend on it, so a full disk is no further problem."""
        with suppress(OSError):
            earlier = waiting(workspace)
            number = int(earlier[-1].stem) + 1 if earlier else 0
            write_atomically(
                workspace.folder("journal") / f"{number:06}.json", json.dumps(self, default=_plain)
            )
            for path in earlier[: 1 - MOST_WAITING]:
                path.unlink()


def _plain(value: object) -> object:
    return vars(value) if hasattr(value, "__dict__") else str(value)


def waiting(workspace: Workspace) -> list[Path]:
    """Oldest first."""
    return sorted((workspace.work / "journal").glob("[0-9]" * 6 + ".json"))


def take(workspace: Workspace, most: int | None = None) -> Iterator[Entry]:
    """Each waiting entry, which is removed once the next is asked for. A damaged one is passed over."""
    for path in waiting(workspace)[:most]:
        try:
            saved = json.loads(path.read_bytes())
            accounts = {name: Account.load(account) for name, account in saved["accounts"].items()}
            entry = Entry(saved["command"], accounts, saved["run_id"])
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            pass
        else:
            yield entry
        path.unlink(missing_ok=True)
