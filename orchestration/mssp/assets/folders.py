"""A run launched from Dagster: where it reads and writes, and which years it must find there."""

import os
from collections.abc import Iterator
from pathlib import Path

import dagster as dg
from pydantic import Field

from mssp.assets.common import Context, Steps, marks_every_year, years_of
from mssp.errors import MsspError
from mssp.output.workspace import DEFAULT_OUT, DEMO_INPUT, Workspace
from mssp.pipeline.accounts import Account
from mssp.pipeline.request import Request
from mssp.pipeline.results import RESULTS
from mssp.pipeline.stages import Pipeline
from mssp.pipeline.steps import STEPS, Run
from mssp.pipeline.steps.results import EVERY_YEAR
from mssp.synthetic.demo import ensure_demo
from mssp.warehouse.builds import Outcome, with_compiled_sql, with_dbt


class Folders(dg.ConfigurableResource):
    """The input and output folders. With no input, the demo's is written and used."""

    input: str = Field(default=os.environ.get("MSSP_INPUT", ""), description="Blank for the demo.")
    out: str = Field(default=os.environ.get("MSSP_OUT", str(DEFAULT_OUT)), description="The output folder.")
    keep_going: bool = Field(
        default=False, description="Publish the rest when an ACO-year cannot be determined."
    )
    rules: list[str] = Field(default=[], description="Named sets of rules to turn on, as `--rules` does.")

    def request(self) -> Request:
        out = Path(self.out)
        input = Path(self.input) if self.input else out / DEMO_INPUT
        return Request(
            input, Workspace(out), keep_going=self.keep_going, rules=tuple(sorted(set(self.rules)))
        )


class _Launched:
    def __init__(self, request: Request) -> None:
        self.workspace = request.workspace
        self.run = Run(Pipeline(request, self._build))
        self._tags_built: set[str] = set()

    def _build(self, project_dir: Path, tag: str) -> list[Outcome]:
        """Claims are built in batches, and dbt would take some seconds to start for each."""
        build = with_compiled_sql if tag in self._tags_built else with_dbt
        self._tags_built.add(tag)
        return build(project_dir, tag)

    def take(self, name: str, context: Context) -> Account:
        self.run.required = wanted = years_of(context)
        try:
            planned = self.run.planned_years
        except MsspError:
            # The step that meets the problem tells it.
            return STEPS[name].take(self.run)
        ahead = {max(planned) + 1} if name in RESULTS and RESULTS[name].looks_ahead else set()
        absent = [year for year in wanted if year not in planned | ahead]
        if wanted and absent == wanted:
            return Account(problems=[not_in_input(absent, planned)])
        account = STEPS[name].take(self.run)
        for check in account.checked:
            if check.name == EVERY_YEAR and absent and marks_every_year(context):
                check.passed, check.figures["not_in_the_input"] = False, _listed(absent)
        return account


def not_in_input(years: list[int], planned: set[int]) -> str:
    return f"The input has no performance year {_listed(years)}. It has {_listed(sorted(planned)) or 'none'}."


def _listed(years: list[int]) -> str:
    return ", ".join(map(str, years))


@dg.resource(
    required_resource_keys={"folders"}, description="Holds the output folder's lock for the whole run."
)
def locked_run(context: dg.InitResourceContext) -> Iterator[Steps]:
    folders: Folders = context.resources.folders
    request = folders.request()

    def on_wait() -> None:
        if context.log:
            context.log.info("Waiting for another run on the same output.")

    with request.workspace.locked(on_wait):
        if not folders.input:
            ensure_demo(request.input)
        yield _Launched(request)
