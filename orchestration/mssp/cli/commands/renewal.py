"""`mssp renewal`."""

import json

from mssp.cli.options import Aco, AsJson, Out
from mssp.errors import MsspError
from mssp.output.workspace import DEFAULT_OUT


def renewal(aco: Aco, out: Out = DEFAULT_OUT, as_json: AsJson = False) -> None:
    """Print the prior savings adjustment for each possible start of the ACO's next agreement."""
    from mssp.cli.views.renewals import show_renewals
    from mssp.output.tables import as_record, read_table

    aco_id = aco.strip().upper()
    rows = read_table("renewals", out).filter(aco_id=aco_id).to_dicts()
    if not rows:
        known = aco_id in read_table("determinations", out)["aco_id"]
        why = (
            "Its agreement ended before prior savings began, in 2024." if known else "That ACO has no result."
        )
        raise MsspError(f"No renewal for {aco_id}. {why}")
    if as_json:
        print(json.dumps([as_record("renewals", row) for row in rows], indent=2))
    else:
        show_renewals(rows)
