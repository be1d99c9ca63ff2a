"""What the steps of one run share."""

import time
from collections.abc import Callable, Collection
from dataclasses import dataclass

from mssp import progress
from mssp.errors import MsspError
from mssp.pipeline.accounts import Account
from mssp.pipeline.privacy import unforeseen_errors_logged
from mssp.pipeline.publication import Publisher
from mssp.pipeline.stages import Pipeline


class Run:
    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline, self.publisher = pipeline, Publisher(pipeline)
        # The years that must be determined. Any other failure is only listed. None means every year.
        self.required: Collection[int] | None = None

    @property
    def planned_years(self) -> set[int]:
        return set(self.pipeline.years["performance_year"])

    @property
    def determined_years(self) -> set[int]:
        return set(self.pipeline.results("determinations")["determinations"]["performance_year"])


@dataclass(frozen=True)
class Step:
    doing: str
    work: Callable[[Run], Account]

    def take(self, run: Run) -> Account:
        """A problem that the user can mend is in the account, not raised."""
        progress.begin(self.doing)
        began = time.time()
        try:
            with unforeseen_errors_logged(run.pipeline.workspace):
                account = self.work(run)
        except MsspError as error:
            account = Account(problems=error.problems)
        account.began, account.ended = began, time.time()
        return account
