"""What an earlier year brings into the adjustment besides its savings. Worked by hand: $1 million is $100 a head."""

import pytest

from support.benchmarks import engine_of, last_years
from support.books import MILLION as M
from support.books import acpt, agreement, national, populations, totals, year

ALIKE = {"by3_dual_share": 0, "lis_dual_share": 0}


def renewing(aco_id, *saved, first=None, people=None, stated=(), **cells):
    """A renewal of 2025 after years that end with 2024. `cells` go to 2024, and `first` to its agreement."""
    earlier = [
        totals(2025 - len(saved) + place, "ENHANCED", 100 * M - amount * 10_000, aco_id=aco_id)
        for place, amount in enumerate(saved)
    ]
    for last in earlier[-1:]:
        last |= cells
    return {
        "agreements": [
            *([agreement("2022-01-01", aco_id=aco_id, **first or {})] if saved else []),
            agreement("2025-01-01", "renewal", aco_id, regional_round=2),
        ],
        "performance_years": [*earlier, year(2025, "ENHANCED", aco_id, **ALIKE)],
        "populations": populations(2025, aco_id, **people or {}),
        "benchmark_years": [
            {"aco_id": aco_id, "performance_year": 2025, "period": f"BY{place + 1}"}
            | dict(zip(("reconciled_savings", "reconciled_person_years", "person_years"), row, strict=True))
            for place, row in enumerate(stated)
        ],
    }


def after_guardrail(aco_id, spent):
    """2024's three-way benchmark is 11,666.67, with the ACPT at a sixth. Its two-way benchmark is 12,000."""
    tables = renewing(aco_id, 300, 300, 0, total_benchmark=None, total_expenditure=None, **ALIKE)
    tables["agreements"].append(agreement("2024-01-01", "renewal", aco_id, regional_round=2))
    tables["performance_years"][2]["prior_savings_adjustment"] = 0
    tables["populations"] += populations(
        2024, aco_id, PY={"per_capita_expenditure": spent, "regional_per_capita": 12_000}
    )
    grown = {"year": 2024, "enrollment_type": "aged_non_dual", "per_capita_expenditure": 12_000}
    return tables, grown | {"aco_id": aco_id, "performance_year": 2024}


def ended(day, by):
    return {"termination_date": f"2024-{day}", "terminated_by": by}


NO_SIZES = {"BY1": {"person_years": None}, "BY2": {"person_years": None}}
REPORTED = ((6 * M, 10_000, 12_000), (0, 0, 50_000), (-1 * M, 8000, 12_000))
# The adjustment, and the assumptions that it rests on.
CASES = {
    "ended by CMS": (renewing("A01", 0, 300, 900, first=ended("03-31", "cms")), 50, []),
    "ended by CMS on the last day": (renewing("A02", 0, 300, 900, first=ended("12-31", "cms")), 50, []),
    "ended by CMS, yet said to comply": (
        renewing("A03", 0, 300, 900, first=ended("03-31", "cms"), compliant=True),
        200,
        [],
    ),
    "ended by CMS with losses": (renewing("A04", 0, 900, -300, first=ended("03-31", "cms")), 100, []),
    "left on the last day": (renewing("A05", 0, 300, 900, first=ended("12-31", "aco")), 200, []),
    "left early": (renewing("A06", 0, 300, 900, first=ended("12-30", "aco")), 200, ["prior_year_cut_short"]),
    "no quality result": (
        renewing("A07", 0, 300, 900, quality_standard=None, quality_score=None),
        200,
        ["prior_year_compliant"],
    ),
    "a supplied guardrail": (renewing("A08", 0, 300, 900, guardrail=True), 50, ["guardrail_year"]),
    "the guardrail, with no adjustment at stake": (renewing("A09", 0, 0, 900, guardrail=True), 0, []),
    "saved against the guardrail": (after_guardrail("A10", 11_950)[0], 100, ["guardrail_year"]),
    "lost against the guardrail": (after_guardrail("A11", 12_300)[0], 50, ["guardrail_year"]),
    # The gap between 2024's totals is too wide to be likely, which makes that year an estimate.
    "an estimate": (renewing("A12", -2700, -2700, 6000), 100, ["estimated_prior_years"]),
    # (600 + 0 - 125) / 3 x 18,000 / 24,000 x 50%
    "CMS's Table 1B alone": (renewing("A13", people=NO_SIZES, stated=REPORTED), 59.375, []),
    "Table 1B over our own years": (renewing("A14", 10, 20, 30, stated=REPORTED), 59.375, []),
}


@pytest.fixture(scope="module")
def result():
    grown = [after_guardrail(aco_id, 0)[1] for aco_id in ("A10", "A11")]
    return engine_of(
        *(tables for tables, _, _ in CASES.values()),
        renewing("A21", 300, 300, 300, people=NO_SIZES),
        renewing("A22", stated=((6 * M, 0, 12_000), *REPORTED[1:])),
        national=national() + grown,
        acpt=acpt(),
    )


@pytest.mark.parametrize("name", CASES)
def test_the_adjustment_and_what_it_assumes(result, name):
    tables, adjustment, assumptions = CASES[name]
    aco_id = tables["agreements"][0]["aco_id"]
    row, listed = (
        last_years(result)[aco_id],
        result.settlement.assumptions.filter(aco_id=aco_id, performance_year=2025),
    )
    assert (row["problems"], row["historical_benchmark"]) == ([], pytest.approx(10_000 + adjustment))
    assert (listed["assumption"].to_list(), row["status"]) == (
        assumptions,
        "estimate" if assumptions else "final",
    )
    assert row["prior_savings_is_estimate"] == bool(assumptions)


def test_a_stated_year_that_differs_from_our_own_is_remarked_on(result):
    assert "differs from that year's own determination" in " ".join(last_years(result)["A14"]["caveats"])


@pytest.mark.parametrize(
    ("aco_id", "named"),
    [("A21", "no person_years for BY1"), ("A22", "savings but no reconciled person-years")],
)
def test_proration_is_never_guessed_for_a_real_benchmark(result, aco_id, named):
    assert named in " ".join(last_years(result)[aco_id]["problems"])
