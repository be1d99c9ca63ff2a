"""How much memory DuckDB may use, and how many threads that can feed."""

import os
import re

from mssp.errors import InputError

LIMIT = "MSSP_MEMORY_LIMIT"
THREADS = "MSSP_DUCKDB_THREADS"
DEFAULT_LIMIT = "3GB"
# DuckDB cannot spill what each thread holds.
_BYTES_PER_THREAD = 250_000_000
# On one thread it runs out of memory in sorts and sums that spill on two.
_FEWEST_THREADS = 2


def duckdb_environment(limit: str | None = None) -> dict[str, str]:
    """The variables that dbt's profile reads."""
    limit = limit or os.environ.get(LIMIT) or DEFAULT_LIMIT
    size = re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT])(I?)B", limit.upper())
    if not size:
        raise InputError(f"--memory-limit or {LIMIT} is {limit}: write a size such as 512MB or 4GB.")
    fed = int(float(size[1]) * (1024 if size[3] else 1000) ** ("MGT".index(size[2]) + 2)) // _BYTES_PER_THREAD
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return {LIMIT: limit, THREADS: str(max(_FEWEST_THREADS, min(cores, fed)))}
