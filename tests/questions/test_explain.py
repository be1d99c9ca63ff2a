"""`mssp explain`, `mssp diff` and a run's account, by hand. The benchmark is $100 million, in Track 2."""

import json
import os
import re
import subprocess
import sys

import polars as pl
import pytest

import mssp
from mssp.cli.commands.diff import diff
from mssp.cli.commands.explain import explain
from mssp.cli.console import show
from mssp.cli.views.results import account
from support.books import MILLION, agreement, engine, totals
from support.reports import audited, of, output_folder, published, rows

RELEASED = ("determinations", "undetermined", "worksheet", "cms_comparison")


def settled(spent_in_2018=97, score=1):
    years = [
        totals(2016, "2", 104 * MILLION),
        totals(2017, "2", 95 * MILLION),
        totals(2018, "2", spent_in_2018 * MILLION, quality_score=score),
    ]
    return published(
        engine(agreements=[agreement("2016-01-01", aco_name="[red]Harbor")], performance_years=years)
    )


@pytest.fixture(scope="module")
def tables():
    return settled()


@pytest.fixture(scope="module")
def out(tables, tmp_path_factory):
    return output_folder(tables, tmp_path_factory.mktemp("out"))


@pytest.fixture(scope="module")
def older(tables, tmp_path_factory):
    """As the first release wrote it, with no assumptions, forecasts, sources or cash."""
    newer = pl.col("^(source.*|net_amount|advance_.*|prepaid_.*|balance_due|line_number)$")
    return output_folder(
        {name: tables[name].drop(newer) for name in RELEASED}, tmp_path_factory.mktemp("older")
    )


@pytest.fixture
def printed(capsys):
    def lines(command, *args, **options):
        command(*args, **options)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines() if line.strip()]

    return lines


def test_the_outcome_and_its_main_steps_come_before_the_worksheet_and_brief_stops_there(out, printed):
    """$3M x 60% x 98%."""
    whole, brief = printed(explain, " a1", 2018, out), printed(explain, "A1", 2018, out, brief=True)
    assert brief[:2] == [
        "A1 [red]Harbor, 2018, Track 2",
        "The ACO earns $1,764,000.00 in shared savings (final).",
    ]
    assert "Sequestration -$36,000.00 after_sequestration" in brief
    assert whole[: len(brief)] == brief and whole[len(brief)] == "The worksheet of 2018"
    assert "payment_cap_rate 15.0000% rule" in whole[len(brief) :]


def test_the_change_is_from_the_year_before_or_from_the_one_named(out, printed):
    assert "Spending -$2,000,000.00 -$1,176,000.00" in printed(explain, "A1", 2018, out, brief=True)
    assert "Spending +$7,000,000.00 +$3,364,000.00" in printed(
        explain, "A1", 2018, out, brief=True, since=2016
    )
    assert not any("The change" in line for line in printed(explain, "A1", 2016, out, brief=True))


def test_a_step_comes_with_all_that_it_was_computed_from_and_nothing_else(out, printed):
    lines = printed(explain, "A1", 2018, out, step="Savings_Rate")
    steps = [line.split()[0] for line in lines if re.match(r"\w+ -?[$\d]", line)]
    assert steps == ["savings_rate", "total_benchmark", "savings", "total_expenditure"]
    assert "input: performance_years, row 3, total_expenditure" in lines
    nearest = printed(explain, "A1", 2018, out, step="savings_rate", brief=True)
    assert not any(line.startswith("total_expenditure") for line in nearest)


def test_a_step_or_year_that_is_not_there_is_a_clear_error(tables, out, tmp_path):
    with pytest.raises(mssp.MsspError, match=r"no step saving_rate\. Did you mean savings_rate"):
        explain("A1", 2018, out, step="saving_rate")
    with pytest.raises(mssp.MsspError, match="It has 2016, 2017, 2018"):
        explain("A1", 2018, out, since=2015)
    with pytest.raises(mssp.MsspError, match="`mssp forecast` has its forecast"):
        explain(
            "A1", 2019, output_folder(tables | {"forecasts": rows("forecasts", of("A1", 2019))}, tmp_path)
        )


def test_assumptions_come_first_by_their_effect_and_an_estimate_has_no_cents(tables, tmp_path, printed):
    assumed = {
        "determinations": tables["determinations"].with_columns(status=pl.lit("estimate")),
        "assumptions": rows(
            "assumptions",
            of("A1", 2018, message="Unsized."),
            of("A1", 2018, message="Small.", effect=20),
            of("A1", 2018, message="Large.", effect=3_000, supply="acpt"),
        ),
    }
    out = output_folder(tables | assumed, tmp_path)
    lines = printed(explain, "A1", 2018, out)
    assert lines[4:7] == ["$3,000 Large. To replace it, give acpt.", "$20 Small.", "not sized Unsized."]
    told = printed(show, account(out))
    assert told[3:6] == ["A1 2018 $3,000 Large.", "A1 2018 $20 Small.", "A1 2018 not sized Unsized."]
    for text in ("\n".join(lines), "\n".join(told)):
        assert "$1,764,000" in text and "$1,764,000.00" not in text


def test_a_run_tells_each_forecast_the_published_total_and_the_audit(tables, tmp_path, printed):
    amounts = {"expected_amount": 2 * MILLION, "amount_low": 0, "amount_high": 5 * MILLION}
    odds = {"basis": "history", "chance_of_savings": 0.7, "chance_of_losses": 0.05}
    together = {"acos": 2, "expected_amount": 4 * MILLION, "amount_low": MILLION, "amount_high": 8 * MILLION}
    ahead = {
        "forecasts": rows("forecasts", *(of(aco_id, 2019, **amounts, **odds) for aco_id in ("A1", "A2"))),
        "forecast_totals": rows(
            "forecast_totals", {"performance_year": 2019, "chance_of_losses": 0.02, **together}
        ),
        "cms_comparison": rows("cms_comparison", *audited("A1", 2018)),
    }
    assert printed(show, account(output_folder(tables | ahead, tmp_path)))[-3:] == [
        "A2 2019 history $2,000,000 $0 to $5,000,000 70% 5%",
        "2 ACOs 2019 $4,000,000 $1,000,000 to $8,000,000 2%",
        "1 of 3 figures in CMS's reports agree with ours, in 1 ACO-year.",
    ]


def test_an_older_output_is_explained_and_compared(out, older, printed):
    assert printed(explain, "A1", 2018, older, brief=True) == printed(explain, "A1", 2018, out, brief=True)
    assert "from: total_expenditure, total_benchmark" in printed(explain, "A1", 2018, older, step="savings")
    assert printed(diff, older, out) == ["No determination moved."]


def test_diff_keeps_its_columns_and_adds_the_change_by_cause(older, tmp_path, printed):
    """Savings go from $3M to $5M, and the rate from 60% to 54%. Each is weighed at the other's mean, less 2%."""
    new = output_folder(settled(95, score=0.9), tmp_path)
    (row,) = json.loads("".join(printed(diff, older, new, as_json=True)))
    assert list(row) == mssp.diff(older, new).columns
    assert list(row)[:10] == [
        *("aco_id", "performance_year", "period_start", "change", "old_amount", "new_amount"),
        *("first_step", "enrollment_type", "old_value", "new_value"),
    ]
    assert (row["old_amount"], row["new_amount"]) == (1_764_000, 2_646_000)
    causes = {name: dollars for name, dollars in row.items() if name.startswith("from_") and dollars}
    assert causes == {"from_spending": 1_117_200, "from_quality": -235_200}
    assert "Together +$2,000,000.00 +$882,000.00" in printed(diff, older, new)


def test_a_determination_on_one_side_only_has_no_split(tables, out, tmp_path):
    fewer = output_folder(
        {name: tables[name].filter(pl.col("performance_year") < 2018) for name in RELEASED}, tmp_path
    )
    assert mssp.diff(out, fewer).select("change", "from_spending").rows() == [("removed", None)]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminal")
def test_a_terminal_gets_the_worksheet_through_its_pager(out, tmp_path):
    ours, theirs = os.openpty()
    paged = tmp_path / "paged.txt"
    subprocess.run(
        [sys.executable, "-m", "mssp", "explain", "A1", "2018", "--out", out],
        stdin=theirs,
        stdout=theirs,
        env=os.environ | {"PAGER": f"cat > '{paged}'", "MANPAGER": "", "LINES": "24", "TERM": "xterm"},
        check=True,
    )
    os.close(theirs)
    os.close(ours)
    assert paged.read_text().startswith("A1 [red]Harbor, 2018") and "payment_cap_rate" in paged.read_text()
