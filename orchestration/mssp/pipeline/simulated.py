"""Simulated ACOs, put through the same readers and claims models as any input. Nothing is kept."""

from pathlib import Path
from tempfile import TemporaryDirectory

from mssp import progress
from mssp.formulas.engine import Engine
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.synthetic.simulation import write_simulation


def simulated_engine(acos: int, people: int = 5000, seed: int = 0) -> Engine:
    with TemporaryDirectory(prefix="mssp-") as scratch:
        folder = Path(scratch)
        progress.begin("Writing the simulated ACOs")
        write_simulation(folder / "input", acos, people, seed)
        return Pipeline(Request(folder / "input", Workspace(folder / "out"))).engine
