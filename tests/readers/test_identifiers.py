"""Identifiers are text, so two are one person or claim only if they are the same text."""

import subprocess
import sys

import polars as pl
from hypothesis import example, given
from hypothesis import strategies as st

from mssp.readers import identifiers
from mssp.warehouse.claims.store import clashing_identifiers
from support.claim_runs import ingest, stored
from support.cms_files import claim, write_table


@given(
    st.sets(st.text("019AZ", min_size=1, max_size=12) | st.text("019", min_size=1, max_size=17), min_size=1)
)
@example({"7", "07", "007", "0", "00", "A", "0A", "Z", "10", "Z" * 12, "9" * 17, "0" * 17})
def test_short_identifiers_never_share_a_key(texts):
    keys = identifiers.keys(pl.Series(sorted(texts)))
    assert keys.n_unique() == len(texts) and keys.min() > 0


def test_text_decides_between_long_identifiers_even_if_every_hash_is_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(identifiers, "_WAYS", (*identifiers._WAYS[:-1], pl.lit(-1, pl.Int64)))
    rows = [claim(1, claim_id=f"CLAIM-{letter}", beneficiary_id="PERSON-1") for letter in "AB"]
    write_table(tmp_path / "input" / "claims.csv", [{"aco_id": "A0001"} | row for row in (*rows, claim(2))])
    catalogs = ingest(tmp_path / "input", tmp_path / "store")
    assert stored(catalogs[0], "physician")["claim_text"].to_list() == ["CLAIM-A", "CLAIM-B", ""]
    assert clashing_identifiers(catalogs) == []
    month = {"aco_id": "A0001", "year": 2021, "beneficiary_id": "PERSON-2", "month": 1, "enrollment_type": 4}
    write_table(tmp_path / "input" / "assignments.csv", [month])
    (problem,) = clashing_identifiers(ingest(tmp_path / "input", tmp_path / "store"))
    assert "cannot be told apart" in problem and "PERSON" not in problem


def test_polars_has_loaded_numpy_before_any_thread_can_race_to():
    code = "import polars._dependencies as d, mssp.readers.identifiers; print(type(d.numpy).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "module\n"
