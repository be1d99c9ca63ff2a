"""Take any one cell, column, row or table from a complete input: the amount stays, or is not final, or is refused.

Every such loss is tried, each as an ACO of its own in one engine. The expected amount is that of the whole input.
"""

import pytest

from mssp.api import checked
from mssp.formulas.engine import Engine, Plan
from mssp.readers.layers import named_tables, with_rules
from mssp.schemas.claim_totals import with_claim_totals
from support.benchmarks import Aco, shared_tables
from support.books import MILLION as M
from support.books import agreement, frame, totals
from support.quality import full_rows

DISASTER = {"disaster_months": 2, "disaster_beneficiary_share": 0.35}
CHEAP, DEAR = (("PY", "*", "per_capita_expenditure"), 0.9), (("PY", "*", "per_capita_expenditure"), 1.15)
POOR_REGION = ("*", "*", "regional_per_capita"), 0.93


def with_national(aco):
    national = [
        row | {"aco_id": aco.id} for row in shared_tables()["national"] if row["year"] in aco.years.values()
    ]
    return aco.tables() | {"national": national}


COMPLETE = {
    "a renewal with prior savings": with_national(
        Aco("A1", "2024-01-01", "renewal", 2024, dict([CHEAP]), saved=(410, 730, 590), regional_round=2)
    ),
    "a first agreement that owes": with_national(
        Aco(
            "A1",
            "2025-01-01",
            when=2025,
            scaled=dict([DEAR, POOR_REGION]),
            track="D",
            participant_revenue=41 * M,
            **DISASTER,
        )
    ),
    "a Track 2 renewal": with_national(
        Aco("A1", "2017-01-01", "renewal", scaled=dict([CHEAP]), track="2", quality_score=0.87)
    ),
    "the half rate": {
        "agreements": [agreement("2024-01-01", msr_election="1.5%")],
        "performance_years": [
            totals(2024, "E", 98.7 * M, low_revenue=True, quality_standard="alternative", quality_score=0.66)
        ],
    },
    "measures": {
        "agreements": [agreement("2016-01-01", "renewal")],
        "performance_years": [totals(2016, "2", 93 * M, quality_score=None, quality_standard=None)],
        "quality_measures": [
            row | {"reported": True, "change": "none"}
            for row in full_rows(2016, {"ACO-1": {"rate": 61}, "ACO-13": {"rate": 47}})
        ],
    },
}


def without(rows, columns, places):
    return [row | dict.fromkeys(columns) if place in places else row for place, row in enumerate(rows)]


def losses(tables):
    """Each way to lose part of the input. A required cell is the readers' to refuse, and they are tested for it."""
    for name, rows in tables.items():
        required = {column.name for column in named_tables()[name].columns if column.required}
        yield f"all of {name}", {name: []}
        for column in sorted({column for row in rows for column in row} - required - {"aco_id"}):
            yield f"{name}.{column}", {name: without(rows, [column], range(len(rows)))}
            for place in (place for place, row in enumerate(rows) if row.get(column) is not None):
                yield f"{name}.{column} in row {place + 1}", {name: without(rows, [column], [place])}
        for place in range(len(rows)):
            yield f"row {place + 1} of {name}", {name: rows[:place] + rows[place + 1 :]}


def last_results(inputs, year, acpt):
    """The amount and status of each input's last year."""
    tables = {"acpt": acpt}
    for number, each in enumerate(inputs):
        for name, rows in each.items():
            tables.setdefault(name, []).extend(row | {"aco_id": f"A{number}"} for row in rows)
    typed = checked({name: frame(rows) for name, rows in tables.items() if rows})
    settled = Engine(Plan(with_rules(typed)), with_claim_totals({})).settlement.table
    rows = settled.filter(performance_year=year).select("aco_id", "amount", "status", "problems").rows()
    found = {aco_id: rest for aco_id, *rest in rows}
    return [found.get(f"A{number}") for number in range(len(inputs))]


@pytest.mark.parametrize("name", COMPLETE)
def test_no_loss_of_input_changes_a_final_amount(name):
    whole = COMPLETE[name]
    year, acpt = whole["performance_years"][-1]["performance_year"], shared_tables()["acpt"]
    lost = dict(losses(whole))
    (amount, status, _), *results = last_results(
        [whole, *(whole | loss for loss in lost.values())], year, acpt
    )
    assert (status, bool(amount)) == ("final", True)
    outcomes = dict(zip(lost, results, strict=True)) | {"all of acpt": last_results([whole], year, [])[0]}
    # With no row for the year, nothing is determined at all.
    outcomes = {loss: result for loss, result in outcomes.items() if result}
    assert [
        loss
        for loss, (after, status, problems) in outcomes.items()
        if not (problems or status != "final" or after == pytest.approx(amount, abs=0.005))
    ] == []
    assert any(problems for _, _, problems in outcomes.values())
