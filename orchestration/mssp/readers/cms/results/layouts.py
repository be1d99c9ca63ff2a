"""Telling CMS's Performance Year Financial and Quality Results files apart, and naming their columns alike."""

from collections.abc import Collection
from dataclasses import replace

from mssp.readers.tables.grids import Grid

_PROSE_ID, _PROSE_BENCHMARK = "aco_identifier", "total_benchmark_expenditures"
# One header of 2013 is missing, so the labels after the benchmark are off by one. Their order is not.
_PROSE_FROM_BENCHMARK = (
    "abtotbnchmk",
    "abtotexp",
    "bnchmkminexp",
    "earnshrsavings",
    "owelosses",
    "n_ab",
    "n_ab_year_py",
)
_RENAMED = {
    _PROSE_ID: "aco_id",
    "track_2_aco": "current_track_2",
    "quality_score": "qualscore",
    "final_sharing_rate": "finalsharerate",
    "aco_num": "aco_id",
    "start_date": "current_start_date",
    "track1": "current_track_1",
    "track2": "current_track_2",
    "performance_year": "year",
    "n_ab_year": "n_ab_year_py",
    **{f"n_ab_year_{kind}": f"n_ab_year_{kind}_py" for kind in ("esrd", "dis", "aged_dual", "aged_nondual")},
}


def is_results(names: Collection[str]) -> bool:
    """Whether these normalised headers are a results file's."""
    return "abtotbnchmk" in names or {_PROSE_ID, _PROSE_BENCHMARK} <= set(names)


def with_common_names(grid: Grid) -> Grid:
    """The grid under the names of the latest files."""
    names = list(grid.names)
    if _PROSE_BENCHMARK in names:
        start = names.index(_PROSE_BENCHMARK)
        names[start : start + len(_PROSE_FROM_BENCHMARK)] = _PROSE_FROM_BENCHMARK[: len(names) - start]
    for old, new in _RENAMED.items():
        if old in names and new not in names:
            names[names.index(old)] = new
    return replace(grid, frame=grid.frame.rename(dict(zip(grid.names, names, strict=True))))
