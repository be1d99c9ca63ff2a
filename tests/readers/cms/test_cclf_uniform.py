"""The short cut for uniform chunks must agree with the general reader, which is tested against CMS's layout."""

import threading

import numpy as np
import polars as pl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mssp.readers.cms.cclf import amounts, uniform
from mssp.readers.cms.cclf import lines as cclf_lines
from mssp.readers.cms.cclf.fields import read_fields
from mssp.readers.cms.cclf.layouts import LAYOUTS, Field
from mssp.readers.identifiers import keys, keys_of_bytes
from support.cms_files import cclf1, cclf5, cclf6, claim, stay
from support.saved import keyed

WRITERS = {"1": (cclf1, stay), "5": (cclf5, claim), "6": (cclf6, claim)}
ODD_CELLS = ["", "~", "0", "1 ", " 2", "-12.50", "00-3.10", "1000-01-01", "2021-02-30", "2020-02-29", "X?"]


@pytest.fixture(autouse=True)
def crowded_slots(monkeypatch):
    monkeypatch.setattr(uniform, "_SLOT_BITS", 2)
    monkeypatch.setattr(uniform, "_local", threading.local())


def short_cut(lines, ending, layout):
    matrix = uniform.matrix_of(bytearray(f"{ending.join(lines)}{ending}".encode()), layout)
    columns = uniform.read_uniform(matrix, layout.fields)
    return columns and uniform.joined([columns])


def by_position(cells):
    return np.ascontiguousarray(np.array([list(cell.encode()) for cell in cells], np.uint8).T)


@given(st.sampled_from(sorted(WRITERS)), st.randoms(), st.sampled_from(["\n", "\r\n"]))
def test_it_gives_the_same_records_or_declines_a_chunk_with_a_problem(number, random, ending):
    (write, row), layout = WRITERS[number], LAYOUTS[number]
    days = [f"2021-06-{random.randrange(10, 29)}" for _ in range(30)]
    lines = [
        write(row(random.randrange(500) / 4, random.randrange(3), day, beneficiary_id="1EG4TE5MK73"))
        for day in days
    ]
    assert short_cut(lines, ending, layout).height == 30
    field, place = random.choice(layout.fields), random.randrange(30)
    cell = random.choice(ODD_CELLS)[: field.width].rjust(field.width)
    lines[place] = lines[place][: field.start - 1] + cell + lines[place][field.end :]
    expected, problems = read_fields(cclf_lines.split("\n".join(lines).encode(), layout)[0], layout.fields)
    is_refused = any(found.height for found in problems) or ("?" in cell and field.name.endswith("_id"))
    found = short_cut(lines, ending, layout)
    assert found is None if is_refused else keyed(found).equals(keyed(expected))


def test_it_declines_lines_that_only_add_up_to_a_whole_one():
    line = cclf5(claim(1))
    assert (
        uniform.matrix_of(bytearray(f"{line}\n{line[:200]}\n{line[201:]}\n".encode()), LAYOUTS["5"]) is None
    )


@given(st.tuples(st.text(" -019+", max_size=6), st.sampled_from([".05", ".5 ", ",50", "150"])).map("".join))
@example("999999999.00")
@example("999999999.01")
@example("1000000000.00")
@example("-        12.34")
@example("--1.00")
@example("1 1.00")
def test_an_amount_is_what_the_general_reader_makes_of_it_or_is_left_to_it(written):
    cell = written.rjust(15)
    lines = pl.DataFrame({"number": [1], "line": [cell]})
    expected, _ = read_fields(lines, [Field("amount", "AMT", 1, 15, "amount")])
    found = amounts.cents_of(by_position([cell]), may_be_blank=False)
    assert found is None or found[0] == expected["amount"][0] * 100


@given(
    st.lists(
        st.text("019AZ", min_size=11, max_size=11) | st.text("0189", min_size=11, max_size=11), min_size=1
    )
)
def test_identifiers_get_the_same_keys_from_bytes_as_from_text(identifiers):
    assert (
        keys_of_bytes(by_position(identifiers)).tolist()
        == keys(pl.Series([*identifiers, None])).to_list()[:-1]
    )
