"""`mssp what-if`."""

import json
from typing import Annotated, Any

import typer

from mssp.cli.console import show
from mssp.cli.options import Aco, AsJson, Half, Out, Year
from mssp.errors import InputError
from mssp.output.workspace import DEFAULT_OUT


def what_if(
    aco: Aco,
    year: Year,
    more: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="A change. Give as many as you like."),
    ] = None,
    all_tracks: Annotated[
        bool, typer.Option("--all-tracks", help="Compare every track that the agreement could be in.")
    ] = False,
    rules: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Apply a named set of rules to the scenario: proposed-2027."),
    ] = None,
    out: Out = DEFAULT_OUT,
    half: Half = None,
    as_json: AsJson = False,
) -> None:
    """Recompute one determination with changed inputs or rules. An open or coming year also gets its odds.

    NAME is spending or risk_scores (a change, such as -2%); msr_election; a column of performance_years,
    such as track, quality_score or total_expenditure; a measure's rate, such as measure_236; an assumption of
    a forecast, such as regional_trend; or a rule value as the worksheet names it, such as prior_savings_share.
    """
    from mssp.cli.views import scenarios
    from mssp.questions.what_if import published_subject

    changes = dict(map(_change, (*(settings or ()), *(more or ()))))
    subject = published_subject(aco, year, out, half)
    if all_tracks:
        rows = subject.compare_tracks(changes, rules or ())
        if as_json:
            print(json.dumps({"tracks": [_record(row) for row in rows.to_dicts()]}, indent=2))
        else:
            show(scenarios.tracks(rows))
        return
    result = subject.what_if(changes, rules or ())
    odds = [{}, {}] if result.odds is None else result.odds.to_dicts()
    baseline = _record(result.baseline.row(0, named=True) | odds[0])
    scenario = _record(result.scenario.row(0, named=True) | odds[1])
    if as_json:
        print(json.dumps({"baseline": baseline, "scenario": scenario}, indent=2))
    else:
        before, after = (
            side.row(0, named=True) for side in (result.baseline_benchmark, result.scenario_benchmark)
        )
        show(scenarios.what_if(baseline | before, scenario | after))


def _change(setting: str) -> tuple[str, str]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"--set {setting}: write NAME=VALUE, such as spending=-2%.")
    name = name.strip().lower()
    # A measure's own name keeps its hyphen, as in measure_aco-13.
    kind, _, measure = name.replace("measure-", "measure_", 1).partition("_")
    return (f"{kind}_{measure}" if kind == "measure" else name.replace("-", "_")), value


def _record(row: dict[str, Any]) -> dict[str, Any]:
    """A determination, with its odds where it has them."""
    from mssp.output.tables import as_record

    record = as_record("determinations", row)
    odds = {name: value for name, value in row.items() if name not in record}
    return record | {
        name: value and round(value, 6 if "chance" in name else 2) for name, value in odds.items()
    }
