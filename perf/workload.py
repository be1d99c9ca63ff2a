"""The benchmark's input: usual ACOs with a year of monthly CCLF deliveries, and benchmark years supplied."""

from pathlib import Path

import polars as pl

from mssp.schemas.common import BENCHMARK_YEARS, ENROLLMENT_TYPES
from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, national, national_spending, write_assignment_list

YEAR = 2018
BENEFICIARIES = 20_000
# With denials, adjustments and redeliveries on top, this gives 2 million physician lines.
LINES_EACH = 92


def write_workload(folder: Path, acos: int) -> None:
    """Written once for each size, since it takes longer than the run."""
    if (folder / "agreements.csv").exists():
        return
    ids = [f"A{7001 + number}" for number in range(acos)]
    for aco_id in ids:
        cohort = Cohort(aco_id, BENEFICIARIES, LINES_EACH, {YEAR: 0.97})
        write_deliveries(folder / "cclf", cohort, YEAR, monthly=True, zipped=False)
        write_assignment_list(folder / "alr", cohort, YEAR, serves=YEAR)
    national(range(YEAR - 3, YEAR + 1)).write_csv(folder / "national.csv")
    each = pl.DataFrame({"aco_id": ids, "performance_year": YEAR})
    history = pl.DataFrame(
        {"period": period, "enrollment_type": kind, "per_capita_expenditure": spent, "person_years": 5000}
        for year, period in enumerate(BENCHMARK_YEARS, YEAR - 3)
        for kind, spent in zip(ENROLLMENT_TYPES, national_spending(year), strict=True)
    )
    each.join(history, how="cross").with_columns(hcc_score=1, demographic_score=1).write_csv(
        folder / "populations.csv"
    )
    write_years(folder, ids, quality_score=0.9)
    terms = {"start_date": f"{YEAR}-01-01", "entry": "initial", "msr_election": "variable"}
    pl.DataFrame({"aco_id": ids, **terms}).write_csv(folder / "agreements.csv")


def write_years(folder: Path, ids: list[str], quality_score: float) -> None:
    cells = {
        "performance_year": YEAR,
        "track": "2",
        "quality_score": quality_score,
        "quality_standard": "met",
    }
    pl.DataFrame({"aco_id": ids, **cells}).write_csv(folder / "performance_years.csv")
