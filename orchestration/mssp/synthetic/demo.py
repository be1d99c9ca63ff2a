"""The demo's input folder: invented ACOs, from raw claims to a renewal and an open year.

The two early ones have typed tables. The later ones have what CMS would deliver, and the open year its measure rates.
"""

import random
import shutil
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from pathlib import Path

import polars as pl

from mssp.readers.seeds import read_rules
from mssp.synthetic import open_year
from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, county_spending, national, write_assignment_list
from mssp.synthetic.quality import quality_from_rates
from mssp.synthetic.reports import arithmetic
from mssp.synthetic.reports.accounts import Account, Outcome
from mssp.synthetic.reports.cohorts import population
from mssp.synthetic.reports.packages import write_benchmark_package, write_settlement_package

_SEED = 425
_REGION_LEVEL = 0.9
_ABOUT = (
    "# Demo input\n\nEvery ACO, beneficiary, claim, report, county and national figure here is invented.\n"
)


def _cohort(aco_id: str, beneficiaries: int, first_year: int, *levels: float) -> Cohort:
    return Cohort(aco_id, beneficiaries, 2, dict(enumerate(levels, first_year)), _SEED)


# Each has its name, its people and its election, for Track 2 from 2016 to 2018.
_EARLY = (
    ("Prairie Physicians", _cohort("A9101", 2000, 2013, 1, 1, 1, 0.93, 0.99, 0.9), "2%"),
    ("Harbor Health Network", _cohort("A9102", 2000, 2013, 1, 1, 1, 1.06, 1.3, 1.02), "0.5%"),
)
_EARLY_YEARS = (2016, 2017, 2018)
_DISASTERS = {("A9102", 2017): {"disaster_months": 3, "disaster_beneficiary_share": 0.25}}

# CMS counted the COVID-19 emergency as a disaster everywhere, and gave the ACPT a sixth in 2024.
# Each has its name, its people, its track and election, and the settled years of each agreement.
_MODERN = (
    (
        "Summit Care Partners",
        _cohort("A9103", 5200, 2019, 1.05, 1.05, 1.05, 0.95, 0.94, 0.92),
        ("ENHANCED", 0.01),
        (
            {2022: Outcome(0.81, disaster=(1, 1)), 2023: Outcome(0.84, disaster=(1, 5 / 12))},
            {2024: Outcome(0.86, acpt_weight=1 / 6)},
        ),
    ),
    (
        "Riverbend Medical Group",
        _cohort("A9104", 5200, 2021, 0.95, 0.95, 0.95, 1.02),
        ("E", 0.0),
        ({2024: Outcome(0.8, acpt_weight=1 / 6)},),
    ),
)


def ensure_demo(folder: Path) -> None:
    """Write the demo, unless it is there already: a user may have edited it."""
    if folder.exists():
        return
    draft = folder.with_name(f".{folder.name}.draft")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    (draft / "README.md").write_text(_ABOUT, encoding="utf-8")
    for _, cohort, _ in _EARLY:
        _write_claims(draft, cohort, [_EARLY_YEARS])
    for name, cohort, terms, agreements in _MODERN:
        _write_claims(draft, cohort, agreements)
        _write_reports(draft / "reports", name, cohort, terms, agreements)
    open_year.write_open_year(draft, _REGION_LEVEL)
    for name, table in (_tables() | quality_from_rates(open_year.ACO_ID)).items():
        table.write_csv(draft / f"{name}.csv")
    draft.rename(folder)


def _write_claims(folder: Path, cohort: Cohort, agreements: Iterable[Collection[int]]) -> None:
    for year in cohort.levels:
        write_deliveries(folder / "cclf", cohort, year, monthly=False, zipped=True)
    for years in agreements:
        for year in range(min(years) - 3, max(years) + 1):
            write_assignment_list(folder / "alr", cohort, year, serves=max(year, min(years)))


def _write_reports(
    folder: Path,
    name: str,
    cohort: Cohort,
    terms: tuple[str, float],
    agreements: Iterable[Mapping[int, Outcome]],
) -> None:
    years = {year: population(cohort, year, _REGION_LEVEL) for year in cohort.levels}
    earlier: dict[int, tuple[float, float]] = {}
    for number, outcomes in enumerate(agreements, 1):
        start = date(min(outcomes), 1, 1)
        account = Account(
            cohort.aco_id, name, start, terms[0], years, number, terms[1], prior_years={**earlier}
        )
        write_benchmark_package(folder, account, start.year)
        for year, outcome in outcomes.items():
            write_settlement_package(folder, account, year, outcome)
            updated = arithmetic.updated(account, year, outcome, arithmetic.historical(account))
            settled = arithmetic.settled(account, year, outcome, updated)
            earlier[year] = settled.savings, settled.people


def _tables() -> dict[str, pl.DataFrame]:
    agreements = pl.DataFrame(
        {
            "aco_id": cohort.aco_id,
            "start_date": "2016-01-01",
            "entry": "initial",
            "aco_name": name,
            "msr_election": election,
        }
        for name, cohort, election in _EARLY
    )
    years = pl.DataFrame(
        {"aco_id": aco_id, "performance_year": year, "track": "2", "notification_date": f"{year + 1}-09-01"}
        | _DISASTERS.get((aco_id, year), {})
        for aco_id in agreements["aco_id"]
        for year in _EARLY_YEARS
    )
    return {
        "agreements": agreements,
        "performance_years": years,
        "national": national(range(2013, 2019)),
        "quality_measures": _quality_measures(years.select("aco_id", "performance_year")),
    } | {f"county_spending_{year}": county_spending(year, _REGION_LEVEL) for year in range(2019, 2025)}


def _quality_measures(years: pl.DataFrame) -> pl.DataFrame:
    """Rates scattered across each measure's own cut points."""
    rules, draw = read_rules(), random.Random(_SEED)
    measures = (
        years.join(
            rules["quality_measure_set"],
            left_on="performance_year",
            right_on="year",
            maintain_order="left_right",
        )
        .join(
            rules["quality_cut_points"],
            left_on=["performance_year", "measure"],
            right_on=["year", "measure"],
            how="left",
            maintain_order="left",
        )
        .with_columns(pl.col("p30").fill_null(30), pl.col("p70").fill_null(70))
    )
    reach = pl.Series([0.3 + 1.3 * draw.random() for _ in range(measures.height)])
    rate = pl.col("p30") + reach * (pl.col("p70") - pl.col("p30"))
    return measures.select(
        "aco_id", "performance_year", "measure", rate=rate.clip(0, 100).round(2), denominator=400
    )
