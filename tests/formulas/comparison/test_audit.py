"""The audit of CMS's reports.

Expected values are a real report's, or those of a generator that works CMS's footnotes without our formulas.
"""

import io
import re
from dataclasses import replace
from datetime import date

import openpyxl
import polars as pl
import pytest

from mssp.formulas.comparison.audit import differences
from mssp.synthetic.reports.accounts import Outcome
from mssp.synthetic.reports.packages import benchmark_report, write_settlement_package
from support.workbooks import account, population, row_of, run, save, settlement

ACO = account()
PRIOR = {"agreement_period": 2, "prior_years": {2022: (16e6, 11_000), 2024: (-1e6, 11_500)}}


def paid(sheets):
    owed = row_of(sheets, "Table 3", "Payment Due")[1]
    return row_of(sheets, "Table 3", "Earned Performance")[1] + (0 if isinstance(owed, str) else owed)


def first(result):
    return result.lines.row(by_predicate=pl.col("first_difference"), named=True)


def test_the_real_2022_layout_gives_cms_payment_and_every_line_agrees(shared, tmp_path):
    case = shared / "cases" / "settlement-2022"
    result = run(case / "input")
    assert (result.inputs.warnings, result.misses.height) == ([], 0)
    assert result.lines.select("source_sheet", "line").n_unique() >= 40
    for path in (case / "expected").iterdir():
        for name, value in pl.read_csv(path).row(0, named=True).items():
            assert result.year[name] == pytest.approx(value, abs=1e-3), name
    book = openpyxl.load_workbook(io.BytesIO((path := next((case / "input").iterdir())).read_bytes()))
    book["Table 1 - Historical Benchmark"]["F75"] = -110
    book.save(tmp_path / path.name)
    changed = run(tmp_path)
    assert (first(changed)["line"], first(changed)["source_cell"]) == (
        "[Q] Regional Adjustment After Applying Cap ($)",
        "F75",
    )
    assert changed.year["amount"] == pytest.approx(8_078_807.63, abs=0.01)


CASES = {
    "A7301": (account(2022, track="ENHANCED"), Outcome(disaster=(1, 1))),
    "A7302": (account(2022, region=0.8, track="B", agreement_period=2), Outcome(met_standard=False)),
    "A7303": (account(2023, 1.2, track="ENHANCED", msr=None), Outcome(0.6, disaster=(1, 5 / 12))),
    "A7304": (account(2024, 1.08, acpt=(0.01, 0.01)), Outcome(acpt_weight=1 / 6, disaster=(0.5, 0.25))),
    "A7305": (
        account(2025, region=0.9, **PRIOR),
        Outcome(regional_risk_factor=1.004, advance_outstanding=2e6),
    ),
    "A7306": (account(2025, region=0.97, lis_dual_share=0.4), Outcome(advance_outstanding=9e7)),
    "A7307": (account(2025, 0.985, region=0.9, track="A", low_revenue=True), Outcome()),
    "A7308": (account(2025, 0.6, track="C"), Outcome()),
}


def test_every_line_agrees_on_each_path_of_the_calculation(tmp_path):
    cases = {aco_id: (replace(of, aco_id=aco_id), outcome) for aco_id, (of, outcome) in CASES.items()}
    for of, outcome in cases.values():
        write_settlement_package(tmp_path, of, of.start.year, outcome)
    result = run(tmp_path)
    assert (result.inputs.warnings, result.misses.rows()) == ([], [])
    assert result.lines.group_by("aco_id").len()["len"].min() > 200
    years = result.years.rows_by_key("aco_id", named=True, unique=True)
    for aco_id, (of, outcome) in cases.items():
        assert years[aco_id]["amount"] == pytest.approx(paid(settlement(of, **vars(outcome))))
        assert years[aco_id]["status"] == "final", years[aco_id]["caveats"]
    # The cases do take the paths that they are there for.
    assert years["A7303"]["amount"] < 0 and years["A7304"]["guardrail"] and years["A7307"]["half_rate"]
    assert [years[aco_id]["applied_adjustment"] for aco_id in ("A7305", "A7306", "A7307")] == [
        "prior_savings",
        "health_equity",
        "none",
    ]
    assert years["A7308"]["amount"] == years["A7308"]["payment_cap"]


def test_a_benchmark_report_alone_gives_the_benchmark_and_is_audited(tmp_path):
    sheets = benchmark_report(account(2025, **PRIOR), 2025, date(2025, 3, 15), final=False)
    save(tmp_path, sheets, "BNMRK.D259999.T0311111")
    result = run(tmp_path)
    assert result.year["historical_benchmark"] == pytest.approx(
        row_of(sheets, "Table 1 ", "Historical Benchmark After")[5]
    )
    assert result.lines.height > 150 and result.misses.is_empty()
    assert result.inputs.tables["input_assumptions"]["assumption"].to_list() == ["preliminary_benchmark"]


def test_a_change_to_any_of_cms_results_is_named_and_never_reaches_ours(tmp_path):
    """One report for each line, changed in one cell."""
    base = account(2025, region=0.9, **PRIOR)
    save(tmp_path / "base", settlement(base))
    cells = run(tmp_path / "base").lines.filter(
        pl.col("unit") != "text", pl.col("ours").cast(float, strict=False) != 0
    )
    results = cells.filter(~pl.col("figure").is_in(["hcc_score", "proportion", "person_years"]))
    changed = results.unique("figure", keep="last", maintain_order=True).gather_every(5).to_dicts()
    for number, line in enumerate(changed):
        sheets = settlement(replace(base, aco_id=f"A74{number:02}"))
        column, row = re.fullmatch(r"(\D)(\d+)", line["source_cell"]).groups()
        sheets[line["source_sheet"]][int(row) - 1][ord(column) - ord("A")] *= 1.01
        save(tmp_path / "changed", sheets, aco_id=f"A74{number:02}")
    result = run(tmp_path / "changed")
    named = (
        result.lines.filter("first_difference").sort("aco_id").select("source_sheet", "source_cell").rows()
    )
    assert len(changed) > 12 and named == [(line["source_sheet"], line["source_cell"]) for line in changed]
    assert result.misses.height == len(changed)
    assert result.years["amount"].to_list() == pytest.approx([paid(settlement(base))] * len(changed))


def test_the_first_difference_has_its_dollars_and_later_ones_point_to_it(tmp_path):
    sheets = settlement(ACO)
    row_of(sheets, "Table 2", "Updated Benchmark Expenditures", 2)[3] -= 50
    row_of(sheets, "Table 3", "Earned Performance")[1] -= 30_000
    save(tmp_path, sheets)
    result = run(tmp_path)
    line, amount = result.misses.to_dicts()
    assert (line["first_difference"], line["enrollment_type"], amount["figure"]) == (
        True,
        "disabled",
        "amount",
    )
    assert (line["dollars"], amount["dollars"]) == pytest.approx(
        (50 * ACO.years[2025].person_years[1], 30_000)
    )
    assert "Our amount is $30,000.00 above CMS's" in line["cause"] and line["source_cell"] in amount["cause"]
    assert [
        f"cell {line['source_cell']}: the first line" in warning for warning in differences(result.lines)
    ] == [True]
    assert result.year["status"] == "final" and "CMS's settlement report gives" in result.year["caveats"][0]


def test_a_difference_that_the_input_or_the_report_itself_explains_says_so(tmp_path):
    sheets = settlement(ACO)
    # BY3's score is in three tables, so the other two outvote this one.
    row_of(sheets, "Table 1 ", "CMS-HCC Risk Score", 1)[3] = 1.5
    save(tmp_path / "report", sheets)
    result = run(tmp_path / "report")
    assert (result.misses.height, result.year["amount"]) == (1, pytest.approx(paid(sheets)))
    assert "another figure for this in Table 2" in first(result)["cause"]
    save(tmp_path / "typed", settlement(ACO))
    (tmp_path / "typed" / "performance_years.csv").write_text(
        "aco_id,performance_year,track,quality_score\nA7300,2025,E,70%\n"
    )
    line = first(run(tmp_path / "typed"))
    assert (line["figure"], line["ours"][:4]) == (
        "quality_score",
        "0.70",
    ) and "performance_years.csv gives" in line["cause"]


def _without(sheets, *names):
    return {name: rows for name, rows in sheets.items() if not name.startswith(names)}


def test_where_inputs_are_lacking_the_earliest_of_cms_results_stands_in_and_is_not_compared(tmp_path):
    lacking = {
        "A7311": (
            ("Table A3",),
            {
                "by1_trend",
                "by2_trend",
                "type_regional_adjustment",
                "adjusted_type_benchmark",
                "two_way_growth",
            },
        ),
        "A7312": (
            ("Table A1", "Table A6"),
            {"risk_ratio", "regional_growth", "acpt_factor", "three_way_growth"},
        ),
        "A7313": (("Table 1C",), {"adjusted_type_benchmark", "regional_growth"}),
        "A7314": (("Table 1", "Table 2", "Table A"), set()),
    }
    for aco_id, (sheets, _) in lacking.items():
        save(tmp_path, _without(settlement(replace(ACO, aco_id=aco_id)), *sheets), aco_id=aco_id)
    result = run(tmp_path)
    assert result.misses.is_empty()
    assert result.years["amount"].to_list() == pytest.approx([paid(settlement(ACO))] * 4)
    for aco_id, (_, steps) in lacking.items():
        rows = result.inputs.tables["benchmark_steps"].filter(aco_id=aco_id).select(pl.col(pl.Float64))
        assert {column.name for column in rows if column.count()} == steps
    assert result.years["supplied_total_benchmark"].is_not_null().to_list() == [False, False, False, True]
    assert result.lines.filter(aco_id="A7314", figure="total_benchmark").is_empty()


def test_a_line_that_is_not_understood_is_named_and_makes_a_different_amount_an_estimate(tmp_path):
    sheets = settlement(ACO)
    sheets["Table 3 - Shared Savings Losses"].insert(-2, ["[VV] A New Bonus ($)", 25_000])
    save(tmp_path / "harmless", sheets)
    result = run(tmp_path / "harmless")
    assert "([VV] A New Bonus ($))" in result.inputs.warnings[0] and result.year["status"] == "final"
    row_of(sheets, "Table 3", "Earned Performance")[1] += 25_000
    save(tmp_path / "counted", sheets)
    result = run(tmp_path / "counted")
    assert (result.year["status"], result.year["amount"]) == (
        "estimate",
        pytest.approx(paid(sheets) - 25_000),
    )
    assert result.engine.settlement.assumptions["effect"].to_list() == pytest.approx([25_000])
    assert "A New Bonus" in first(result)["cause"]


def test_a_copy_that_holds_only_the_printed_digits_agrees_within_them(tmp_path):
    def printed(cell):
        return round(cell, 0 if abs(cell) > 20 else 4) if isinstance(cell, float) else cell

    sheets = {
        name: [list(map(printed, row)) for row in rows] for name, rows in settlement(account(2022)).items()
    }
    save(tmp_path, sheets, "STLMT.Y2022.D229999.T1111111")
    result = run(tmp_path)
    assert result.misses.is_empty() and result.lines.filter(figure="amount")["tolerance"].item() > 100
    assert "rounded_report" in result.engine.settlement.assumptions["assumption"]


def test_a_type_with_nobody_in_it_needs_no_figures(tmp_path):
    years = {year: population(year, 0.94 if year > 2021 else 1) for year in range(2019, 2023)}
    for each in years.values():
        each.person_years[0] = 0
    sheets = settlement(account(2022, years=years))
    for name in (name for name in sheets if name.startswith("Table")):
        sheets[name] = [["ESRD", "\u2013"] if row[:1] == ["ESRD"] else row for row in sheets[name]]
    save(tmp_path, sheets, "STLMT.Y2022.D229999.T1111111")
    result = run(tmp_path)
    assert (result.year["amount"], result.year["supplied_total_benchmark"]) == (
        pytest.approx(paid(sheets)),
        None,
    )
    assert result.misses.is_empty()


def test_a_results_files_rounded_totals_give_way_to_the_settlements_own_figures(tmp_path):
    save(tmp_path, sheets := settlement(account(2022)), "STLMT.Y2022.D229999.T1111111")
    (tmp_path / "results_2022.csv").write_text(
        "ACO_ID,Agree_Type,Current_Start_Date,Current_Track,ABtotBnchmk,ABtotExp,PosRegAdj,EarnSaveLoss\n"
        "A7300,Initial,1/1/2022,E,150000000,140000000,200,4900000\n"
    )
    result = run(tmp_path)
    assert (result.year["amount"], result.misses.height) == (pytest.approx(paid(sheets)), 0)


def test_a_cent_is_a_difference_but_a_sign_or_a_reading_that_is_not_known_is_none(tmp_path):
    loser = account(2024, 1.08, region=0.8)
    sheets = settlement(loser, disaster=(0.5, 0.25), acpt_weight=1 / 6)
    for label in ("Total Losses (", "Shared Losses (", "Shared Losses After", "Extreme", "Payment Due"):
        row_of(sheets, "Table 3", label)[1] *= -1
    ratios = row_of(sheets, "Table 1 ", "CMS-HCC Risk Ratio", 1)
    ratios[1] = 1 / ratios[1]
    row_of(sheets, "Table 3", "Total Expenditures")[1] += 0.004
    row_of(sheets, "Table 3", "Shared Savings Cap")[1] += 0.01
    save(tmp_path, sheets, "STLMT.Y2024.D249999.T1111111")
    # In the layout that was seen in a real file, the ratio has one meaning.
    seen = settlement(account(2022, aco_id="A7301"))
    ratios = row_of(seen, "Table 1 ", "CMS-HCC Risk Ratio", 1)
    ratios[1] = 1 / ratios[1]
    save(tmp_path, seen, "STLMT.Y2022.D229999.T1111111", "A7301")
    result = run(tmp_path)
    assert result.misses.select("aco_id", "figure").rows() == [
        ("A7300", "payment_cap"),
        ("A7301", "restatement_ratio"),
    ]
    assert float(result.lines.filter(aco_id="A7300", figure="amount")["published"].item()) < 0
    assert result.years["caveats"].list.len().to_list() == [0, 0]


def test_a_miss_in_the_historical_benchmark_is_sized_at_the_performance_years_benchmark(tmp_path):
    sheets = settlement(ACO)
    row_of(sheets, "Table 1 ", "Trended Per Capita", 4)[2] -= 100
    save(tmp_path, sheets)
    before = row_of(sheets, "Table 2", "Historical Benchmark Expenditures", 4)[1]
    after = row_of(sheets, "Table 2", "Updated Benchmark Expenditures", 4)[3]
    # BY2 has a weight of 30%, and each dollar of the benchmark is then updated for risk and growth.
    assert first(run(tmp_path))["dollars"] == pytest.approx(
        100 * 0.3 * after / before * ACO.years[2025].person_years[3]
    )


def test_savings_exactly_at_the_minimum_rate_are_realized(tmp_path):
    of = account(2022, years={year: population(year) for year in range(2019, 2023)})
    benchmark, spent = (
        row_of(settlement(of), "Table 3", f"Total {word}")[1] for word in ("Benchmark", "Expenditures")
    )
    of.years[2022].per_capita[:] *= 0.99 * benchmark / spent
    save(tmp_path, settlement(of), "STLMT.Y2022.D229999.T1111111")
    assert run(tmp_path).lines.filter(figure="realized")["ours"].item() == "savings"


def test_a_benchmark_report_that_is_not_understood_and_does_not_add_up_is_an_assumption(tmp_path):
    sheets = benchmark_report(ACO, 2025, date(2025, 6, 15))
    sheets["Table 1 - Historical Benchmark"].insert(
        -2, ["[N] A New Adjustment ($)", None, None, None, None, 20]
    )
    row_of(sheets, "Table 1 ", "Historical Benchmark After")[5] += 20
    save(tmp_path, sheets, "BNMRK.D259999.T1111111")
    assert "report_lines_not_understood" in run(tmp_path).engine.settlement.assumptions["assumption"]
