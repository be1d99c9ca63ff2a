"""The paragraph that the worksheet cites, against the text of 425.110 and 425.604 to 425.610."""

import pytest

from support.books import MILLION as M
from support.books import agreement, engine, totals

SMALL = {"assigned_beneficiaries": 3000, "person_years": 2900}
CITED = [
    (2024, "ENHANCED", 90, SMALL, "minimum_savings_rate", "425.110(b)(3)(iii)"),
    (2024, "ENHANCED", 90, {}, "minimum_savings_rate", "425.610(b)(1)"),
    (2024, "A", 90, SMALL, "minimum_savings_rate", "425.605(b)(1)"),
    (2024, "C", 90, {}, "minimum_savings_rate", "425.605(b)(2)"),
    (2024, "A", 99, {"low_revenue": True}, "sharing_rate", "425.605(h)(2)"),
    (2020, "B", 90, {}, "sharing_rate", "425.605(d)(1)(ii)(A)(1)"),
    (2022, "ENHANCED", 90, {}, "sharing_rate", "425.610(d)(2)"),
    (2023, "E", 90, {}, "sharing_rate", "425.605(d)(1)(v)(A)(3)"),
    (2024, "D", 90, {}, "payment_cap", "425.605(d)(1)(iv)(B)(2)"),
    (2024, "ENHANCED", 105, {}, "loss_rate", "425.610(f)(4)"),
    (2018, "2", 105, {}, "loss_limit", "425.606(g)"),
    (2018, "1", 90, {}, "qualifies", "425.604(c)"),
]


@pytest.fixture(scope="module")
def worksheet():
    return engine(
        agreements=[agreement(f"{case[0]}-01-01", aco_id=f"A{n}") for n, case in enumerate(CITED)],
        performance_years=[
            totals(when, track, spent * M, aco_id=f"A{n}", **cells)
            for n, (when, track, spent, cells, _, _) in enumerate(CITED)
        ],
    ).worksheet


@pytest.mark.parametrize("number", range(len(CITED)))
def test_a_step_cites_the_paragraph_that_governs_it(worksheet, number):
    *_, step, paragraph = CITED[number]
    assert worksheet.filter(aco_id=f"A{number}", step=step)["citation"].item() == paragraph
