"""What an ACO's page says. Each year has a benchmark of $100 million, and every figure is worked by hand."""

import re
from datetime import date

import polars as pl
import pytest

from support.books import MILLION, agreement, engine, totals
from support.reports import Page, of, published, report, rows

# Five more ACOs in 2017, which saved 0%, 2%, 4%, 8% and 10%.
PEERS = {f"P{saved}": saved for saved in (0, 2, 4, 8, 10)}


@pytest.fixture(scope="module")
def book():
    return engine(
        agreements=[
            agreement("2016-01-01", aco_name="Harbor"),
            *(agreement("2016-01-01", aco_id=aco_id) for aco_id in PEERS),
        ],
        performance_years=[
            totals(2016, "2", 104 * MILLION),
            totals(2017, "2", 95 * MILLION),
            totals(2018, "2", 97 * MILLION),
            *(
                totals(2017, "2", (100 - saved) * MILLION, aco_id=aco_id, quality_score=1 if saved else 0.8)
                for aco_id, saved in PEERS.items()
            ),
        ],
    )


def page_of(book, folder, aco_id="A1", **tables):
    return Page(report(book, folder, **tables) / "acos" / f"{aco_id}.html")


def rate(middle, reach, **cells):
    return {
        "savings_rate": middle,
        "savings_rate_low": middle - reach,
        "savings_rate_high": middle + reach,
        **cells,
    }


@pytest.fixture(scope="module")
def open_2018(book):
    money = {"expected_amount": 1_234_567, "amount_low": -400_200, "amount_high": 3_500_000}
    odds = {"chance_of_savings": 0.62, "chance_of_losses": 0.11, "minimum_savings_rate": 0.02}
    now = {"is_open": True, "basis": "claims", "as_of": date(2018, 8, 31)}
    status = pl.when(pl.col("performance_year") == 2018).then(pl.lit("provisional")).otherwise("status")
    return {
        "determinations": published(book)["determinations"].with_columns(status=status),
        "forecasts": rows(
            "forecasts",
            of(
                "A1", 2019, **rate(0.02, 0.06, is_open=False, basis="history", caveats="Its size is unknown.")
            ),
            of("A1", 2018, **rate(0.03, 0.04, **money, **odds, **now)),
        ),
        "forecast_path": rows(
            "forecast_path",
            of("A1", 2018, **rate(0.03, 0.04, month=8, **now)),
            of("A1", 2018, **rate(0.045, 0.05, month=0, basis="history", as_of=date(2017, 12, 31))),
        ),
        "forecast_replays": rows(
            "forecast_replays",
            of(
                "A1",
                2017,
                **rate(0.01, 0.03, as_of=date(2017, 8, 31), actual_savings_rate=0.05, in_range=False),
            ),
        ),
        "assumptions": rows(
            "assumptions", *(of("A1", 2018, message=f"Guess {n}.", effect=1_000 * n) for n in range(1, 8))
        ),
    }


def test_the_first_screen_has_the_last_result_and_the_forecast_with_its_range_and_odds(
    book, open_2018, tmp_path
):
    """$5M x 60% x 98%."""
    first = page_of(book, tmp_path, **open_2018).text.partition("Year by year")[0]
    assert "2017 result $2,940,000 earned Spending was 5.0% below the benchmark." in first
    assert "It is final: nothing was assumed." in first
    assert (
        "2018 forecast, year in progress $1,235,000 expected Likely range (80%): -$400,000 to $3,500,000"
        in first
    )
    assert "62% chance of a payment 11% of a loss" in first
    assert "From the year's claims so far, as of August 31, 2018. It rests on 7 assumptions." in first
    assert "2019 forecast 2.0% savings rate Likely range (80%): -4.0% to 8.0%. The amount cannot be" in first


def test_the_forecast_shows_how_it_moved_how_it_would_have_done_and_what_matters_most(
    book, open_2018, tmp_path
):
    page = page_of(book, tmp_path, **open_2018)
    *_, before, august, _, replay = page.rows["forecast"]
    assert before[:4] == ["2017-12-31", "history", "4.5%", "-0.5% to 9.5%"]
    assert august[:4] == ["2018-08-31", "claims", "3.0%", "-1.0% to 7.0%"]
    assert replay == ["2017", "2017-08-31", "1.0%", "-2.0% to 4.0%", "5.0%", "no"]
    assert [row[0] for row in page.rows["assumptions"][1:]] == [f"Guess {n}." for n in (7, 6, 5, 4, 3)]
    assert "The statement lists all 7" in page.text
    assert "is on course to earn $1,764,000 in shared" in Page(tmp_path / "statements/A1-2018.html").text


def test_the_fan_opens_from_the_last_closed_year_to_the_published_percentiles(book, open_2018, tmp_path):
    page_of(book, tmp_path, **open_2018)
    fan = (
        (tmp_path / "acos/A1.html").read_text("utf-8").partition('id="forecast"')[2].partition("</figure>")[0]
    )
    zero, four = (
        float(re.search(f'y1="([\\d.]+)" y2="[\\d.]+"/><text[^>]*>{tick}%', fan)[1]) for tick in (0, 4)
    )
    corners = re.search(r'<polygon class="outer" points="(.*?)"', fan)[1].split()
    rates = [4 * (zero - float(corner.split(",")[1])) / (zero - four) for corner in corners]
    assert rates == pytest.approx([5, -1, -4, 8, 7, 5], abs=0.02)


def test_an_estimate_says_how_much_is_at_stake(book, tmp_path):
    estimated = published(book)["determinations"].with_columns(status=pl.lit("estimate"))
    assumptions = rows("assumptions", of("A1", 2018, message="A guess.", effect=52_000.4))
    text = page_of(book, tmp_path, determinations=estimated, assumptions=assumptions).text
    assert "2018 result Estimate $1,764,000 earned" in text
    assert "It rests on 1 assumption, with $52,000 at stake." in text


def test_each_year_is_listed_and_each_change_is_split(book, tmp_path):
    """2016 owes $4M x 40%."""
    page = page_of(book, tmp_path)
    assert [row[:6] for row in page.rows["years"][1:]] == [
        ["2016", "-$1,600,000", "final", "-4.00%", "2.00%", "100.0%"],
        ["2017", "$2,940,000", "final", "5.00%", "2.00%", "100.0%"],
        ["2018", "$1,764,000", "final", "3.00%", "2.00%", "100.0%"],
    ]
    assert page.rows["changes"][1] == ["Spending per person", "+$4,540,000", "-$1,176,000"]
    assert page.rows["changes"][-1] == ["Together", "+$9,000,000", "-$2,000,000"]
    assert not {"forecast", "renewal", "peers", "assumptions"} & page.ids


def test_peers_are_the_other_acos_of_the_year_and_track_in_the_results_files(book, tmp_path):
    """5% is more than three of the five saved, and a full score beats one. The median of all six is 4.5%."""
    listed = [of(aco_id, 2017, figure="amount", matches=True) for aco_id in ("A1", *PEERS)]
    page = page_of(book, tmp_path, cms_comparison=rows("cms_comparison", *listed))
    assert page.rows["peers"][1:] == [["2017", "2", "5", "", "5.0%", "4.5%", "60%", "20%"]]
    assert "peers" not in page_of(book, tmp_path, cms_comparison=rows("cms_comparison", *listed[:-1])).ids


def test_the_renewal_outlook_has_a_page_even_for_an_aco_with_no_determination(book, tmp_path):
    def start(when, **cells):
        terms = {
            "aco_id": "NEW",
            "agreement_start": date(when, 1, 1),
            "proration_factor": 1,
            "saved_in": 2025,
        }
        return terms | {"years_forecast": when - 2025, "cap": 600, "regional_adjustment": 75, **cells}

    renewals = rows(
        "renewals",
        start(
            2027,
            average_per_capita_savings=1_400,
            adjustment=600,
            why_nothing="The cap binds.",
            caveats="One. Two.",
        ),
        start(2026, average_per_capita_savings=500, adjustment=250, payment_per_100=612_400, caveats="One."),
    )
    page = page_of(book, tmp_path, "NEW", renewals=renewals)
    assert page.rows["renewal"][1] == ["2026", "$500", "100%", "$600", "$250", "$75", "1 of 3", "$612,000"]
    assert "Nothing, from 2027. The cap binds. One. Two." in page.text
