"""Problems that the user can mend. The command line prints them without a traceback."""

from collections.abc import Iterable


class MsspError(Exception):
    """One or more problems, each a line that names its file, row and cause.

    A message never holds a beneficiary identifier.
    """

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputError(MsspError):
    """The input cannot be read, or lacks what a result needs."""
