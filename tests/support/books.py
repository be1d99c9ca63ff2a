"""Small inputs for the formulas, in round numbers that can be worked by hand."""

import polars as pl

from mssp.api import checked
from mssp.formulas.engine import Engine, Plan
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import ENROLLMENT_TYPES

MILLION = 1_000_000


def frame(rows):
    columns = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[None if row.get(name) is None else str(row[name]) for name in columns] for row in rows]
    return pl.DataFrame(cells, schema=dict.fromkeys(columns, pl.String), orient="row")


def engine(**tables):
    supplied = checked({name: frame(rows) for name, rows in tables.items() if rows})
    return Engine(Plan(with_rules(supplied)), with_claim_totals({}))


def settle(**tables):
    """Every step of every ACO-year, by (aco_id, performance_year)."""
    rows = engine(**tables).settlement.table.to_dicts()
    return {(row["aco_id"], row["performance_year"]): row for row in rows}


def agreement(start, entry="initial", aco_id="A1", **cells):
    return {"aco_id": aco_id, "start_date": start, "entry": entry, "msr_election": "2%", **cells}


def year(performance_year, track, aco_id="A1", **cells):
    """10,000 beneficiaries who met the quality standard with a full score."""
    defaults = {"assigned_beneficiaries": 10_000, "quality_score": 1, "quality_standard": "met"}
    return {"aco_id": aco_id, "performance_year": performance_year, "track": track, **defaults, **cells}


def totals(performance_year, track, spent, **cells):
    """A year of 10,000 person-years against a benchmark of $100 million."""
    figures = {"person_years": 10_000, "total_benchmark": 100 * MILLION, "total_expenditure": spent}
    return year(performance_year, track, **figures | cells)


FLAT = {
    "per_capita_expenditure": 10_000,
    "regional_per_capita": 10_000,
    "market_share": 0.2,
    "new_person_years": 0,
    **dict.fromkeys(
        [
            "hcc_score",
            "demographic_score",
            "continuing_hcc_score",
            "continuing_demographic_score",
            "regional_hcc_score",
            "regional_demographic_score",
        ],
        1,
    ),
}


def populations(performance_year, aco_id="A1", periods=("BY1", "BY2", "BY3", "PY"), second=None, **changes):
    """10,000 aged/non-dual person-years at $10,000, with every score 1 and a region just like them.

    `changes` are cells by period. `second` gives the same for a disabled population, otherwise empty.
    """
    rows = []
    for period in periods:
        people = {"aged_non_dual": FLAT | {"person_years": 10_000} | changes.get(period, {})}
        if second is not None:
            people["disabled"] = FLAT | {"person_years": 10_000} | second.get(period, {})
        key = {"aco_id": aco_id, "performance_year": performance_year, "period": period}
        rows += [
            key | {"enrollment_type": kind} | people.get(kind, {"person_years": 0})
            for kind in ENROLLMENT_TYPES
        ]
    return rows


def national(spending=None):
    """$10,000 for every type and year, but for the years given."""
    return [
        {"year": when, "enrollment_type": kind, "per_capita_expenditure": (spending or {}).get(when, 10_000)}
        for when in range(2012, 2029)
        for kind in ENROLLMENT_TYPES
    ]


def acpt(growth=0):
    return [
        {
            "agreement_year": start,
            "performance_year": when,
            "esrd_growth": growth,
            "aged_disabled_growth": growth,
        }
        for start in range(2024, 2028)
        for when in range(start, 2029)
    ]


def batch(cases):
    """Many small inputs in one engine. Each case is (agreements, performance_years), and is its own ACO."""
    agreements, years = (
        [row | {"aco_id": name} for name, tables in cases.items() for row in tables[part]] for part in (0, 1)
    )
    settlement = engine(agreements=agreements, performance_years=years).settlement
    return {
        name: [
            row
            | {
                "assumed": settlement.assumptions.filter(
                    aco_id=name.upper(), period_start=row["period_start"]
                )
            }
            for row in settlement.table.filter(aco_id=name.upper()).to_dicts()
        ]
        for name in cases
    }


def one(row, start="2016-01-01", **terms):
    (result,) = settle(agreements=[agreement(start, **terms)], performance_years=[row]).values()
    return result
