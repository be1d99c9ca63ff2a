"""Simulated ACOs, put through the same readers and claims models as any input."""

from pathlib import Path

from mssp import progress
from mssp.formulas.engine import Engine
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.synthetic.simulation import write_simulation


def simulated_engine(acos: int, seed: int, folder: Path) -> Engine:
    """The engine no longer needs `folder` once it is made."""
    progress.begin("Writing the simulated ACOs")
    write_simulation(folder / "input", acos, seed=seed)
    return Pipeline(Request(folder / "input", Workspace(folder / "out"))).engine
