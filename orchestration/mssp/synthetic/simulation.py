"""Invented ACOs on which to test an in-year forecast. Every figure here is invented.

Their claims lag, follow seasons and grow. People die, at great cost, and the files leave some people and claims out.
Each year's totals are what CMS would count, from all the claims.
"""

import math
import random
from datetime import date
from pathlib import Path

import polars as pl

from mssp.schemas.common import ENROLLMENT_TYPES
from mssp.synthetic.chance import lognormal, uniform

c = pl.col
YEARS = (2024, 2025, 2026)
# By enrollment type: the share of people up to it, their spending beside the aged/non-dual's, and a threshold.
_TYPES = ((0.01, 7.0, 520_000), (0.12, 1.1, 180_000), (0.2, 1.7, 240_000), (1.0, 1.0, 150_000))
# By claim type: the chance of a claim in a month, its mean dollars and their spread, and its median lag in days.
_CLAIMS = {
    "71": (0.45, 600, 0.9, 14),
    "40": (0.14, 1500, 1.2, 20),
    "60": (0.017, 17_000, 0.8, 24),
    "10": (0.02, 2500, 0.4, 40),
}
# The share of stays that nursing care follows in the next month, its mean dollars, and its median lag.
_NURSING = (0.25, 13_000, 35)
_YEARLY_DEATHS, _STAY_BEFORE_DEATH = 0.04, 0.5
_SEQUESTRATION, _COMPLETION = 0.02, 1.013
_THRESHOLD_GROWTH = 1.06


def write_simulation(folder: Path, acos: int, people: int = 5000, seed: int = 0) -> None:
    """Three closed years of each ACO, which has from 60% to 140% of this many people."""
    for name in ("claims", "assignments"):
        (folder / name).mkdir(parents=True)
    shared = random.Random(seed)
    market = {year: (shared.uniform(0.03, 0.09), shared.gauss(0.03, 0.007)) for year in YEARS}
    agreements, years = [], []
    for number in range(acos):
        aco_id = f"S{number + 1:04}"
        agreements.append(
            {"aco_id": aco_id, "start_date": f"{YEARS[0]}-01-01", "entry": "initial", "msr_election": "1%"}
        )
        years += _write_aco(folder, aco_id, people, market, seed)
    pl.DataFrame(agreements).write_csv(folder / "agreements.csv")
    pl.DataFrame(years).write_csv(folder / "performance_years.csv")
    pl.DataFrame(
        {"year": year, "enrollment_type": name, "truncation_threshold": limit}
        for year in YEARS
        for name, limit in _thresholds(year).items()
    ).write_csv(folder / "national.csv")


def _thresholds(year: int) -> dict[str, int]:
    growth = _THRESHOLD_GROWTH ** (year - YEARS[0])
    return {name: round(limit * growth) for name, (_, _, limit) in zip(ENROLLMENT_TYPES, _TYPES, strict=True)}


def _write_aco(
    folder: Path, aco_id: str, people: int, market: dict[int, tuple[float, float]], seed: int
) -> list[dict[str, object]]:
    """`market` has each year's growth and mean savings rate."""
    draw = random.Random(f"{seed} {aco_id}")
    size, omitted = round(people * draw.uniform(0.6, 1.4)), draw.uniform(0.01, 0.05)
    swing, peak, slowness = draw.uniform(0.02, 0.08), draw.gauss(1.5, 1), draw.uniform(0.7, 1.4)
    level, lead, rows = draw.uniform(0.85, 1.15), draw.gauss(0, 0.04), []
    for year, (usual_growth, usual_savings) in market.items():
        growth = usual_growth + draw.gauss(0, 0.02)
        months = {
            month: level
            * (1 + growth) ** (month / 12)
            * (1 + swing * math.cos(2 * math.pi * (month - peak) / 12))
            * draw.gauss(1, 0.015)
            for month in range(1, 13)
        }
        level, lead = level * (1 + growth), 0.7 * lead + draw.gauss(0, 0.035)
        labels = (seed, aco_id, year)
        listed = _person_months(size, labels)
        claims = _claims(listed, months, slowness * draw.gauss(1, 0.05), labels)
        person_years, spent = _as_cms_counts(listed, claims, year)
        who = {"aco_id": pl.lit(aco_id), "beneficiary_id": pl.format(f"{aco_id}-{{}}", "person")}
        listed.select("month", "enrollment_type", year=year, **who).write_parquet(
            folder / "assignments" / f"{aco_id}_{year}.parquet"
        )
        claims.filter(
            uniform(c("person"), "declined", seed, aco_id) >= omitted,
            uniform(c("claim"), "withheld", *labels) >= 0.01,
        ).select(
            "claim_type",
            "through_date",
            "load_date",
            "paid_amount",
            claim_id=pl.format(f"{year}{{}}", "claim"),
            **who,
        ).write_parquet(folder / "claims" / f"{aco_id}_{year}.parquet")
        rows.append(
            {
                "aco_id": aco_id,
                "performance_year": year,
                "track": "ENHANCED",
                "assigned_beneficiaries": size,
                "person_years": round(person_years, 4),
                "total_benchmark": round(spent / (1 - usual_savings - lead), 2),
                "total_expenditure": round(spent, 2),
                "quality_score": 0.85,
                "quality_standard": "met",
            }
        )
    return rows


def _person_months(size: int, labels: tuple[int, str, int]) -> pl.DataFrame:
    person, lasting = c("person"), labels[:2]
    place = pl.sum_horizontal(uniform(person, "type", *lasting) > share for share, _, _ in _TYPES)
    need = lognormal(person, 0.7, "need", *lasting) * lognormal(person, 0.4, "need", *labels)
    dies = uniform(person, "dies", *labels) < _YEARLY_DEATHS * need
    return (
        pl.select(person=pl.int_range(size))
        .with_columns(
            enrollment_type=place.replace_strict(dict(enumerate(ENROLLMENT_TYPES))),
            need=need * place.replace_strict({index: row[1] for index, row in enumerate(_TYPES)}),
            death=pl.when(dies)
            .then((uniform(person, "when", *labels) * 12).cast(pl.Int64) + 1)
            .otherwise(13),
        )
        .join(pl.select(month=pl.int_range(1, 13)), how="cross", maintain_order="left_right")
        .filter(c("month") <= c("death"))
    )


def _claims(
    listed: pl.DataFrame, months: dict[int, float], slowness: float, labels: tuple[int, str, int]
) -> pl.DataFrame:
    """Need makes claims both likelier and larger."""
    identity, need = c("person") * 13 + c("month"), c("need")
    kinds = []
    for place, (claim_type, (chance, dollars, spread, lag)) in enumerate(_CLAIMS.items()):
        likely = chance * need.sqrt()
        if claim_type == "60":
            likely = pl.when(c("month") == c("death")).then(_STAY_BEFORE_DEATH).otherwise(likely)
        rows = listed.filter(uniform(identity, claim_type, *labels) < likely).with_columns(
            claim=identity * 8 + place,
            claim_type=pl.lit(claim_type),
            dollars=dollars * need.sqrt() * lognormal(identity, spread, "dollars", claim_type, *labels),
            lag=lag,
        )
        kinds.append(rows)
        if claim_type == "60":
            share, dollars, lag = _NURSING
            after = rows.filter(uniform(identity, "nursing", *labels) < share).with_columns(
                c("month") % 12 + 1,
                claim=c("claim") + len(_CLAIMS),
                claim_type=pl.lit("20"),
                dollars=dollars * lognormal(identity, 0.5, "nursing dollars", *labels),
                lag=lag,
            )
            kinds.append(after.filter(c("month") <= c("death")))
    claim = c("claim")
    served = pl.date(labels[2], "month", (uniform(claim, "day", *labels) * 28).cast(pl.Int64) + 1)
    days = 3 + c("lag") * slowness * lognormal(claim, 0.9, "lag", *labels) * math.exp(0.9**2 / 2)
    return pl.concat(kinds).with_columns(
        through_date=served,
        load_date=served + pl.duration(days=days.cast(pl.Int64)),
        paid_amount=(c("dollars") * c("month").replace_strict(months)).round(2),
    )


def _as_cms_counts(listed: pl.DataFrame, claims: pl.DataFrame, year: int) -> tuple[float, float]:
    """Person-years, and spending within the run-out, truncated and completed."""
    paid = (
        claims.filter(c("load_date") <= date(year + 1, 3, 31)).group_by("person").agg(c("paid_amount").sum())
    )
    people = listed.group_by("person", "enrollment_type").agg(years=pl.len() / 12).join(paid, on="person")
    limit = c("enrollment_type").replace_strict(_thresholds(year)) * c("years")
    spent = people.select(
        pl.min_horizontal(c("paid_amount") / (1 - _SEQUESTRATION), limit).sort().sum()
    ).item()
    return listed.height / 12, spent * _COMPLETION
