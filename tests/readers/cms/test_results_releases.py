"""Which year a results file is of, its releases and forms, and what stands in for its gaps. The rows are invented."""

import json

import polars as pl
import pytest

from support.workbooks import read, run

ROW = {
    "ACO_ID": "A1",
    "Agree_Type": "Renewal",
    "Current_Start_Date": "1/1/2022",
    "Current_Track": "EN",
    "N_AB": "10000",
    "ABtotBnchmk": "100000000",
    "ABtotExp": "90000000",
    "MinSavPerc": "2.00%",
    "QualScore": "80.25%",
    "Met_QPS": "1",
    "DisAdj": "0",
}
# A file as wide as CMS's own, with the columns that mark 2022.
_MARKS = (
    "HistBnchmk UpdatedBnchmk N_AB_Year_PY N_AB_Year_ESRD_PY N_AB_Year_DIS_PY Recvd30p Report_Inc Report_WI"
)
_MARKS += " Assign_Type Measure_479 Met_30pctl Report_eCQM_CQM Measure_484 Met_Incentive"
OF_2022 = ROW | dict.fromkeys([*_MARKS.split(), *(f"Other_{number}" for number in range(100))], "-")
OF_2023 = OF_2022 | dict.fromkeys(
    ("Met_AltQPS", "FinalLossRate", "N_AB_Year_Dual_PY", "N_AB_Year_NonDual_PY"), "-"
)
ENDED = {"Impact_Mid_Year_Termination": "1"}


def write(folder, name, *rows):
    pl.DataFrame(rows).write_csv(folder / name)


def assumed(inputs):
    return inputs.tables["input_assumptions"]["assumption"].to_list()


@pytest.mark.parametrize(
    ("name", "row", "year", "warning", "guessed"),
    [
        ("results_2022.csv", OF_2022 | ENDED, 2022, None, False),
        ("download.csv", OF_2022 | ENDED, 2022, None, False),
        ("saved 2025-01-31.csv", OF_2023, 2023, None, False),
        # One column of another year decides nothing.
        ("download.csv", OF_2022 | {"Met_AltQPS": "-"}, 2022, None, False),
        (
            "released in 2023.csv",
            OF_2022,
            2022,
            "name says 2023, but its columns and dates are those of 2022",
            False,
        ),
        ("results_2021.csv", OF_2022, 2022, "It is read as 2022", False),
        ("results_2023.csv", ROW, 2023, None, False),
        ("results_2025.csv", ROW, 2025, None, False),
        ("download.csv", ROW, 2022, "could be of any year from 2022 to 2024", True),
        ("results_2022.csv", ROW | {"Met_AltQPS": "-"}, 2022, "Only one column says so", True),
    ],
)
def test_the_year_is_told_by_all_of_the_content_and_a_guess_is_declared(
    tmp_path, name, row, year, warning, guessed
):
    write(tmp_path, name, row)
    inputs = read(tmp_path)
    assert (inputs.problems, inputs.tables["performance_years"]["performance_year"].item()) == ([], year)
    assert [warning in line for line in inputs.warnings] == ([True] if warning else [])
    assert assumed(inputs) == (["results_year"] if guessed else [])


@pytest.mark.parametrize(
    ("first", "later", "status"),
    [
        ("PY2022 2023-08-24.csv", "PY2022 2024-03-19.csv", "final"),
        ("b 2022.csv", "a 2022 rerun.csv", "final"),
        ("2022 v9.csv", "2022 v10.csv", "final"),
        ("z 2022.csv", "a 2022.csv", "estimate"),
    ],
)
def test_a_later_release_replaces_the_rows_that_it_has(tmp_path, first, later, status):
    old = ROW | {"Prorate_Shared_Losses": "0"}
    write(tmp_path, first, old, old | {"ACO_ID": "A2"})
    write(tmp_path, later, ROW | ENDED)
    result = run(tmp_path)
    # $10 million x 75% x 0.98 for the ACO that only the first has, and nothing for the one that left.
    assert result.years.select("amount", "status").rows() == [
        (0, status),
        (pytest.approx(7_350_000), "final"),
    ]
    assert f"{later}: taken as a later release" in result.inputs.warnings[0]


def test_releases_in_no_known_order_must_agree(tmp_path):
    write(tmp_path, "2022.csv", ROW)
    write(tmp_path, "2022 (1).csv", ROW)
    assert run(tmp_path).years.height == 1
    write(tmp_path, "2022 (1).csv", ROW | {"ABtotExp": "91000000"})
    assert ["which is the later release" in problem for problem in read(tmp_path).problems] == [True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("document", [[ROW | {"N_AB": 10000, "Met_AltQPS": None}], {"data": [ROW]}])
def test_json_is_read_as_the_csv_is(tmp_path, document, encoding):
    (tmp_path / "results_2023.json").write_text(json.dumps(document), encoding)
    assert run(tmp_path).year["amount"] == pytest.approx(7_350_000)


def test_json_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "results_2023.json").write_text(json.dumps([ROW, ROW])[:-20])
    assert "Download the CSV" in read(tmp_path).problems[0]


EARLY = {
    "ACO_Num": "A1",
    "Start_Date": "1/1/13",
    "Track1": "1",
    "Track2": "0",
    "N_AB": "10000",
    "ABtotBnchmk": "100000000",
    "ABtotExp": "90000000",
    "FinalShareRate": "0.44",
    # $10 million x 50% x 0.8843 x 0.98
    "EarnSaveLoss": "4333070",
}


@pytest.mark.parametrize(
    ("score", "tolerance", "matches", "status"),
    [("0.88", 25_000, True, "estimate"), ("0.8843", 250, True, "final"), ("0.8800", 250, False, "final")],
)
def test_the_tolerance_follows_the_digits_of_the_quality_score(tmp_path, score, tolerance, matches, status):
    write(tmp_path, "2014.csv", EARLY | {"QualScore": score})
    result = run(tmp_path)
    row = result.engine.comparison.row(0, named=True)
    assert (row["tolerance"], row["matches"]) == (pytest.approx(tolerance, abs=2), matches)
    assert result.year["status"] == status


def _without(row, name):
    return {column: cell for column, cell in row.items() if column != name}


@pytest.mark.parametrize(
    ("year", "row", "assumption"),
    [
        (2014, EARLY, "full_quality_score"),
        (2014, EARLY | {"QualScore": "P4R"}, None),
        (2014, EARLY | {"QualScore": "0.88", "ABtotExp": "99000000", "MinSavPerc": "3"}, None),
        (2014, _without(EARLY, "FinalShareRate") | {"QualScore": "0.8843"}, "quality_standard_met"),
        (2022, _without(ROW, "Agree_Type"), "first_agreement"),
        (2024, _without(ROW, "DisAdj") | {"ABtotExp": "110000000"}, "no_disaster_relief"),
        (2024, _without(ROW, "DisAdj"), None),
        (2024, ROW | {"Current_Start_Date": "1/1/2024"}, "no_guardrail"),
        (2019, ROW | {"Current_Start_Date": "1/1/2017", "Current_Track": "3"}, "whole_year_totals"),
    ],
)
def test_what_stands_in_for_a_missing_column_is_declared(tmp_path, year, row, assumption):
    write(tmp_path, "results.csv", row | {"Year": year})
    assert assumed(read(tmp_path)) == ([assumption] if assumption else [])


def test_a_typed_figure_ends_the_assumption_that_asked_for_it(tmp_path):
    write(tmp_path, "2014.csv", EARLY | {"QualScore": "0.88"})
    write(
        tmp_path,
        "performance_years.csv",
        {"aco_id": "A1", "performance_year": 2014, "track": "1", "quality_score": 0.8843},
    )
    year = run(tmp_path).year
    assert (year["amount"], year["status"]) == (pytest.approx(4_333_070), "final")


def test_a_cause_is_given_only_where_the_figures_support_it(tmp_path):
    # Level E's losses are 30% of $10 million.
    loses = ROW | {
        "Year": 2024,
        "Current_Track": "E",
        "ABtotExp": "110000000",
        "Impact_Mid_Year_Termination": "0",
    }
    cases = (
        (loses | {"EarnSaveLoss": "-800000"}, "revenue of $10,000,000 would give them"),
        (loses | {"EarnSaveLoss": "0"}, "Unexplained"),
        (loses | {"EarnSaveLoss": "-3100000"}, "Unexplained"),
        (loses | {"EarnSaveLoss": "-800000", "Current_Track": "EN"}, "Unexplained"),
        (loses | ENDED | {"EarnSaveLoss": "-2250000"}, "9 twelfths"),
        (loses | ENDED | {"EarnSaveLoss": "-2300000"}, "Unexplained"),
        (loses | ENDED | {"EarnSaveLoss": "0"}, "leaving by June 30"),
        (loses | {"EarnSaveLoss": "0", "ABtotExp": "90000000"}, "CMS paid nothing"),
        (loses | {"EarnSaveLoss": "0", "ABtotExp": "97999000"}, "within published rounding"),
        (loses | {"EarnSaveLoss": "500000", "ABtotExp": "97999000"}, "Unexplained"),
    )
    write(tmp_path, "results.csv", *(row | {"ACO_ID": f"A{number}"} for number, (row, _) in enumerate(cases)))
    causes = run(tmp_path).engine.comparison.filter(figure="amount")["cause"]
    assert [words in cause for (_, words), cause in zip(cases, causes, strict=True)] == [True] * len(cases)


def test_a_balance_that_a_later_file_does_not_show_is_not_recouped_again(tmp_path):
    write(tmp_path, "2022.csv", ROW | {"Adv_Pay_Amt": "8000000", "Adv_Pay_Recoup": "7350000"})
    write(tmp_path, "2023.csv", ROW)
    result = run(tmp_path)
    assert result.years["net_amount"].to_list() == pytest.approx([0, 7_350_000])
    assert result.engine.comparison.filter(figure="advance_recouped")["matches"].to_list() == [True]


def test_a_gap_at_the_edge_of_the_tolerance_matches(tmp_path):
    # Half a dollar for CMS's amount, and 75% of a dollar for its two totals.
    rows = (
        ROW | {"ACO_ID": aco, "EarnSaveLoss": paid}
        for aco, paid in (("A1", "7350001.25"), ("A2", "7350001.26"))
    )
    write(tmp_path, "2022.csv", *rows)
    assert run(tmp_path).engine.comparison.filter(figure="amount")["matches"].to_list() == [True, False]
