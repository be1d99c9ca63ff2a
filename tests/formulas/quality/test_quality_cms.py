"""Quality against a separate implementation's example, and against CMS's published results."""

import polars as pl
import pytest

from mssp.formulas.quality import score_quality
from mssp.formulas.quality.comparison import compare_quality
from support.quality import YEARS_SCHEMA, cms_results, example, full_rows, tables, year


def compared(years, given):
    return compare_quality(years, score_quality(years, given), given)


def from_cms(shared, performance_year):
    return compared(*cms_results(shared / f"cms-results/results_{performance_year}.csv", performance_year))


def test_the_example_gives_its_expected_scores(shared):
    folder = shared / "examples/quality"
    expected = pl.read_csv(folder / "expected/quality_scores.csv")
    ours = score_quality(*example(folder / "input")).scores.table
    both = expected.join(ours, on=["aco_id", "performance_year"], how="left", suffix="_ours")
    scored = both.drop_nulls("quality_score")
    assert both["quality_standard_ours"].to_list() == both["quality_standard"].to_list()
    assert scored["quality_score_ours"].to_list() == pytest.approx(
        scored["quality_score"].to_list(), abs=1e-8
    )


@pytest.mark.parametrize(("performance_year", "acos"), [(2016, 256), (2018, 298), (2020, 180)])
def test_an_allowed_bonus_joins_our_score_to_cms(shared, performance_year, acos):
    """The counts are the file's ACOs that met the standard, past their first year, with RecvdMean not set."""
    comparison = from_cms(shared, performance_year)
    assert comparison.height == acos
    assert comparison["matches"].mean() >= 0.98
    assert not comparison.filter(~pl.col("matches"))["cause"].has_nulls()


def by_hand(performance_year, published, standard="met", **given):
    cms = year(
        performance_year,
        from_results=True,
        supplied_quality_score=published,
        supplied_quality_standard=standard,
    )
    rows = compared(pl.DataFrame([cms], schema=YEARS_SCHEMA), tables(**given))
    return rows.select("ours", "matches", "cause").rows()


@pytest.mark.parametrize(
    ("published", "matches", "cause"),
    [(0.9206, True, "makes up"), (0.91, False, "between"), (0.9, False, "below"), (0.97, False, "above")],
)
def test_a_score_that_no_bonus_reaches_is_a_miss_with_a_cause(published, matches, cause):
    """10 of 16 points in one domain: 90.625%, and 91.375% or 92.0625% with 0.48 or 0.92 points."""
    rows = full_rows(2016, {measure: {"rate": 10} for measure in "123"})
    ((ours, matched, given_cause),) = by_hand(2016, published, quality_measures=rows)
    assert (ours, matched) == ("0.90625", matches)
    assert cause in given_cause


def test_a_mean_score_is_known_by_its_value_and_not_compared():
    assert by_hand(2017, 0.9206, quality_measures=full_rows(2017)) == []


def test_a_year_that_lacks_a_cut_point_is_not_compared():
    assert by_hand(2019, 0.95, quality_measures=full_rows(2019)) == []


def test_a_standard_that_differs_from_cms_is_a_miss_with_a_cause():
    ((ours, matches, cause),) = by_hand(2024, 0.9, "failed")
    assert (ours, matches) == ("met", False)
    assert "CMS found it not met" in cause
