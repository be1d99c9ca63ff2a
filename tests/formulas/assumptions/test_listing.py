"""The assumptions table, and the status that follows from it. By hand, on a benchmark of $100 million."""

import pytest

from mssp import reconcile
from mssp.api import checked
from mssp.formulas import outputs
from mssp.formulas.engine import Engine, Plan
from mssp.readers.layers import with_rules
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.claim_totals import with_claim_totals
from support.books import MILLION as M
from support.books import agreement, engine, frame, populations, totals, year


def declared(aco_id, name, **cells):
    return {
        "aco_id": aco_id,
        "assumption": name,
        "message": f"About {name}",
        "value": "1",
        "supply": "x",
        **cells,
    }


@pytest.fixture(scope="module")
def settlement():
    spending = {"PAID": 90, "CLIFF": 97.5, "IDLE": 99, "DOUBT": 99, "SUPPLIED": 90, "OPEN": 90}
    tables = checked(
        {
            "agreements": frame([agreement("2018-01-01", aco_id=name) for name in spending]),
            "performance_years": frame(
                [totals(2018, "2", spent * M, aco_id=name) for name, spent in spending.items()]
            ),
        }
    )
    tables[INPUT_ASSUMPTIONS.name] = INPUT_ASSUMPTIONS.frame(
        [
            declared("PAID", "unsized"),
            declared("PAID", "score", topic="quality", quality_score_change=-0.05),
            declared("PAID", "spending", spending_change=0.01),
            declared("PAID", "spending", spending_change=0.02, message="More of it"),
            declared("PAID", "benchmark", benchmark_change=0.01),
            declared("PAID", "another year", performance_year=2017),
            declared("CLIFF", "spending", spending_change=0.01),
            declared("IDLE", "score", topic="quality"),
            declared("DOUBT", "score", topic="quality"),
            declared("DOUBT", "spending"),
            declared("SUPPLIED", "spending", topic="expenditure"),
            declared("OPEN", "spending"),
            declared("OPEN", "months", provisional=True),
        ]
    )
    return Engine(Plan(with_rules(tables)), with_claim_totals({})).settlement


def effects(settlement, aco_id):
    return settlement.assumptions.filter(aco_id=aco_id).select("assumption", "effect").rows()


def test_effects_go_through_the_determination_and_the_largest_comes_first(settlement):
    # Track 2 pays 58.8%: of 3% of $90 million, of $1 million, and of 5% of $10 million.
    assert effects(settlement, "PAID") == [
        ("spending", pytest.approx(1_587_600)),
        ("benchmark", pytest.approx(588_000)),
        ("score", pytest.approx(294_000)),
        ("unsized", None),
    ]


def test_a_change_that_crosses_the_msr_puts_the_whole_payment_at_stake(settlement):
    assert effects(settlement, "CLIFF") == [("spending", pytest.approx(2.5 * M * 0.588))]


def test_status_follows_from_the_table_and_what_cannot_move_the_amount_is_not_listed(settlement):
    assert dict(settlement.table.select("aco_id", "status").rows()) == {
        **dict.fromkeys(("PAID", "CLIFF", "DOUBT"), "estimate"),
        **dict.fromkeys(("IDLE", "SUPPLIED"), "final"),
        "OPEN": "provisional",
    }
    assert set(settlement.assumptions["aco_id"]) == {"PAID", "CLIFF", "DOUBT", "OPEN"}
    assert [name for name, _ in effects(settlement, "DOUBT")] == ["score", "spending"]


@pytest.mark.parametrize(("start", "effect"), [(2027, 980_000), (2026, None)])
def test_a_result_says_what_the_proposed_rules_would_do(start, effect):
    # 60% in place of 50%, of $10 million less sequestration, for agreements from 2027 only.
    tables = {
        "agreements": frame([agreement(f"{start}-01-01")]),
        "performance_years": frame([totals(2027, "E", 90 * M)]),
    }
    row = reconcile(tables)["determinations"].row(0, named=True)
    assert (row["amount"], row["proposed_rules_effect"]) == pytest.approx((4.9 * M, effect))
    assert ("raise the amount by $980,000" in row["caveats"]) == bool(effect)


def test_a_result_under_the_proposed_rules_is_an_estimate():
    books = engine(
        agreements=[agreement("2027-01-01")],
        performance_years=[totals(2027, "E", 90 * M)],
        rule_sets=[{"name": "proposed-2027"}],
    )
    assert books.settlement.table["amount"].item() == pytest.approx(5.88 * M)
    assert "rule_max_sharing_rate" in books.settlement.assumptions["assumption"]


def test_one_absent_table_is_asked_for_once():
    books = engine(
        agreements=[agreement("2016-01-01")],
        performance_years=[year(2016, "2")],
        populations=populations(2016, second={}),
    )
    (cause,) = outputs.causes(outputs.undetermined(books.settlement.table))
    assert cause.startswith("national has no per_capita_expenditure for 2013")
