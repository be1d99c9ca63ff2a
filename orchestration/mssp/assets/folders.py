"""Where a run launched from Dagster reads and writes."""

import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import dagster as dg
from pydantic import Field

from mssp.assets.common import Run
from mssp.output.workspace import DEFAULT_OUT, DEMO_INPUT, Workspace
from mssp.pipeline.publication import Publisher
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.synthetic.demo import ensure_demo


class Folders(dg.ConfigurableResource):
    """The input and output folders. With no input, the demo's is written and used."""

    input: str = Field(default=os.environ.get("MSSP_INPUT", ""), description="Blank for the demo.")
    out: str = Field(default=os.environ.get("MSSP_OUT", str(DEFAULT_OUT)), description="The output folder.")
    keep_going: bool = Field(
        default=False, description="Publish the rest when an ACO-year cannot be determined."
    )

    def request(self) -> Request:
        out = Path(self.out)
        return Request(
            Path(self.input) if self.input else out / DEMO_INPUT, Workspace(out), keep_going=self.keep_going
        )


@dg.resource(
    required_resource_keys={"folders"}, description="Holds the output folder's lock for the whole run."
)
def locked_run(context: dg.InitResourceContext) -> Iterator[Run]:
    folders: Folders = context.resources.folders
    request = folders.request()

    def on_wait() -> None:
        if context.log:
            context.log.info("Waiting for another run on the same output.")

    with request.workspace.locked(on_wait):
        if not folders.input:
            ensure_demo(request.input)
        with closing(Pipeline(request)) as pipeline:
            yield Run(pipeline, Publisher(pipeline))
