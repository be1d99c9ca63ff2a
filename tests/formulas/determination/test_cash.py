"""425.630(g) and 425.640(g), by hand. Each $1 million saved in Level E pays $490,000."""

import pytest

from support.books import MILLION as M
from support.books import agreement, batch, totals

TERMS = [agreement("2024-01-01", msr_election="0")]
ENDED = [TERMS[0] | {"termination_date": "2024-12-31", "terminated_by": "aco"}]
RENEWED = [*ENDED, agreement("2025-01-01", "renewal", msr_election="0")]


def saves(when, millions, **cells):
    return totals(when, "E", (100 - millions) * M, participant_revenue=900 * M, **cells)


FIRST = saves(2024, 1, advance_payments=800_000)
# The input, and for each year: what is recouped, what is carried forward, the net amount, and what is due now.
ADVANCE = {
    "carried until it is paid off": (
        TERMS,
        [FIRST, saves(2025, -1, advance_payments=300_000), saves(2026, 3), saves(2027, 2)],
        [
            (490_000, 310_000, 0, 0),
            (0, 610_000, -300_000, 0),
            (610_000, 0, 860_000, 0),
            (None, None, 980_000, None),
        ],
    ),
    "a supplied balance wins, and carries": (
        TERMS,
        [FIRST, saves(2025, 1, advance_outstanding=700_000), saves(2026, 2)],
        [(490_000, 310_000, 0, 0), (490_000, 210_000, 0, 0), (210_000, 0, 770_000, 0)],
    ),
    "a missing year leaves it unknown": (
        TERMS,
        [FIRST, saves(2026, 2)],
        [(490_000, 310_000, 0, 0), (None, None, None, 0)],
    ),
    "a year not reconciled recoups nothing": (
        TERMS,
        [saves(2024, 5, advance_payments=250_000, reconciled=False), saves(2025, 1)],
        [(250_000, 0, 240_000, 0)],
    ),
    "due on termination": (ENDED, [FIRST], [(490_000, 310_000, 0, 310_000)]),
    "due on renewing after one year, and not taken twice": (
        RENEWED,
        [FIRST, saves(2025, 1)],
        [(490_000, 310_000, 0, 310_000), (None, None, 490_000, None)],
    ),
    "not due on renewing after two": (
        [*TERMS, agreement("2026-01-01", "renewal", msr_election="0")],
        [saves(2025, 1, advance_outstanding=800_000), saves(2026, 1)],
        [(490_000, 310_000, 0, 0), (310_000, 0, 180_000, 0)],
    ),
}
BOTH = (TERMS, [saves(2027, 2, advance_payments=600_000, prepaid_savings=900_000), saves(2028, 1)])


@pytest.fixture(scope="module")
def settled():
    return batch({name: case[:2] for name, case in ADVANCE.items()} | {"both": BOTH})


def cash(row, kind):
    return row[f"{kind}_recouped"], row[f"{kind}_carried_forward"], row["net_amount"], row["balance_due"]


@pytest.mark.parametrize("name", ADVANCE)
def test_advance_payments_are_recouped_from_shared_savings(settled, name):
    assert [cash(row, "advance") for row in settled[name]] == [pytest.approx(row) for row in ADVANCE[name][2]]


def test_prepaid_savings_come_second_and_are_due_when_the_agreement_ends(settled):
    assert [cash(row, "prepaid") for row in settled["both"]] == [
        pytest.approx((380_000, 520_000, 0, 0)),
        pytest.approx((490_000, 30_000, 0, 30_000)),
    ]
    assert settled["both"][0]["amount"] == pytest.approx(980_000)


def test_an_unknown_balance_says_what_to_give(settled):
    assert "advance_outstanding" in settled["a missing year leaves it unknown"][1]["caveats"][0]
