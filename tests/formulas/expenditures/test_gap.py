"""From claims to CMS's figure, and what is declared on the way. Values are worked by hand."""

from datetime import date

import polars as pl
import pytest

from mssp.api import checked
from mssp.formulas.engine import Engine, Plan
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import ENROLLMENT_TYPES
from support.books import agreement, frame, national, populations, year

DISABLED, AGED = "disabled", "aged_non_dual"
BENCHMARK = {"total_benchmark": 12_000_000}


def key(aco_id, performance_year, period="PY"):
    start = date(performance_year, 1, 1)
    return {"aco_id": aco_id, "performance_year": performance_year, "period_start": start, "period": period}


def claimed(aco_id, performance_year, period="PY", disabled=None, **aged):
    """200 disabled person-years at $15,000, and 800 aged at $8,750: $10,000,000 in all."""
    people = {
        DISABLED: {"person_years": 200, "per_capita_expenditure": 15_000} | (disabled or {}),
        AGED: {"person_years": 800, "per_capita_expenditure": 8750} | aged,
    }
    rows = [key(aco_id, performance_year, period) | {"enrollment_type": kind} for kind in ENROLLMENT_TYPES]
    for row in rows:
        row |= {
            "person_years": 0,
            "assigned_beneficiaries": 10_000,
            "from_cclf": aged.get("from_cclf", False),
        }
        if cells := people.get(row["enrollment_type"]):
            spent = cells["person_years"] * cells["per_capita_expenditure"]
            row |= {"paid_amount": spent, "untruncated_expenditure": spent, "hcc_score": 1}
            row |= {"excluded_person_years": 0} | cells
    return rows


def raised(aco_id, performance_year, name, severity="provisional", period="PY", **cells):
    return (
        key(aco_id, performance_year, period)
        | {"check_name": name, "severity": severity, "message": name}
        | cells
    )


def cms(aco_id, performance_year, kind, per_capita, period="PY"):
    row = key(aco_id, performance_year, period)
    return row | {"enrollment_type": kind, "per_capita_expenditure": per_capita}


# By ACO: CMS's total for each earlier year. Each has $10,000,000 of claims a year, from 2020 to 2024.
TOTALS = {
    "TOTAL": {2023: 10_400_000},
    "POOLED": {2020: 14_000_000, 2021: 10_100_000, 2022: 10_200_000, 2023: 10_600_000},
    "SAME": {2023: 10_000_400},
    "WIDEST": {2023: 15_000_000},
    "WILD": {2023: 15_000_100},
    "OPEN": {2023: 10_400_000},
    "NODME": {2023: 10_400_000},
    "FEWER": {2023: 9_360_000},
    "TYPED": {},
    "BASE": {},
    "BOTH": {2023: 10_400_000},
    "CCLF": {},
    "WITHHELD": {2023: 13_000_000},
    "NOPEERS": {},
}
CHANGES = {
    "CCLF": {"from_cclf": True},
    "WITHHELD": {"excluded_person_years": 240},
    "NOPEERS": {"disabled": {"per_capita_expenditure": 0, "excluded_person_years": 200}},
}


@pytest.fixture(scope="module")
def engine():
    years = [
        year(when, "ENHANCED", aco_id, total_expenditure=totals.get(when), **BENCHMARK)
        | ({"person_years": 900} if (aco_id, when) == ("FEWER", 2023) else {})
        for aco_id, totals in TOTALS.items()
        for when in range(2020, 2025)
    ]
    supplied = [cms("TYPED", 2023, DISABLED, 16_500), cms("TYPED", 2023, AGED, 8925)]
    totals = [
        row
        for aco_id in TOTALS
        for when in range(2020, 2025)
        for row in claimed(aco_id, when, **CHANGES.get(aco_id, {}))
    ]
    for aco_id in ("BASE", "BOTH"):
        for period, per_capita in (("BY2", 12_250), ("BY3", 9625)):
            supplied.append(cms(aco_id, 2020, AGED, per_capita, period))
            totals += claimed(aco_id, 2020, period)
    checks = [raised("OPEN", 2023, "run_out_incomplete"), raised("NODME", 2023, "months_without_dme")]
    tables = {
        "agreements": [agreement("2020-01-01", aco_id=aco_id) for aco_id in TOTALS],
        "performance_years": years,
        "populations": supplied,
    }
    return engine_of(tables, totals, checks)


def engine_of(tables, totals, checks=()):
    claims = {"truncated_expenditures": totals, "data_quality": checks}
    frames = {name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in claims.items() if rows}
    supplied = checked({name: frame(rows) for name, rows in tables.items()})
    return Engine(Plan(with_rules(supplied)), with_claim_totals(frames))


def result(engine, aco_id, when=2024):
    row = engine.settlement.table.filter(aco_id=aco_id, performance_year=when).row(0, named=True)
    assumed = engine.settlement.assumptions.filter(aco_id=aco_id, performance_year=when)
    return row, dict(assumed.select("assumption", "effect").rows())


@pytest.mark.parametrize(
    ("aco_id", "spent", "assumed"),
    [
        ("TOTAL", 10_400_000, ["gap_to_cms"]),
        # The latest three years: 30.9 million against 30.
        ("POOLED", 10_300_000, ["gap_to_cms"]),
        ("SAME", 10_000_000, []),
        ("WIDEST", 15_000_000, ["gap_to_cms"]),
        ("WILD", 10_000_000, ["claims_far_from_cms"]),
        ("OPEN", 10_000_000, []),
        ("NODME", 10_400_000, ["gap_to_cms"]),
        # CMS counted 900 person-years, at $10,400 each.
        ("FEWER", 10_400_000, ["gap_to_cms"]),
        # 3,000,000 x 1.1 + 7,000,000 x 1.02
        ("TYPED", 10_440_000, ["gap_to_cms"]),
        # BY3 alone: 9,625 / 8,750, which serves the disabled too.
        ("BASE", 11_000_000, ["gap_to_cms"]),
        ("BOTH", 10_400_000, ["gap_to_cms"]),
        ("CCLF", 10_000_000, ["claims_omitted"]),
        # 7,000,000 over 560 person-years is 10,000,000 over 800, which leaves no gap to CMS's 13,000,000.
        ("WITHHELD", 13_000_000, ["excluded_beneficiaries"]),
        # All 1,000 person-years at the aged's $8,750.
        ("NOPEERS", 8_750_000, ["excluded_beneficiaries"]),
    ],
)
def test_spending_is_carried_to_cms_by_what_earlier_years_show(engine, aco_id, spent, assumed):
    row, effects = result(engine, aco_id)
    assert row["total_expenditure"] == pytest.approx(spent)
    assert (list(effects), row["status"]) == (assumed, "estimate" if assumed else "final")


def test_a_gap_never_reaches_its_own_or_an_earlier_year(engine):
    assert result(engine, "TOTAL", 2022)[0]["total_expenditure"] == 10_000_000
    assert result(engine, "TOTAL", 2023)[1] == {}
    assert engine.populations.table.filter(aco_id="TOTAL", performance_year=2023)["gap_years"].count() == 0


def test_each_type_takes_its_own_gap_where_cms_gives_its_figure_by_type(engine):
    rows = engine.populations.table.filter(aco_id="TYPED", performance_year=2024).drop_nulls("gap_factor")
    assert dict(rows.select("enrollment_type", "gap_factor").rows()) == pytest.approx(
        {DISABLED: 1.1, AGED: 1.02}
    )


def test_a_long_first_year_measures_no_gap_and_a_performance_year_beats_a_later_benchmark_year():
    tables = {
        "agreements": [
            agreement("2012-04-01", aco_id="LONG"),
            agreement("2016-01-01", aco_id="BACK"),
            agreement("2022-01-01", "reentry", "BACK"),
        ],
        "performance_years": [
            year(2013, "1", "LONG", months=21, total_expenditure=14_000_000, **BENCHMARK),
            year(2014, "1", "LONG", **BENCHMARK),
            year(2018, "1", "BACK", total_expenditure=10_200_000, **BENCHMARK),
            year(2022, "ENHANCED", "BACK", **BENCHMARK),
        ],
        "populations": [cms("BACK", 2022, AGED, 9625, "BY3")],
    }
    periods = [("LONG", 2013), ("LONG", 2014), ("BACK", 2018), ("BACK", 2022), ("BACK", 2022, "BY3")]
    totals = [row for period in periods for row in claimed(*period)]
    engine = engine_of(tables, totals)
    assert engine.populations.table.filter(aco_id="LONG", performance_year=2013)["paid_amount"].count() == 2
    assert result(engine, "LONG", 2014)[0]["total_expenditure"] == 10_000_000
    assert result(engine, "BACK", 2022)[0]["total_expenditure"] == pytest.approx(10_200_000)


@pytest.mark.parametrize(("aco_id", "moved"), [("TOTAL", 400_000), ("CCLF", 100_000)])
def test_the_effect_is_the_share_of_the_spending_at_stake(engine, aco_id, moved):
    """ENHANCED shares 75%, less 2% of sequestration."""
    assert [*result(engine, aco_id)[1].values()] == pytest.approx([moved * 0.75 * 0.98])


def test_the_worksheet_shows_the_gap_and_the_stand_in(engine):
    rows = engine.worksheet.filter(performance_year=2024, enrollment_type=AGED)
    steps = dict(rows.filter(aco_id="TOTAL").select("step", "number").rows())
    shown = ("claims_per_capita", "earlier_cms_expenditure", "earlier_claims_expenditure", "gap_factor")
    assert [steps[f"{name}[PY]"] for name in shown] == pytest.approx([8750, 7_280_000, 7_000_000, 1.04])
    assert rows.filter(aco_id="WITHHELD", step="excluded_per_capita[PY]")["number"].item() == 12_500
    assert set(rows.filter(step="completion_factor_used[PY]")["origin"]) == {"rule"}


@pytest.fixture(scope="module")
def benchmarked():
    """Benchmarks computed from benchmark years that were given for the agreement's first year."""
    starts = {"OLD": 2020, "NEW": 2024, "RESTATED": 2024, "LISTED": 2024, "DOUBTED": 2020, "MOOT": 2020}
    rows, years = [], []
    for aco_id, start in starts.items():
        blank = {"LISTED": {"hcc_score": None}, "DOUBTED": {"per_capita_expenditure": None}}.get(aco_id, {})
        rows += populations(start, aco_id, ("BY1", "BY2", "BY3"), BY1=blank)
        rows += populations(start + 1, aco_id, ("PY",), PY={"per_capita_expenditure": 9500})
        years.append(year(start + 1, "ENHANCED", aco_id, by3_dual_share=0, lis_dual_share=0))
    rows += populations(2025, "RESTATED", ("BY1", "BY2", "BY3"))
    nobody = {"person_years": 0}
    totals = claimed("LISTED", 2025, "BY1", nobody, list_serves=2024)
    checks = []
    for aco_id in ("DOUBTED", "MOOT"):
        totals += claimed(aco_id, 2021, "BY1", nobody, person_years=10_000, per_capita_expenditure=10_000)
        checks.append(raised(aco_id, 2021, "orphan_cancellations", "warning", "BY1", at_stake=1_000_000))
    growth = {"agreement_year": 2024, "performance_year": 2025, "esrd_growth": 0, "aged_disabled_growth": 0}
    tables = {
        "agreements": [agreement(f"{start}-01-01", aco_id=aco_id) for aco_id, start in starts.items()],
        "performance_years": years,
        "populations": rows,
        "national": [row | {"truncated_per_capita_expenditure": 9000} for row in national()],
        "acpt": [growth],
    }
    return engine_of(tables, totals, checks)


@pytest.mark.parametrize(("aco_id", "is_carried"), [("NEW", True), ("LISTED", True), ("RESTATED", False)])
def test_from_2024_benchmark_risk_scores_of_an_earlier_year_are_an_assumption(
    benchmarked, aco_id, is_carried
):
    """425.659(b)(1)(iii)."""
    assert ("benchmark_risk_scores_carried" in result(benchmarked, aco_id, 2025)[1]) == is_carried


def test_before_2024_benchmark_years_carry_forward_with_a_caveat(benchmarked):
    """425.659(b)(1)(ii): each benchmark year keeps its own model."""
    row, effects = result(benchmarked, "OLD", 2021)
    assert (row["status"], effects) == ("final", {})
    assert "The benchmark years are as given for 2020" in " ".join(row["caveats"])
    assert "as given for" not in " ".join(result(benchmarked, "RESTATED", 2025)[0]["caveats"])


def test_a_doubt_about_a_benchmark_year_counts_by_its_weight_unless_the_figure_is_supplied(benchmarked):
    """1% of BY1 at a weight of 10% is $100,000 of benchmark."""
    assert result(benchmarked, "DOUBTED", 2021)[1] == pytest.approx(
        {"orphan_cancellations": 100_000 * 0.75 * 0.98}
    )
    assert result(benchmarked, "MOOT", 2021)[1] == {}


def test_each_period_cites_the_section_that_governs_it():
    """A 2016 renewal on Track 3, and an ENHANCED ACO of 2020."""
    acos = {"A1": (2016, "renewal", "3"), "A2": (2020, "initial", "ENHANCED")}
    tables = {
        "agreements": [
            agreement(f"{start}-01-01", entry, aco_id) for aco_id, (start, entry, _) in acos.items()
        ],
        "performance_years": [year(start, track, aco_id) for aco_id, (start, _, track) in acos.items()],
        "populations": [row for aco_id, (start, *_) in acos.items() for row in populations(start, aco_id)],
    }
    sheet = engine_of(tables, []).populations.worksheet.collect()
    cited = {(aco_id, step): text for aco_id, step, text in sheet.select("aco_id", "step", "citation").rows()}
    expected = {
        ("A1", "per_capita_expenditure[BY1]"): "425.602(a)(1) and (4)",
        ("A1", "per_capita_expenditure[PY]"): "425.610(a)(5)",
        ("A1", "hcc_score[PY]"): "425.610(a)(1) and (3)",
        ("A2", "hcc_score[PY]"): "425.610(a)(2)-(3)",
        ("A2", "hcc_score[BY2]"): "425.601(a)(3)",
        ("A2", "market_share[PY]"): "425.601(b)(4)(i)",
    }
    assert {step: cited[step] for step in expected} == expected
