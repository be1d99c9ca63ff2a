"""A complete year of plain claims for one small ACO, to be spoiled one way at a time."""

from dataclasses import dataclass, field

from mssp.schemas.claim_store import IME_DSH
from support.claim_runs import write_years
from support.cms_files import claim, stay, write_table

YEAR = 2021
# By hand: 12 months of 11 + 17 + 23, in a year with no sequestration.
EACH = 612
_BLANK = dict.fromkeys(
    (*IME_DSH, "provider_ccn", "facility_type", "non_payment_reason", "denial_code", "processing_indicator")
)


def monthly(person="B", months=range(1, 13), scale=1, year=YEAR, **cells):
    """A physician, an outpatient and a DME claim in each month, loaded in the next."""
    return [
        claim(paid * scale, day=f"{year}-{month:02}-10", claim_type=kind, beneficiary_id=person)
        | {"load_date": f"{year + month // 12}-{month % 12 + 1:02}-05"}
        | cells
        for month in months
        for kind, paid in (("71", 11), ("40", 17), ("82", 23))
    ]


def run_out(person="B", days=("02-28", "03-31"), year=YEAR):
    """Lines of no dollars that show the run-out's last months to have been loaded."""
    return [
        claim(0, day=f"{year}-12-20", load_date=f"{year + 1}-{day}", beneficiary_id=person) for day in days
    ]


def listed(person="B", kind="aged_non_dual", months=range(1, 13), year=YEAR, **cells):
    row = {"year": year, "beneficiary_id": person, "enrollment_type": kind, "county": "01010"}
    return [row | {"month": month, "hcc_score": 1, "demographic_score": 1} | cells for month in months]


def admitted(paid, adjustment=0, **cells):
    return stay(paid, adjustment, **{"diagnosis_codes": "I10"} | cells)


@dataclass
class Aco:
    """`extra` adds to a complete year for person B, and `claims` takes its place."""

    extra: list = field(default_factory=list)
    claims: list | None = None
    people: list = field(default_factory=listed)
    excluded: list = field(default_factory=list)
    changes: list = field(default_factory=list)
    # The day of delivery, which puts its claims in a file of their own.
    delivered: str | None = None
    year: int = YEAR
    benchmark: int = 1000


def write_acos(folder, acos, thresholds=(YEAR,)):
    tables = {"claims": [], "assignments": [], "excluded_beneficiaries": [], "identifier_changes": []}
    details = []
    for aco_id, aco in acos.items():
        owner = {"aco_id": aco_id}
        rows = [
            owner | _BLANK | row
            for row in (monthly() + run_out() if aco.claims is None else aco.claims) + aco.extra
        ]
        if aco.delivered:
            write_table(folder / "claims" / f"{aco_id}.csv", rows)
            details.append({"file": f"{aco_id}.csv", "delivered": aco.delivered})
        else:
            tables["claims"] += rows
        tables["assignments"] += [owner | row for row in aco.people]
        tables["excluded_beneficiaries"] += [owner | row for row in aco.excluded]
        tables["identifier_changes"] += [owner | row for row in aco.changes]
    for name, rows in (tables | {"file_details": details}).items():
        if rows:
            write_table(folder / f"{name}.csv", rows)
    write_years(folder, {aco_id: (2020, [aco.year]) for aco_id, aco in acos.items()}, thresholds)
    terms = {"track": "A", "assigned_beneficiaries": 10_000, "quality_score": 1}
    years = [
        {
            "aco_id": aco_id,
            "performance_year": aco.year,
            "quality_standard": "met",
            "total_benchmark": aco.benchmark,
        }
        | terms
        for aco_id, aco in acos.items()
    ]
    write_table(folder / "performance_years.csv", years)
