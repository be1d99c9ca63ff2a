"""CMS's workbooks as input tables. Expected values are the figures that the fixture put into each workbook."""

import zipfile
from dataclasses import replace
from datetime import date

import polars as pl
import pytest

from mssp.readers.cms.reports.cells import Cell
from mssp.readers.cms.reports.labels import labels_in
from mssp.readers.files.discovery import discover
from mssp.synthetic.reports.accounts import Outcome
from mssp.synthetic.reports.packages import (
    annual_report,
    benchmark_report,
    quarterly_report,
    write_benchmark_package,
    write_quarterly_package,
    write_settlement_package,
)
from mssp.synthetic.reports.sheets import workbook
from support.workbooks import account, population, read, row_of, save, settlement

ACO = account()
JUNE, OCTOBER = date(2025, 6, 15), date(2025, 10, 10)


def column(inputs, table, name, **where):
    return (
        inputs.tables[table].filter(**where)[name].to_list()
        if where
        else inputs.tables[table][name].to_list()
    )


def figures(folder):
    """Every table that a folder gives, without where it was read."""
    inputs = read(folder)
    assert inputs.problems == []
    names = ("agreements", "performance_years", "populations", "national", "acpt", "benchmark_steps")
    return {
        name: inputs.tables[name].drop("source_file", "source_row").rows() for name in names
    }, inputs.warnings


def test_a_settlement_gives_every_table(tmp_path):
    write_settlement_package(tmp_path, ACO, 2026, Outcome(0.7731, disaster=(0.4, 0.25), acpt_weight=0.25))
    inputs = read(tmp_path)
    assert (inputs.problems, inputs.warnings) == ([], [])
    agreement = inputs.tables["agreements"].select(
        "start_date", "entry", "aco_name", "msr_election", "regional_round"
    )
    assert agreement.rows() == [(date(2025, 1, 1), "initial", "Lakeside Physicians", "0.01", 1)]
    year = inputs.tables["performance_years"].row(0, named=True)
    expected = {
        "performance_year": 2026,
        "track": "E",
        "assignment_method": "retrospective",
        "assigned_beneficiaries": ACO.years[2026].beneficiaries,
        "quality_score": 0.7731,
        "quality_standard": "met",
        "participant_revenue": 30_000_000,
        "low_revenue": False,
        "disaster_beneficiary_share": 0.4,
        "disaster_months": 3,
        "by3_dual_share": pytest.approx(0.12),
        "lis_dual_share": 0.13,
        # CMS's answers are not among the inputs.
        **dict.fromkeys(
            ("total_benchmark", "total_expenditure", "regional_adjustment", "minimum_savings_rate")
        ),
    }
    assert {name: year[name] for name in expected} == expected
    for period, number in (("BY1", 2022), ("BY2", 2023), ("BY3", 2024), ("PY", 2026)):
        source = ACO.years[number]
        for name, values in (
            ("per_capita_expenditure", source.per_capita),
            ("hcc_score", source.hcc_score),
            ("regional_per_capita", source.regional),
        ):
            assert column(inputs, "populations", name, period=period) == pytest.approx(values)
        national = column(inputs, "national", "per_capita_expenditure", year=number, performance_year=2026)
        assert national == pytest.approx(source.national)
    assert column(inputs, "populations", "person_years", period="PY") == pytest.approx(source.person_years)
    assert column(inputs, "populations", "demographic_score", period="PY") == pytest.approx(
        source.demographic_score
    )
    assert column(
        inputs, "national", "truncation_threshold", year=2026, performance_year=2026
    ) == pytest.approx(source.thresholds)
    acpt = (
        inputs.tables["acpt"]
        .filter(performance_year=2026)
        .select("esrd_growth", "aged_disabled_growth", "weight")
    )
    assert acpt.row(0) == pytest.approx((1.034**2 - 1, 1.031**2 - 1, 0.25))


def test_each_figure_keeps_its_file_sheet_and_cell(tmp_path):
    path = save(tmp_path, settlement(ACO))
    sources = read(tmp_path).tables["figure_sources"]
    found = sources.filter(
        table="populations", column="per_capita_expenditure", period="BY2", enrollment_type="disabled"
    )
    assert found.select("source_file", "sheet", "cell", "line").rows() == [
        (path.name, "Table 1 - Historical Benchmark", "C15", "[B] Per Capita Expenditures ($)")
    ]


def test_a_typed_figure_wins_then_the_settlement_then_the_latest_benchmark_then_an_annual_report(tmp_path):
    def spending(level):
        return replace(ACO, years={**ACO.years, 2024: population(2024, level)})

    def by3():
        return column(read(tmp_path), "populations", "per_capita_expenditure", period="BY3")

    (tmp_path / "agreements.csv").write_text("aco_id,start_date,entry\nA7300,2025-01-01,initial\n")
    for level, name, sheets in (
        (1.01, "AEXPU.Y2024.D259999.T1111111", annual_report(spending(1.01), 2024, 2025, OCTOBER)),
        (1.02, "BNMRK.D259999.T1111111", benchmark_report(spending(1.02), 2025, JUNE)),
        # The date that it was produced counts before the stamp in its name.
        (1.03, "BNMRK.D259999.T0311111", benchmark_report(spending(1.03), 2025, OCTOBER)),
        (1.04, "STLMT.Y2025.D259999.T0000000", settlement(spending(1.04))),
        (1.05, "STLMT.Y2025.D259999.T1111111", settlement(spending(1.05))),
    ):
        save(tmp_path, sheets, name)
        assert by3() == pytest.approx(population(2024, level).per_capita)
    (tmp_path / "populations.csv").write_text(
        "aco_id,performance_year,period,enrollment_type,per_capita_expenditure\nA7300,2025,BY3,esrd,91000\n"
    )
    (tmp_path / "national.csv").write_text("year,enrollment_type,per_capita_expenditure\n2024,esrd,92000\n")
    assert by3() == pytest.approx([91_000, *population(2024, 1.05).per_capita[1:]])
    # The typed row is the broader one, and still wins.
    assert set(
        column(read(tmp_path), "national", "per_capita_expenditure", year=2024, enrollment_type="esrd")
    ) == {92_000}


def test_a_quarters_figures_serve_only_the_forecast(tmp_path):
    quarters = [population(2025, 0.9), population(2026, 0.8)]
    write_benchmark_package(tmp_path, ACO, 2025)
    write_quarterly_package(tmp_path, ACO, 2025, quarters)
    # Even the fourth quarter, under a name that does not say so.
    (tmp_path / "latest.xlsx").write_bytes(
        workbook(quarterly_report(ACO, 2025, quarters * 2, date(2026, 2, 14)))
    )
    inputs = read(tmp_path)
    assert set(column(inputs, "populations", "period")) == {"BY1", "BY2", "BY3"}
    assert column(inputs, "national", "year", year=2025) == []
    assert column(inputs, "report_facts", "settled") == [False]
    second = inputs.tables["expenditure_reports"].filter(quarter=2)
    assert second.select("window_start", "window_end", "delivered").unique().rows() == [
        (date(2024, 7, 1), date(2025, 6, 30), date(2025, 8, 14))
    ]
    for name, values in (
        ("per_capita_expenditure", quarters[1].per_capita),
        ("person_years", quarters[1].person_years.round()),
        ("national_per_capita", quarters[1].national),
        ("regional_per_capita", quarters[1].regional),
        ("by3_regional_per_capita", ACO.years[2024].regional),
        ("market_share", quarters[1].market_share),
    ):
        assert second[name].to_list() == pytest.approx(values)


def test_an_annual_report_of_a_covid_year_is_read_without_those_episodes(tmp_path):
    old = account(2022)
    sheets = annual_report(old, 2022, 2022, date(2023, 8, 1))
    without = annual_report(replace(old, years={2022: population(2022, 0.9)}), 2022, 2022, date(2023, 8, 1))
    sheets["Table_1A-EU_Excluding_COVID"] = [["Table 1A"], *without["Table_1-Aggregate_EU_Report"][1:]]
    heading = next(row for row in sheets["Parameters"] if "Truncation" in str(row))
    heading[0] += ", Including COVID-19 Episodes"
    sheets["Parameters"] += [
        ["Note: a remark"],
        ["Truncation Thresholds, Excluding COVID-19 Episodes"],
        ["ESRD", 444_000],
    ]
    save(tmp_path, sheets, "AEXPU.Y2022.D229999.T1111111")
    inputs = read(tmp_path)
    assert column(inputs, "populations", "per_capita_expenditure") == pytest.approx(
        population(2022, 0.9).per_capita
    )
    assert set(column(inputs, "national", "truncation_threshold")) == {444_000}
    assert column(inputs, "input_assumptions", "assumption") == ["annual_report_rounding"]


def _moved(sheets):
    for name in sheets:
        sheets[name] = [[], [], *([None, None, *row] for row in sheets[name])]
    return dict(reversed(sheets.items()))


def _annotated(sheets):
    for name in (name for name in sheets if name.startswith("Table")):
        rows = sheets[name]
        rows[3] += [None] * (12 - len(rows[3])) + ["BY3" if "BY3" in rows[3] else "my check"]
        for at, row in enumerate(rows[4:]):
            row += [None] * (11 - len(row)) + ["ask finance", 1000 + at]
        rows.insert(
            next((at for at, row in enumerate(rows) if row[:1] == ["Disabled"]), 6), ["Note: looks high"]
        )
        rows += [["[A] Person Years"], ["[B] Total Expenditures ($) are explained here."]]
    return sheets | {
        "My sums": [["[B] Person Years", 5], [None, "Performance Year"], ["[B] Person Years", 5]]
    }


def _as_text(sheets):
    def text(cell):
        if isinstance(cell, str):
            return " " + cell.replace(" ", "\xa0\n").replace("e", "e\u200b") + " "
        return f"{float(f'{cell:.16g}'):,}" if isinstance(cell, float) else cell

    return {name: [list(map(text, row)) for row in rows] for name, rows in sheets.items()}


def _relettered(sheets):
    for rows in sheets.values():
        for at, row in enumerate(rows):
            if row and str(row[0]).startswith("["):
                row[0] = f"[{chr(90 - at % 26)}{at // 26}]{row[0].partition(']')[2].upper()}[{at % 9}]"
    return {
        name.replace("Table 1", "Table 7").replace("Table A", "Table B"): rows
        for name, rows in sheets.items()
    }


@pytest.mark.parametrize("change", [_moved, _annotated, _as_text, _relettered])
def test_figures_are_found_by_their_labels_wherever_they_stand(tmp_path, change):
    save(tmp_path / "plain", settlement(ACO))
    (tmp_path / "changed").mkdir()
    (tmp_path / "changed" / "from the portal.xlsx").write_bytes(workbook(change(settlement(ACO))))
    assert figures(tmp_path / "changed") == figures(tmp_path / "plain")


def test_the_acpts_column_for_by3_is_no_years_growth(tmp_path):
    sheets = settlement(ACO)
    save(tmp_path / "plain", sheets)
    for row in sheets["Table A6 - ACPT"]:
        if row[1:2] == ["\u2013"]:
            row[1] = 1
    save(tmp_path / "filled", sheets)
    assert figures(tmp_path / "filled") == figures(tmp_path / "plain")
    assert (
        read(tmp_path / "filled")
        .tables["report_figures"]
        .filter(number=1, sheet="Table A6 - ACPT")
        .is_empty()
    )


def test_a_copy_of_a_sheet_is_not_read(tmp_path):
    sheets, copy = settlement(ACO), settlement(account(level=0.5))
    save(tmp_path / "plain", sheets)
    save(tmp_path / "copied", {"Table 3 (2)": copy["Table 3 - Shared Savings Losses"]} | sheets)
    tables, warnings = figures(tmp_path / "copied")
    assert tables == figures(tmp_path / "plain")[0] and "Table 3 (2) is a copy" in warnings[0]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *(("1,234.5", 1234.5), ("5.0E7", 5e7), ("($1,200)", -1200), ("\u22123.5%", -0.035), ("0", 0)),
        *((text, None) for text in ("\u2013", "N/A", "1,5", "1.234,5", "(12", "1e999", "#REF!", "12 or so")),
    ],
)
def test_a_number_is_read_only_where_it_is_plain(text, number):
    assert Cell("file", "sheet", 1, 0, text).number == number


@pytest.mark.parametrize(
    ("parameters", "entry", "predecessor"),
    [
        ({}, "initial", None),
        ({"Benchmark Year 3 (BY3)": "1/3"}, "renewal", None),
        ({"Benchmark Year 3 (BY3)": 0.3333}, "renewal", None),
        ({"Benchmark Year 3 (BY3)": "-", "ACO Agreement Period": "    3"}, "renewal", None),
        (
            {"Prior ACO With Which a Majority of the ACO\u2019s Participants Were": "A1111"},
            "re-entering",
            "A1111",
        ),
    ],
)
def test_the_parameters_show_how_the_aco_entered_and_by3_shows_when(tmp_path, parameters, entry, predecessor):
    sheets = benchmark_report(ACO, 2026, date(2026, 3, 1))
    for key, value in parameters.items():
        rows = [row for row in sheets["Parameters"] if row[:1] == [key]] or [[key, None]]
        rows[-1][1] = value
        sheets["Parameters"] += [] if rows[-1] in sheets["Parameters"] else rows
    save(tmp_path, sheets | {"Cover": [["Historical Benchmark Report"]]}, "BNMRK.D269999.T1111111")
    found = read(tmp_path).tables["agreements"].select("aco_id", "start_date", "entry", "predecessor_aco_id")
    assert found.rows() == [("A7300", date(2025, 1, 1), entry, predecessor)]


@pytest.mark.parametrize(
    ("written", "track"),
    [
        ("BASIC Track Level A", "A"),
        ("Basic-C", "C"),
        ("ENHANCED Track", "ENHANCED"),
        ("Track 1+ Model", "1+"),
        ("Track 2", "2"),
    ],
)
def test_the_track_is_read_as_cms_spells_it(tmp_path, written, track):
    sheets = annual_report(ACO, 2025, 2025, JUNE)
    sheets["Parameters"][3][1] = written
    save(tmp_path, sheets, "AEXPU.Y2025.D259999.T1111111")
    assert column(read(tmp_path), "performance_years", "track") == [track]


def test_what_cannot_be_trusted_is_named(tmp_path):
    def problems(name, sheets, **named):
        save(tmp_path / name, sheets, **named)
        return read(tmp_path / name).problems

    assert problems("misnamed", settlement(ACO, 2026), aco_id="A7399") == []
    misnamed = read(tmp_path / "misnamed")
    assert misnamed.tables["performance_years"].row(0)[:2] == ("A7300", 2026)
    assert ["but its sheets give" in warning for warning in misnamed.warnings] == [True, True]
    sheets = settlement(ACO)
    row_of(sheets, "Table 3", "Share of Beneficiaries")[1] = 40
    assert (
        "Losses, cell B60: 40 is outside the range of disaster_beneficiary_share"
        in problems("range", sheets)[0]
    )
    sheets = settlement(ACO)
    del sheets["Parameters"][3]
    assert ["does not give the track" in problem for problem in problems("track", sheets)] == [True]
    (tmp_path / "track" / "performance_years.csv").write_text("aco_id,performance_year,track\nA7300,2025,E\n")
    assert read(tmp_path / "track").problems == []
    save(tmp_path / "twins", settlement(account(level=0.9)), "STLMT.Y2025.D259999.T1111111 (1)")
    assert "the same report and delivery" in problems("twins", settlement(ACO))[0]


def test_cms_other_reports_are_passed_over_and_their_parameters_override_no_rule(tmp_path):
    front = {
        "Cover": [["A report"]],
        "TOC": [],
        "Parameters": [["Settings", None], ["Year", "2024"], ["Track", "E"]],
    }
    other = workbook(front | {"Table 1": [["Figure", "Value"], ["People", 1]]})
    with zipfile.ZipFile(tmp_path / "P.A7300.ACO.STLMT.D249999.T1111111.zip", "w") as package:
        for code in ("AASR.Y2024", "QQR", "QMCQM", "SOMETHING"):
            package.writestr(f"P.A7300.ACO.{code}.D249999.T1111111.xlsx", other)
        package.writestr("Notice Unembargoed.pdf", b"%PDF-1.7")
    (tmp_path / "assignment summary.xlsx").write_bytes(other)
    inputs = read(tmp_path)
    assert (inputs.tables, inputs.problems, inputs.warnings) == ({}, [], [])
    (tmp_path / "P.A7300.ACO.STLMT.Y2024.D249999.T1111111.xlsx").write_bytes(other)
    inputs = read(tmp_path)
    assert (inputs.tables, inputs.problems) == ({}, []) and "no line of this settlement" in inputs.warnings[0]


def test_a_users_own_workbook_can_still_override_the_parameters(tmp_path):
    rows = [["name", "value", "effective_from"], ["repayment_days", 60, "2012-01-01"]]
    (tmp_path / "inputs.xlsx").write_bytes(
        workbook(
            {
                "Cover": [["Ours"]],
                "TOC": [],
                "Parameters": rows,
                "acpt": [["agreement_year", "performance_year", "esrd_growth", "aged_disabled_growth"]],
            }
        )
    )
    assert column(read(tmp_path), "parameters", "value") == [60]


def test_an_assignment_list_in_a_workbook_is_not_taken_for_a_report(tmp_path):
    listed = [["BENE_MBI_ID", *(f"EnrollFlag{month}" for month in range(1, 13))], ["1S00A00AA00", *[4] * 12]]
    sheets = {"Cover": [], "TOC": [], "Parameters": [["Setting", "Value"]], "Table 1-1": listed}
    save(tmp_path, sheets, "AALR.Y2024.D249999.T0000000")
    inputs = read(tmp_path)
    assert (len(inputs.claim_sources), inputs.problems, inputs.warnings) == (1, [], [])


def test_labels_are_printed_without_figures_or_names(tmp_path):
    sheets = settlement(ACO)
    row_of(sheets, "Table 3", "Shared Savings Cap")[0] = "[FF] Bonus for A7300 of 12,345 ($)"
    save(tmp_path, sheets | {"pasted": [["1S00A00AA00", "Jane"]]})
    text = "\n".join(labels_in(discover(tmp_path).sources))
    assert "?   47  [FF] Bonus for # of # ($)" in text and "*    6  [A] Assigned Beneficiaries" in text
    assert "BY1 | BY2 | BY3 | Benchmark" in text and "ACO Track" in text
    assert not any(secret in text for secret in ("7300", "Lakeside", "Jane", "1S00", "Level E", "0.85"))
    assert not pl.Series([text.partition("\n")[2]]).str.contains(r"\d{4}|\d\.\d").item()


@pytest.mark.parametrize(
    ("people", "msr", "election"), [(4999, 0.039, None), (5000, 0.039, "variable"), (5000, 0, "0")]
)
def test_the_msr_shows_the_election_unless_the_aco_is_small(tmp_path, people, msr, election):
    sheets = settlement(ACO)
    row_of(sheets, "Table 3", "Assigned Beneficiaries")[1] = people
    row_of(sheets, "Table 3", "Minimum Savings Rate (%)")[1] = msr
    save(tmp_path, sheets)
    assert column(read(tmp_path), "agreements", "msr_election") == [election]
