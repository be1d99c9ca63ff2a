"""An error that nobody foresaw can quote a claim, so its words stay in the work folder."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from mssp.errors import MsspError
from mssp.output.workspace import Workspace


@contextmanager
def unforeseen_errors_logged(workspace: Workspace) -> Iterator[None]:
    try:
        yield
    except (MsspError, OSError):
        raise
    except Exception as error:
        log = workspace.work / "error.log"
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text(traceback.format_exc(), "utf-8")
        raise MsspError(
            f"mssp failed with {type(error).__name__}, which is a bug. {log} has the details. "
            "It may quote claims, so read it before you share it."
        ) from None
