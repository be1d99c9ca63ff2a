"""`mssp what-if`."""

import json
from typing import Annotated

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
    """Recompute one determination with changed inputs or rules.

    NAME is spending or risk_scores (a change, such as -2%); msr_election; a column of performance_years,
    such as track, quality_score or total_expenditure; or a rule value as the worksheet names it, such as
    prior_savings_share or max_sharing_rate.
    """
    from mssp.cli.views import scenarios
    from mssp.output.tables import as_record
    from mssp.questions.what_if import published_subject

    changes = {}
    for setting in (*(settings or ()), *(more or ())):
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: write NAME=VALUE, such as spending=-2%.")
        changes[name.strip().lower().replace("-", "_")] = value
    subject = published_subject(aco, year, out, half)
    if all_tracks:
        rows = subject.compare_tracks(changes, rules or ())
        if as_json:
            print(
                json.dumps(
                    {"tracks": [as_record("determinations", row) for row in rows.to_dicts()]}, indent=2
                )
            )
        else:
            show(scenarios.tracks(rows))
        return
    result = subject.what_if(changes, rules or ())
    baseline, scenario = (
        as_record("determinations", side.row(0, named=True)) for side in (result.baseline, result.scenario)
    )
    if as_json:
        print(json.dumps({"baseline": baseline, "scenario": scenario}, indent=2))
    else:
        before, after = (
            side.row(0, named=True) for side in (result.baseline_benchmark, result.scenario_benchmark)
        )
        show(scenarios.what_if(baseline | before, scenario | after))
