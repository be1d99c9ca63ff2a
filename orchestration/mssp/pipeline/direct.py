"""A whole run with no Dagster: the same steps in the same order, and a journal of them."""

import time
from collections.abc import Callable

from mssp.errors import InputError
from mssp.pipeline.accounts import Account
from mssp.pipeline.journal import Entry
from mssp.pipeline.stages import Pipeline
from mssp.pipeline.steps import READING, STEPS, Run


def run_steps(pipeline: Pipeline, command: str, before: Callable[[str], None] = lambda step: None) -> None:
    """`before` is told the name of each step that is next, while no problem has been found."""
    run, entry = Run(pipeline), Entry(command)
    try:
        for name, step in STEPS.items():
            if name not in READING:
                _raise_problems(entry)
            if not any(account.problems for account in entry.accounts.values()):
                before(name)
            began = time.time()
            try:
                entry.accounts[name] = step.take(run)
            except OSError as error:
                problems = [error.strerror or type(error).__name__]
                entry.accounts[name] = Account(problems=problems, began=began, ended=time.time())
                raise
        _raise_problems(entry)
    finally:
        if entry.accounts:
            entry.save(pipeline.workspace)


def _raise_problems(entry: Entry) -> None:
    if problems := [problem for account in entry.accounts.values() for problem in account.problems]:
        raise InputError(dict.fromkeys(problems))
