"""Claim totals in round numbers, as the dbt models would give them, for forecasts that can be worked by hand."""

from collections import defaultdict
from datetime import date, timedelta

import polars as pl

from mssp.api import checked
from mssp.formulas.engine import Engine, Plan
from mssp.formulas.forecast.evidence import Evidence
from mssp.formulas.forecast.open_years import claims_reach
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import ENROLLMENT_TYPES, KEY
from support.books import agreement, frame, year

PEOPLE = 12_000
# Dollars a head: $12,000 a year, most of it in the first half.
SEASON = [1200] * 6 + [800] * 6
FLAT = [1000] * 12
# By kind: its share of the dollars, and the share loaded in each month after service.
LAGS = {"physician": (0.4, {0: 0.5, 1: 0.5}), "inpatient": (0.6, {1: 0.5, 2: 0.3, 3: 0.2})}
NO_LAG = {"physician": (1, {0: 1})}
# With these the input's own experience wins outright, so that a pattern is carried over exactly.
CREDULOUS = {f"{name}_credibility": 0 for name in ("season", "own_season", "own_lag")}


def month_end(when, month):
    return date(when + month // 12, month % 12 + 1, 1) - timedelta(1)


def claim_year(
    aco_id, when, loaded=15, *, monthly=SEASON, level=1.0, lags=LAGS, people=None, listed=None, **more
):
    """A year of aged/non-dual people, with its claims loaded to the end of a month.

    `more` may have `through` (a date), `excluded` (a share of the people), `excess` (by rung, a function of the
    month of load), `truncated` (dollars), `served` (the last month of service) and `skipped` (a month of load).
    """
    people, listed = people or [PEOPLE] * 12, listed or min(loaded, 12)
    excluded = more.get("excluded", 0)
    key = dict(zip(KEY, (aco_id, when, date(when, 1, 1)), strict=True)) | {
        "period": "PY",
        "calendar_year": when,
    }
    typed = key | {"enrollment_type": "aged_non_dual"}
    claims = [
        typed
        | {"claim_kind": kind, "service_month": month, "load_month": more.get("bulk", month + lag)}
        | {"expenditure": people[month - 1] * (1 - excluded) * monthly[month - 1] * level * share * part}
        for kind, (share, parts) in lags.items()
        for month in range(1, more.get("served", 12) + 1)
        for lag, part in parts.items()
        if month + lag <= loaded and month + lag != more.get("skipped")
    ]
    spent, person_years = sum(row["expenditure"] for row in claims), sum(people[:listed]) / 12
    whole = key | {
        "assigned_beneficiaries": people[0],
        "run_out_end": month_end(when, 15),
        "person_years": 0.0,
    }
    whole["data_through"] = more.get("through", month_end(when, loaded))
    own = {"person_years": person_years, "excluded_person_years": person_years * excluded}
    if claims:
        own |= {"paid_amount": spent, "untruncated_expenditure": spent}
        own["per_capita_expenditure"] = (spent - more.get("truncated", 0)) * 1.013 / person_years
    return {
        "truncated_expenditures": [
            whole | {"enrollment_type": name} | (own if name == "aged_non_dual" else {})
            for name in ENROLLMENT_TYPES
        ],
        "claim_lags": claims,
        "monthly_person_years": [
            typed
            | {"month": month, "person_years": count / 12, "excluded_person_years": count / 12 * excluded}
            for month, count in enumerate(people[:listed], 1)
        ],
        "truncation_by_load": [
            typed
            | {"load_month": month, "truncation_threshold": float(rung), "excess": float(by_month(month))}
            for rung, by_month in more.get("excess", {}).items()
            for month in range(1, 16)
        ],
    }


def engine(claim_years=(), defaults=None, **tables):
    """Every ACO of performance_years is in an agreement of 2024, unless `agreements` says otherwise."""
    acos = dict.fromkeys(row["aco_id"] for row in tables["performance_years"])
    tables.setdefault("agreements", [agreement("2024-01-01", aco_id=name) for name in acos])
    tables["forecast_defaults"] = [{"name": name, "value": value} for name, value in (defaults or {}).items()]
    rows = defaultdict(list)
    for one in claim_years:
        for name, part in one.items():
            rows[name] += part
    totals = {name: pl.DataFrame(part, infer_schema_length=None) for name, part in rows.items() if part}
    supplied = checked({name: frame(part) for name, part in tables.items() if part})
    return Engine(Plan(with_rules(supplied)), with_claim_totals(totals))


def closed(aco_id, when, per_capita=12_156, rate=0.0, **cells):
    """A year as CMS settled it. The default is $12,000 a head, completed."""
    spent = per_capita * PEOPLE
    totals = {"total_expenditure": spent, "total_benchmark": spent / (1 - rate), "person_years": PEOPLE}
    return year(when, "ENHANCED", aco_id, **{"assigned_beneficiaries": PEOPLE} | totals | cells)


def under_way(aco_id, when=2026, benchmark=13_000, **cells):
    total = benchmark and benchmark * PEOPLE
    return {
        "aco_id": aco_id,
        "performance_year": when,
        "track": "ENHANCED",
        "total_benchmark": total,
        **cells,
    }


def steps(engine, when=2026):
    """The worksheet of the evidence on each ACO's year, as {aco_id: {step: number}}, and its notes."""
    reach = claims_reach(engine.claims)
    evidence = Evidence(
        engine.plan.years.table, engine.populations.table, engine.claims, reach, engine.plan.tables
    )
    snapshots = (
        engine.plan.years.table.filter(performance_year=when)
        .select(KEY)
        .join(reach.rename({"calendar_year": "performance_year"}), on=KEY[:2], how="left")
        .select(*KEY, pl.col("months_loaded", "months_served").fill_null(0))
        .with_columns(reports_by=date.max, is_open=True, is_current=True)
    )
    result = evidence.at(snapshots).result
    return by_aco(result.worksheet.collect()), result.notes


def by_aco(worksheet):
    """Where a step has a value for each enrollment type, that of the aged/non-dual."""
    found = defaultdict(dict)
    for row in worksheet.sort("position").iter_rows(named=True):
        found[row["aco_id"]][row["step"]] = row["text"] if row["number"] is None else row["number"]
    return found
