"""Materializing the assets in this process, without Dagster's logs."""

import gc
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib import import_module

from mssp.cli.servers import require_celery
from mssp.errors import MsspError
from mssp.pipeline.publication import Publisher
from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.synthetic.demo import ensure_demo
from mssp.warehouse.project import manifest


def materialize(request: Request, on_stage: Callable[[str], None], is_demo: bool, broker: str | None) -> None:
    # Dagster's import makes millions of objects and little garbage.
    gc.set_threshold(200_000)
    # The reading thread makes many short calls into polars, and would wait out an interval after each.
    sys.setswitchinterval(0.0002)
    with closing(Pipeline(request)) as pipeline:

        def read() -> None:
            if is_demo:
                ensure_demo(request.input)
            if not broker:
                pipeline.read_everything()

        on_stage("Writing and reading the demo's input" if is_demo else "Reading the input")
        # dbt and Dagster each take seconds to load, on one core. The files are read meanwhile.
        with ThreadPoolExecutor(2) as pool:
            pending = pool.submit(read), pool.submit(manifest)
            import_module("dagster")
            for task in pending:
                if task.done():
                    task.result()
            import_module("mssp.assets.graph")
            for task in pending:
                task.result()
        _run_assets(pipeline, on_stage, broker)
    # Or the interpreter spends a second collecting Dagster's objects on its way out.
    gc.freeze()


def _run_assets(pipeline: Pipeline, on_stage: Callable[[str], None], broker: str | None) -> None:
    import dagster as dg

    from mssp.assets.common import QUIET, Run, year_range
    from mssp.assets.graph import ASSETS

    years = pipeline.years["performance_year"].to_list()
    run = Run(pipeline, Publisher(pipeline), requires_every_year=True, on_stage=on_stage)
    resources = {"run": dg.ResourceDefinition.hardcoded_resource(run), "io_manager": dg.mem_io_manager}
    try:
        if broker:
            require_celery()
            from mssp.assets.workers import build_on_workers

            on_stage("Building each ACO's claims on the workers")
            build_on_workers(pipeline, broker)
            pipeline.read_everything()
        dg.materialize(ASSETS, resources=resources, tags=year_range(min(years), max(years)), run_config=QUIET)
    except dg.Failure as failure:
        raise failure.__cause__ or MsspError(str(failure)) from None
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
