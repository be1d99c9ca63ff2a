"""A process that loads dbt and the project once, then runs a command for each line of its input.

Starting dbt costs more than most of our builds do, so a run starts this early and uses it twice. Each command
runs in a fork, which gives DuckDB's memory and its file lock back when it ends.
"""

import gc
import json
import os
import select
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from mssp.warehouse.project import OUTPUT_FILE, RUN_RESULTS

_QUIET = ("--quiet", "--no-write-json", "--log-level-file", "info")


def main() -> None:
    # Loading makes millions of objects and little garbage.
    gc.disable()
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    from dbt.cli.main import dbtRunner
    from dbt.contracts.graph.manifest import Manifest
    from dbt.contracts.results import RunExecutionResult

    parsed = dbtRunner().invoke(["parse", *_QUIET]).result
    runner = dbtRunner(parsed if isinstance(parsed, Manifest) else None)

    def run(project_dir: str, args: list[str]) -> int:
        os.chdir(project_dir)
        with Path(OUTPUT_FILE).open("w") as output:
            os.dup2(output.fileno(), sys.stdout.fileno())
            os.dup2(output.fileno(), sys.stderr.fileno())
        outcome = runner.invoke([*args, *_QUIET, "--project-dir", project_dir, "--profiles-dir", project_dir])
        if isinstance(outcome.result, RunExecutionResult):
            outcome.result.write(RUN_RESULTS)
        print(outcome.exception or "", flush=True)
        return 0 if outcome.success else 1

    while line := sys.stdin.readline():
        print(_forked(run, *json.loads(line)), file=answers)


def _forked(run: Callable[[str, list[str]], int], project_dir: str, args: list[str]) -> int:
    """The exit status. If our caller dies meanwhile, so does the command, lest it write into a later run."""
    ended, held = os.pipe()
    child = os.fork()
    if not child:
        status = 1
        try:
            status = run(project_dir, args)
        finally:
            os._exit(status)
    os.close(held)
    if ended not in select.select([ended, sys.stdin], [], [])[0]:
        os.kill(child, signal.SIGKILL)
    os.close(ended)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


if __name__ == "__main__":
    main()
    # Tearing down dbt's objects takes most of a second, and saves nothing.
    os._exit(0)
