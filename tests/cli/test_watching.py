"""How progress is told. The expected values are worked by hand."""

import pytest

from mssp.cli.watching import how_far
from mssp.progress import Progress


@pytest.mark.parametrize(
    ("counts", "now", "told"),
    [
        ((0, 0, 0, 0), 10, ""),
        ((130, 0, 8 * 10**9, 0), 10, "0 of 130 files, 0.0 of 8.0 GB"),
        ((130, 12, 8 * 10**9, 2 * 10**9), 10, "12 of 130 files, 2.0 of 8.0 GB, about 30 s left"),
        ((3, 1, 40 * 10**6, 10**6), 0.5, "1 of 3 files, 1.0 of 40.0 MB"),
        ((10, 1, 0, 0), 20, "1 of 10 files, about 3 min left"),
    ],
)
def test_it_gives_files_bytes_and_the_time_left_at_the_pace_so_far(counts, now, told):
    assert how_far(Progress("Reading", *counts, began=0), now) == told
