"""`mssp run`: materialize the assets quietly, then print a short account."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mssp.cli.console import complain, console, plain, say, show, warn
from mssp.cli.views.results import results, unfinished
from mssp.formulas.outputs import causes
from mssp.output.swap import settle_links
from mssp.output.tables import read_table
from mssp.output.workspace import REPORT
from mssp.pipeline.request import Request
from mssp.reports.figures import match_rates

# The exit status of a run that kept going past an ACO-year.
PARTIAL = 3


def run_request(request: Request, *, is_demo: bool = False, broker: str | None = None) -> int:
    """Returns the exit status."""
    workspace = request.workspace
    if not is_demo:
        request.check_paths()
    with workspace.locked(lambda: warn([f"Waiting for another run on {workspace.out} to finish."])):
        settle_links(workspace.out, workspace.work / "swap")
        if request.is_published():
            say("Nothing has changed since the last run.")
        else:
            from mssp.cli.materialize import materialize

            with _progress() as on_stage:
                materialize(request, on_stage, is_demo, broker)
        return _account(request)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    screen = console(stderr=True)
    if screen.is_terminal:
        with screen.status("Starting") as status:
            yield lambda doing: status.update(plain(doing))
    else:
        yield lambda doing: screen.print(plain(f"{doing}..."))


def _account(request: Request) -> int:
    out = request.workspace.out
    warn(request.workspace.record()["warnings"])
    determinations = read_table("determinations", out)
    show(results(determinations))
    for line in (
        *unfinished(determinations),
        *match_rates(read_table("cms_comparison", out)),
    ):
        say(line)
    say(f"Results are in {out}. Open {out / REPORT / 'index.html'} for the statements.")
    if failed := causes(read_table("undetermined", out)):
        complain([*failed, f"Those ACO-years were not determined. {out / 'undetermined.csv'} lists them."])
        return PARTIAL
    return 0
