"""A run's steps, in order. `mssp run` takes them one after another, and each Dagster asset takes one."""

from mssp.pipeline.steps import inputs, models, output, results
from mssp.pipeline.steps.run import Run, Step

__all__ = ["READING", "STEPS", "Run"]

# Each is tried even if another fails, so that the problems of every file are told at once.
READING = tuple(inputs.READING)
STEPS: dict[str, Step] = (
    inputs.READING | inputs.PLANNING | models.CLAIMS | results.STEPS | models.MARTS | output.STEPS
)
