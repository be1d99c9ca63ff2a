"""The worked examples of CMS's specifications, version 11, section 4.3. Every expected figure is CMS's."""

import pytest

from support.books import MILLION as M
from support.books import agreement, batch, year

TERMS = [agreement("2022-01-01", msr_election="1%")]
LEVEL_B = {"assigned_beneficiaries": 60_000, "total_benchmark": 500 * M, "total_expenditure": 487 * M}
LOSSES = {"assigned_beneficiaries": 16_000, "total_benchmark": 130 * M, "total_expenditure": 132.6 * M}
DISASTER = {"disaster_months": 1.8, "disaster_beneficiary_share": 0.9}
ALTERNATIVE = {"quality_standard": "alternative", "quality_score": 0.45}
REVENUE = {"total_benchmark": 93_411_313, "total_expenditure": 110 * M, "participant_revenue": 13_630_983}
EXAMPLES = {
    "met": (year(2023, "B", **LEVEL_B), "amount", 5_096_000),
    "alternative": (year(2023, "B", **LEVEL_B | ALTERNATIVE), "amount", 2_293_200),
    "failed": (year(2023, "ENHANCED", **LOSSES | DISASTER, quality_standard="failed"), "amount", -1_686_750),
    "scaled losses": (year(2023, "ENHANCED", **LOSSES | ALTERNATIVE), "limited_losses", 1_722_500),
    "revenue limit": (year(2023, "E", **REVENUE), "loss_limit", 1_090_479),
}


@pytest.fixture(scope="module")
def settled():
    return batch({name: (TERMS, [row]) for name, (row, _, _) in EXAMPLES.items()})


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_worked_example_of_the_specifications(settled, name):
    _, step, expected = EXAMPLES[name]
    assert settled[name][0][step] == pytest.approx(expected, abs=0.5)
