"""The example deliveries, loose and zipped, and CMS's sample files, whose faults were read off by hand."""

import polars as pl
import pytest

from support.claim_runs import ingest, stored
from support.cms_files import zipped


def test_loose_and_zipped_deliveries_store_the_same_records(shared, tmp_path):
    folder = shared / "examples" / "messy-deliveries" / "input"
    loose, _ = ingest(folder, tmp_path / "loose")
    packed, _ = ingest(zipped(folder, tmp_path / "input"), tmp_path / "packed")
    for kind in ("part_a", "physician", "dme", "crosswalk"):
        assert stored(loose, kind).sort(pl.all()).equals(stored(packed, kind).sort(pl.all()))


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        ("alr/table1.csv", "lacks the columns EnrollFlag1"),
        ("alr/PY21ALRTemplatePrelimProspTable1.csv", "has no assigned beneficiaries"),
        ("cclf-identifiers-only", "ZC9: its name does not give its aco_id"),
        (
            "cclf-zips/T.BCD.A0001.ZCY18.D181120.T1000000",
            "lists 6 records in CCLF1, but the delivery has no such",
        ),
        (
            "cclf-zips/T.BCD.A9989.ZCY18.D181120.T1000000",
            "lists 6 records in CCLF1, but the delivery has no such",
        ),
    ],
)
def test_a_sample_from_cms_is_refused_with_its_true_cause(shared, tmp_path, sample, cause):
    claims, lists = ingest(shared / "samples" / sample, tmp_path)
    assert cause in "\n".join(claims.problems + lists.problems)
