"""`mssp run`: take the steps quietly, then print a short account."""

from mssp import progress
from mssp.assets.instance import own_home
from mssp.cli.console import complain, say, show, warn
from mssp.cli.watching import watching
from mssp.errors import MsspError
from mssp.output.workspace import REPORT
from mssp.pipeline.request import Request

# The exit status of a run that kept going past an ACO-year.
PARTIAL = 3


def run_request(request: Request, *, is_demo: bool = False, broker: str | None = None) -> int:
    """Returns the exit status."""
    workspace = request.workspace
    if not is_demo:
        request.check_paths()
    with workspace.locked(lambda: warn([f"Waiting for another run on {workspace.out} to finish."])):
        if request.is_published():
            say("Nothing has changed since the last run.")
        else:
            with watching():
                try:
                    _run(request, is_demo, broker)
                finally:
                    # The user's own Dagster may be served by something other than `mssp ui`, so it cannot wait.
                    if own_home():
                        _record(request)
        return _account(request)


def _run(request: Request, is_demo: bool, broker: str | None) -> None:
    from mssp.warehouse.project import compile_meanwhile

    compiling = compile_meanwhile()
    from mssp.pipeline.direct import run_steps
    from mssp.pipeline.stages import Pipeline

    if is_demo and not request.input.exists():
        from mssp.synthetic.demo import ensure_demo

        progress.begin("Writing the demo's input")
        ensure_demo(request.input)

    def before(step: str) -> None:
        if step == "raw_claims" and broker:
            _on_workers(request, broker)
        elif step == "claims_models" and compiling.is_alive():
            progress.begin("Compiling the dbt project, once for this version")
            compiling.join()

    run_steps(Pipeline(request), "mssp demo" if is_demo else "mssp run", before)


def _on_workers(request: Request, broker: str) -> None:
    from mssp.cli.servers import require_celery

    require_celery()
    from mssp.assets.workers import build_on_workers

    progress.begin("Building each ACO's claims on the workers")
    build_on_workers(request, broker, lambda line: warn([line]))


def _record(request: Request) -> None:
    progress.begin("Recording the run in Dagster")
    try:
        from mssp.assets.history import record_waiting

        warn(record_waiting(request.workspace))
    except Exception as error:
        cause = error if isinstance(error, MsspError) else type(error).__name__
        warn([f"The run is not in the history at DAGSTER_HOME ({cause})."])


def _account(request: Request) -> int:
    from mssp.cli.views.results import account
    from mssp.formulas.outputs import causes
    from mssp.output.tables import read_table

    out = request.workspace.out
    warn(request.workspace.record()["warnings"])
    show(account(out))
    say(f"Results are in {out}. Open {out / REPORT / 'index.html'} for the statements.")
    if failed := causes(read_table("undetermined", out)):
        complain([*failed, f"Those ACO-years were not determined. {out / 'undetermined.csv'} lists them."])
        return PARTIAL
    return 0
