"""A quarterly report carried to December, and the benchmark's stand-ins. Expected values are worked by hand."""

import pytest
from pytest import approx

from support.books import national, populations
from support.forecasts import by_aco, engine, month_end

BENCHMARK_YEARS = ("BY1", "BY2", "BY3")
# Spending grows by 9% in the ACO, its region and the nation, and the ACPT is 4.8%: the benchmark grows by 7.6%.
RATE = 1 - 1.09 / 1.076
# Each ACO's quarter, and the first month of its window, counted from January.
REPORTS = {"Q1": (1, -8), "Q2": (2, -5), "Q4": (4, 1), "TO_DATE": (2, 1)}


def report(aco_id, quarter, first):
    grown = 10_000 * 1.09 ** (1 + (first + 3 * quarter - 13) / 24)
    key = {"aco_id": aco_id, "performance_year": 2025, "enrollment_type": "aged_non_dual"}
    return [
        key | {"year": 2024, "national_per_capita": 5000},
        key
        | {"year": 2025, "quarter": quarter, "window_end": month_end(2025, 3 * quarter)}
        | {"window_start": month_end(2025, first).replace(day=1), "assigned_beneficiaries": 8200}
        | {"person_years": 8000 * (3 * quarter - first + 1) / 12, "per_capita_expenditure": grown}
        | {
            "national_per_capita": grown / 2,
            "regional_per_capita": 2 * grown,
            "by3_regional_per_capita": 20_000,
        },
    ]


@pytest.fixture(scope="module")
def built():
    acos = [*REPORTS, "UNREPORTED", "GIVEN"]
    given = {"regional_trend": 1.2, "national_trend": 1.1, "hcc_ratio": 1.05}
    return engine(
        defaults={"monthly_survival": 1},
        agreements=[{"aco_id": name, "start_date": "2025-01-01", "entry": "initial"} for name in acos],
        performance_years=[
            {"aco_id": name, "performance_year": 2025, "track": "E", "lis_dual_share": 0.1} for name in acos
        ],
        populations=[row for name in acos for row in populations(2025, name, BENCHMARK_YEARS)],
        national=[row for row in national() if row["year"] < 2025],
        acpt=[
            {
                "agreement_year": 2025,
                "performance_year": 2025,
                "esrd_growth": 0,
                "aged_disabled_growth": 0.048,
            }
        ],
        expenditure_reports=[row for name, window in REPORTS.items() for row in report(name, *window)],
        forecast_assumptions=[
            {"aco_id": "UNREPORTED", "performance_year": 2025},
            {"aco_id": "GIVEN", "performance_year": 2025, **given},
        ],
    )


@pytest.fixture(scope="module")
def found(built):
    return by_aco(built.settlement.worksheet.collect())


@pytest.mark.parametrize("name", REPORTS)
def test_no_quarter_is_flattered_by_a_whole_years_acpt(found, name):
    steps = found[name]
    assert (steps["two_way_growth"], steps["report_forecast"]) == approx((1.09, 10_900))
    assert steps["savings_rate"] == approx(RATE)
    assert (steps["person_years"], steps["assigned_beneficiaries"]) == approx((8000, 8200))


def test_the_range_narrows_with_the_months_that_the_window_shares_with_the_year(found):
    # 1.6% at 10,000 person-years. A rolling window also holds as many months of last year as it lacks of this.
    chance = {name: (found[name]["report_chance_sd"] / 0.016) ** 2 * 0.8 for name in REPORTS}
    assert chance == approx({"Q1": 1.5, "Q2": 1, "Q4": 0, "TO_DATE": 1})
    assert found["Q1"]["benchmark_sd"] == approx(((0.025 * 0.75) ** 2 + 0.015**2) ** 0.5)


def test_with_only_a_benchmark_the_forecast_is_the_programs_mean(found):
    # The nation did not grow in the benchmark years, so only the ACPT moves the benchmark.
    assert found["UNREPORTED"]["total_benchmark"] == approx(10_160 * 10_000)
    assert found["UNREPORTED"]["savings_rate"] == approx(0.049)


def test_what_is_given_is_used_within_the_real_rules(found):
    # A fifth is national growth, and risk is capped at 3%.
    assert found["GIVEN"]["two_way_growth"] == approx(1.18)
    assert found["GIVEN"]["risk_ratio"] == approx(1.03)


def test_all_that_cannot_be_known_is_listed_and_none_of_it_is_an_error(built):
    assert set(built.settlement.table["status"]) == {"provisional"}
    assert built.settlement.table["amount"].null_count() == 0
    listed = set(built.settlement.assumptions.filter(aco_id="Q2")["assumption"])
    assert listed >= {
        *("open_year", "spending_growth", "regional_trend", "national_trend", "market_share", "hcc_ratio"),
        *("demographic_ratio", "regional_risk_factor", "acpt_weight", "quality_score", "quality_standard"),
        *("msr_election", "participant_revenue", "low_revenue", "assigned_beneficiaries"),
    }
    assert not listed & {"acpt_growth", "threshold_growth", "gap_to_cms", "total_benchmark", "person_years"}


def test_a_report_enters_the_path_in_the_month_that_it_came(built):
    assert built.outlook.path.filter(aco_id="Q2").select("month", "basis").rows() == [(6, "reports")]


def test_later_years_go_on_from_the_last_known_figures():
    settled = {"regional_per_capita": 11_000, "hcc_score": 1.02, "market_share": 0.3, "person_years": 9000}
    year = {"aco_id": "A1", "track": "E", "quality_score": 0.7, "quality_standard": "alternative"}
    built = engine(
        performance_years=[
            year
            | {
                "performance_year": 2024,
                "assigned_beneficiaries": 9100,
                "participant_revenue": 5e6,
                "low_revenue": True,
            },
            {"aco_id": "A1", "performance_year": 2026, "track": "E"},
        ],
        populations=populations(2024, PY=settled),
        national=[row for row in national({2024: 10_500}) if row["year"] < 2025],
        acpt=[
            {
                "agreement_year": 2024,
                "performance_year": 2024,
                "esrd_growth": 0.01,
                "aged_disabled_growth": 0.04,
            }
        ],
    )
    found = by_aco(built.settlement.worksheet.collect().filter(performance_year=2026))["A1"]
    expected = {
        "assumed_regional_trend": 1.1 * 1.05**2,
        "assumed_national_trend": 1.05**3,
        "assumed_hcc_ratio": 1.02,
        "assumed_market_share": 0.3,
        "assumed_acpt_growth": 1.04 * 1.05**2 - 1,
        "acpt_growth": 1.04 * 1.05**2 - 1,
        "person_years": 9000,
        "assigned_beneficiaries": 9100,
        "assumed_participant_revenue": 5e6,
        "sharing_rate": 0.5 * 0.7,
    }
    assert {name: found[name] for name in expected} == approx(expected)
