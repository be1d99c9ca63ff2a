"""Scores from rates against CMS's. The rates and scores here are from its public results files."""

import polars as pl
import pytest
from pytest import approx

from mssp.formulas.quality import score_quality
from mssp.formulas.quality.comparison import compare_quality
from mssp.formulas.quality.rates.gains import rated_gains
from support.mips import CQMS, NO_CLAIMS, NO_SURVEY, web_interface
from support.quality import (
    UNAFFECTED,
    YEARS_SCHEMA,
    cms_results,
    mips_case,
    rate_rows,
    score_cases,
    tables,
    year,
)

A5372_2024 = {
    "CAHPS_1": 87.82,
    "CAHPS_2": 94.49,
    "CAHPS_3": 93.48,
    "CAHPS_4": 73.63,
    "CAHPS_5": 64.64,
    "CAHPS_6": 60.14,
    "CAHPS_7": 74.19,
    "CAHPS_11": 21.37,
    "CAHPS_9": 93.53,
    "CAHPS_8": 87.91,
    "479": 0.1492,
    "134 ecqm": 56.73,
    "001 ecqm": 23.52,
    "236 ecqm": 77.72,
}
A1083_2022 = {
    "CAHPS_1": 91.56,
    "CAHPS_2": 94.14,
    "CAHPS_3": 91.7,
    "CAHPS_4": 81.46,
    "CAHPS_5": 63.98,
    "CAHPS_6": 64.46,
    "CAHPS_7": 74.75,
    "CAHPS_11": 27.7,
    "CAHPS_9": 94.83,
    "CAHPS_8": 86.69,
    "479": 0.1566,
    "484": 28.85,
    "318 web_interface": 81.03,
    "110 web_interface": 79.24,
    "226 web_interface": 84.38,
    "134 web_interface": 80.91,
    "113 web_interface": 66.6,
    "112 web_interface": 65.33,
    "438 web_interface": 83.65,
    "370 web_interface": 17.24,
    "001 web_interface": 17.04,
    "236 web_interface": 73.15,
}
A1083_2023 = {
    "CAHPS_1": 92.39,
    "CAHPS_2": 93.73,
    "CAHPS_3": 91.98,
    "CAHPS_4": 81.3,
    "CAHPS_5": 66.45,
    "CAHPS_6": 66.11,
    "CAHPS_7": 75.57,
    "CAHPS_11": 29.03,
    "CAHPS_9": 95.41,
    "CAHPS_8": 87.47,
    "479": 0.1491,
    "318 web_interface": 83.42,
    "110 web_interface": 65.57,
    "226 web_interface": 68.75,
    "134 web_interface": 84.48,
    "113 web_interface": 75.31,
    "112 web_interface": 72.11,
    "438 web_interface": 86.56,
    "370 web_interface": 20.0,
    "001 web_interface": 13.44,
    "236 web_interface": 75.77,
}


def test_two_real_acos_get_cms_scores():
    result = score_cases(
        {"A5372": mips_case(2024, A5372_2024), "A1083": mips_case(2023, A1083_2023, last_year=A1083_2022)}
    )
    assert result.scores.table["quality_score"].to_list() == approx([0.7525, 0.8593], abs=0.0001)
    # By hand, A5372 is 0.897 points short of 77.05%: 236 needs 9.632 points, or 134 needs 8.103.
    tried = rated_gains(result.rated, result.reported.table).filter("reaches_standard", target="standard")
    assert dict(tried.select("measure", "rate").rows()).items() >= {"236": 82.08, "134": 68.85}.items()


def test_cms_results_match_within_the_rounding_of_their_rates(shared):
    files = [
        cms_results(shared / f"cms-results/results_{number}.csv", number) for number in range(2021, 2025)
    ]
    years = pl.concat(each for each, _ in files)
    given = files[0][1] | {
        name: pl.concat(each[name] for _, each in files)
        for name in ("quality_rates", "quality_reporting", "quality_reentries")
    }
    quality = score_quality(years, given)
    compared = compare_quality(years, quality, given)
    assert compared.filter(figure="quality_standard")["matches"].to_list() == [True] * 1382
    scores = compared.filter(figure="quality_score").join(
        quality.reported.table, on=["aco_id", "performance_year"]
    )
    assert (scores.height, scores["matches"].sum() >= 1118) == (1382, True)
    assert scores["cause"].is_null().equals(scores["matches"], check_names=False)
    assert scores["tolerance"].median() < 0.0003

    had_484 = given["quality_rates"].filter(measure="484", performance_year=2023).drop_nulls("rate")["aco_id"]
    published = pl.col("supplied_quality_score")
    prior_known = scores.filter(
        ~pl.col("prior_is_unknown"),
        (pl.col("performance_year") < 2024) | pl.col("aco_id").is_in(had_484.implode()),
        pl.col("equity_eligible").ne_missing(True),
        published < 1,
        (published - pl.col("floor_score")).abs() > 1e-9,
    )
    assert (prior_known.height, prior_known["matches"].sum() >= 668) == (675, True)


# Eight measures at 8.5 points, each of which moves 0.0005 with its rate's rounding: 85%, give or take 0.005.
FLAT = web_interface(75) | NO_CLAIMS | NO_SURVEY
LAST_YEAR = web_interface(70) | NO_SURVEY | {"479": 0.1471, "484": 31.27}
ELECTRONIC = {name: {"rate": rate, "end_to_end": True} for name, rate in web_interface(50).items()}
# The year, the rates, last year's, CMS's score, and words of the cause. Made up, and worked by hand.
CASES = {
    "edge": (2024, FLAT, None, 0.8501, None),
    "lower edge": (2024, FLAT, None, 0.8499, None),
    "past it": (2024, FLAT, None, 0.85011, "no rates for the year before"),
    "below": (2024, FLAT, None, 0.84989, "Unexplained"),
    "beyond improvement": (2024, FLAT, None, 0.951, "Unexplained"),
    "improved": (2024, FLAT, LAST_YEAR, 0.85 + 0.1 * 5 / 80, None),
    # This year's rounding adds 0.000056, last year's 0.000025, and the score's own 0.00005.
    "both years' rounding": (2024, FLAT, LAST_YEAR, 0.85625 + 0.00012, None),
    "not improved": (2024, FLAT, LAST_YEAR, 0.85, "without the improvement points"),
    "prior known": (2024, FLAT, LAST_YEAR, 0.87, "Unexplained"),
    "prior unsure": (2024, FLAT, web_interface(70), 0.87, "another prior score"),
    "equity": (2024, CQMS, LAST_YEAR | web_interface(90), 0.9, "bonus could add, and that"),
    "electronic": (2021, ELECTRONIC, None, 0.6 + 7 / 70, "electronic bonus"),
    "not whole points": (2021, ELECTRONIC, None, 0.6 + 6.5 / 70, "Unexplained"),
    "no rates": (2024, {}, None, 0.9, "lacks the rates"),
}


@pytest.fixture(scope="module")
def compared():
    years, rates = [], []
    for name, (number, own, last_year, published, _) in CASES.items():
        years.append(
            year(number, aco_id=name, from_results=True, supplied_quality_score=published, **UNAFFECTED)
        )
        rates += rate_rows(name, number, own) + rate_rows(name, number - 1, last_year or {})
    years, given = pl.DataFrame(years, schema=YEARS_SCHEMA), tables(quality_rates=rates)
    return compare_quality(years, score_quality(years, given), given)


@pytest.mark.parametrize("name", CASES)
def test_a_miss_has_the_cause_that_its_figures_support(compared, name):
    matches, cause = compared.filter(aco_id=name).select("matches", "cause").row(0)
    expected = CASES[name][-1]
    assert matches == (expected is None)
    assert cause is None if matches else expected in cause
