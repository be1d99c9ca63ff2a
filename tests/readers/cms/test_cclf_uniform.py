"""The short cut for uniform chunks must agree with the general reader, which is tested against CMS's layout."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mssp.readers.cms.cclf import lines as cclf_lines
from mssp.readers.cms.cclf import uniform as cclf_uniform
from mssp.readers.cms.cclf.fields import read_fields
from mssp.readers.cms.cclf.layouts import LAYOUTS
from support.cms_files import cclf1, cclf5, cclf6, claim, stay

WRITERS = {"1": (cclf1, stay), "5": (cclf5, claim), "6": (cclf6, claim)}
ODD_CELLS = ["", "~", "0", "1 ", " 2", "-12.50", "00-3.10", "1000-01-01", "2021-02-30", "2020-02-29", "X?"]


@pytest.fixture(autouse=True)
def any_size_and_crowded_slots(monkeypatch):
    monkeypatch.setattr(cclf_uniform, "_FEWEST_LINES", 1)
    monkeypatch.setattr(cclf_uniform, "_SLOT_BITS", 2)


@given(st.sampled_from(sorted(WRITERS)), st.randoms(), st.sampled_from(["\n", "\r\n"]))
def test_it_gives_the_same_records_or_declines_a_chunk_with_a_fault(number, random, ending):
    (write, row), layout = WRITERS[number], LAYOUTS[number]
    lines = [
        write(row(random.randrange(500) / 4, random.randrange(3), f"2021-06-{random.randrange(10, 29)}"))
        for _ in range(30)
    ]
    assert cclf_uniform.read_uniform(f"{ending.join(lines)}{ending}".encode(), layout).height == 30
    field, place = random.choice(layout.fields), random.randrange(30)
    cell = random.choice(ODD_CELLS)[: field.width].rjust(field.width)
    lines[place] = lines[place][: field.start - 1] + cell + lines[place][field.end :]
    chunk = f"{ending.join(lines)}{ending}".encode()
    expected, faults = read_fields(cclf_lines.split(chunk, layout)[0], layout.fields)
    is_faulty = any(fault.height for fault in faults) or ("?" in cell and field.name.endswith("_id"))
    found = cclf_uniform.read_uniform(chunk, layout)
    assert found is None if is_faulty else found.equals(expected)


def test_it_declines_lines_that_only_add_up_to_a_whole_one():
    line = cclf5(claim(1))
    chunk = f"{line}\n{line[:200]}\n{line[201:]}\n".encode()
    assert cclf_uniform.read_uniform(chunk, LAYOUTS["5"]) is None
