"""An invented ACO whose every figure is its own, its reports, and a quick way from a folder to results."""

import random
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import polars as pl

from mssp.formulas.engine import Engine, Plan
from mssp.pipeline.results.comparison import comparison
from mssp.readers.files.discovery import discover
from mssp.readers.folder import read_folder
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.synthetic.reports.accounts import Account, Outcome, Population
from mssp.synthetic.reports.packages import settlement_report
from mssp.synthetic.reports.sheets import workbook


def population(year, level=1.0, region=1.04):
    draw = random.Random(year)

    def near(*values, spread=0.02):
        return np.array([value * (1 + draw.uniform(-spread, spread)) for value in values])

    national = near(90_000, 13_000, 20_000, 11_500, spread=0.004) * 1.04 ** (year - 2022)
    people = near(110, 1300, 900, 9600)
    return Population(
        beneficiaries=round(people.sum() * 1.03),
        person_years=people,
        per_capita=near(*national) * level,
        hcc_score=near(1.02, 0.98, 0.96, 1.01),
        demographic_score=near(1.01, 0.99, 1.03, 0.98, spread=0.004),
        national=national,
        regional=near(*national, spread=0.006) * region,
        market_share=near(0.21, 0.17, 0.19, 0.24),
        thresholds=near(480_000, 170_000, 220_000, 140_000),
    )


def account(start=2025, level=0.94, region=1.04, **terms):
    """`level` is its spending in each performance year, against 1 in the benchmark years."""
    years = {
        year: population(year, level if year >= start else 1, region) for year in range(start - 3, start + 3)
    }
    return replace(Account("A7300", "Lakeside Physicians", date(start, 1, 1), "E", years, msr=0.01), **terms)


def settlement(of, year=None, **outcome):
    year = year or of.start.year
    return settlement_report(of, year, Outcome(**outcome), date(year + 1, 8, 20))


def save(folder, sheets, name="STLMT.Y2025.D259999.T1111111", aco_id="A7300"):
    folder.mkdir(exist_ok=True)
    (path := folder / f"P.{aco_id}.ACO.{name}.xlsx").write_bytes(workbook(sheets))
    return path


def row_of(sheets, sheet, label, below=0):
    """The row that a label starts, or one of the rows of its types."""
    rows = next(rows for name, rows in sheets.items() if name.startswith(sheet))
    at = next(at for at, row in enumerate(rows) if row and str(row[0]).partition("] ")[2].startswith(label))
    return rows[at + below]


def read(folder):
    return read_folder(discover(folder))


def run(folder):
    inputs = read(folder)
    assert inputs.problems == []
    engine = Engine(Plan(with_rules(inputs.tables)), with_claim_totals({}))
    lines = comparison(engine).filter(pl.col("line_number").is_not_null())
    return SimpleNamespace(
        inputs=inputs,
        engine=engine,
        years=engine.settlement.table,
        year=engine.settlement.table.row(0, named=True),
        lines=lines,
        misses=lines.filter(~pl.col("matches")),
    )
