"""425.658, worked by hand. Each earlier year has 10,000 person-years, so $1 million saved is $100 a head."""

import pytest

from support.books import MILLION as M
from support.books import acpt, agreement, national, populations, settle, totals, year

RENEWAL = [agreement("2020-01-01"), agreement("2024-01-01", "renewal")]


def saved(when, per_capita, **cells):
    return totals(when, "ENHANCED", 100 * M - per_capita * 10_000, **cells)


def adjusted(earlier, agreements=RENEWAL, aco_id="A1", when=2024, people=None, **more):
    results = settle(
        agreements=agreements,
        performance_years=[*earlier, year(when, "ENHANCED", aco_id, by3_dual_share=0, lis_dual_share=0)],
        populations=populations(when, aco_id, **people or {}),
        national=national(),
        acpt=acpt(),
        **more,
    )
    return results[aco_id, when]


def test_half_the_three_year_average_is_added_and_losses_count():
    result = adjusted([saved(2021, 600), saved(2022, -150), saved(2023, 150)])
    assert result["average_per_capita_savings"] == pytest.approx(200)
    assert (result["applied_adjustment"], result["historical_benchmark"]) == (
        "prior_savings",
        pytest.approx(10_100),
    )


def test_a_year_that_was_not_reconciled_counts_as_zero_and_is_left_out_of_proration():
    result = adjusted([saved(2021, 900, reconciled=False), saved(2022, 300), saved(2023, 300)])
    assert (result["proration_factor"], result["prior_savings_adjustment"]) == pytest.approx((1, 100))


@pytest.mark.parametrize("bar", [{"compliant": False}, {"quality_standard": "failed"}])
def test_noncompliance_zeroes_savings_but_not_losses(bar):
    result = adjusted([saved(2021, 900, **bar), saved(2022, -300, **bar), saved(2023, 600)])
    assert result["prior_savings_adjustment"] == pytest.approx(50)


def test_an_average_of_zero_or_less_is_not_eligible():
    result = adjusted([saved(2021, 100), saved(2022, -400), saved(2023, 100)])
    assert (result["prior_savings_adjustment"], result["applied_adjustment"]) == (0, "none")


@pytest.mark.parametrize(("by3", "factor"), [(30_000, 0.6), (5000, 1)])
def test_growth_in_the_population_prorates_the_average_and_shrinkage_does_not(by3, factor):
    result = adjusted(
        [saved(when, 400) for when in (2021, 2022, 2023)], people={"BY3": {"person_years": by3}}
    )
    assert result["prior_savings_adjustment"] == pytest.approx(200 * factor)


def test_the_adjustment_stops_at_5_percent_of_national_spending():
    assert adjusted([saved(when, 1500) for when in (2021, 2022, 2023)])[
        "prior_savings_adjustment"
    ] == pytest.approx(500)


def test_the_years_are_those_before_the_agreement_not_before_the_performance_year():
    earlier = [saved(when, 300) for when in (2021, 2022, 2023)] + [saved(2027, 900)]
    assert adjusted(earlier, when=2028)["prior_savings_adjustment"] == pytest.approx(150)


def test_years_before_the_first_agreement_or_after_a_termination_count_as_zero():
    terms = [
        agreement("2022-01-01", termination_date="2022-12-31", terminated_by="aco"),
        agreement("2024-01-01", "re-entering"),
    ]
    assert adjusted([saved(2022, 600)], terms)["prior_savings_adjustment"] == pytest.approx(100)


def test_any_other_missing_year_is_an_error():
    result = adjusted([saved(2021, 600), saved(2023, 600)])
    assert result["amount"] is None
    assert "Prior savings use A1 2022, for which performance_years has no row" in result["problems"][0]


def test_an_earlier_year_that_cannot_be_computed_gives_its_cause():
    result = adjusted([saved(2021, 0), saved(2022, 0, total_expenditure=None), saved(2023, 0)])
    assert "A1 2022, which cannot be computed: populations has no rows for PY" in result["problems"][0]


def test_bare_totals_serve_as_history_without_a_determination_of_their_own():
    bare = {"quality_score": None, "quality_standard": None, "assigned_beneficiaries": None}
    results = settle(
        agreements=[RENEWAL[0] | {"msr_election": None}, RENEWAL[1]],
        performance_years=[
            *(saved(when, 600, **bare) for when in (2020, 2021, 2022, 2023)),
            year(2024, "ENHANCED"),
        ],
        populations=populations(2024),
        national=national(),
        acpt=acpt(),
    )
    assert results["A1", 2024]["prior_savings_adjustment"] == pytest.approx(300)
    assert [results["A1", when]["history_only"] for when in (2020, 2021)] == [False, True]


PREDECESSOR = [saved(when, 240) for when in (2021, 2022, 2023)]


def test_a_re_entering_aco_takes_its_named_predecessors_years_as_revised():
    terms = [agreement("2020-01-01"), agreement("2024-01-01", "re-entering", "A2", predecessor_aco_id="A1")]
    assert adjusted(PREDECESSOR, terms, "A2")["prior_savings_adjustment"] == pytest.approx(120)
    revised = [saved(2021, 60), *PREDECESSOR[1:]]
    assert adjusted(revised, terms, "A2")["prior_savings_adjustment"] == pytest.approx(90)


@pytest.mark.parametrize(
    ("shared_tins", "listed_in", "found"),
    [(3, 2023, True), (3, 2019, True), (2, 2023, False), (3, 2018, False)],
)
def test_a_predecessor_is_found_where_more_than_half_the_participants_were_within_five_years(
    shared_tins, listed_in, found
):
    terms = [agreement("2020-01-01"), agreement("2024-01-01", "re-entering", "A2")]
    lists = [{"aco_id": "A2", "performance_year": 2024, "tin": f"00000000{n}"} for n in range(4)]
    lists += [
        {"aco_id": "A1", "performance_year": listed_in, "tin": f"00000000{n}"} for n in range(shared_tins)
    ]
    result = adjusted(PREDECESSOR, terms, "A2", participants=lists)
    assert result["prior_savings_adjustment"] == (pytest.approx(120) if found else None)
    assert found or "needs predecessor_aco_id" in result["problems"][0]


def test_earlier_totals_serve_without_their_own_agreement():
    result = adjusted([saved(when, 300) for when in (2021, 2022, 2023)], [agreement("2024-01-01", "renewal")])
    assert (result["problems"], result["prior_savings_adjustment"]) == ([], pytest.approx(150))
