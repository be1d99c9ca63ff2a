"""Every era's benchmark. Expected values are worked by hand, as each test's comment shows."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.books import acpt, agreement, engine, national, populations, settle, year


def tables(start, entry="initial", when=None, people=None, nation=None, growth=0, terms=None, **cells):
    when = when or int(start[:4])
    track = "2" if start < "2019-07-01" else "ENHANCED"
    defaults = {"by3_dual_share": 0, "lis_dual_share": 0} | (
        {"prior_savings_adjustment": 0} if entry != "initial" else {}
    )
    return {
        "agreements": [agreement(start, entry, **terms or {})],
        "performance_years": [year(when, track, **defaults | cells)],
        "populations": populations(when, **people or {}),
        "national": national(nation),
        "acpt": [row | {"weight": 1 / 3} for row in acpt(growth)],
    }


def benchmark(*args, **kwargs):
    (result,) = settle(**tables(*args, **kwargs)).values()
    assert result["problems"] == []
    return result


def together(inputs):
    """Each input's result, from one engine."""
    own = ("agreements", "performance_years", "populations")
    rows = {
        name: [row | {"aco_id": f"A{place:02}"} for place, each in enumerate(inputs) for row in each[name]]
        for name in own
    }
    return list(settle(**inputs[0] | rows).values())


def spends(by1, by2, by3):
    return {
        period: {"per_capita_expenditure": amount}
        for period, amount in zip(("BY1", "BY2", "BY3"), (by1, by2, by3), strict=True)
    }


def region(amount):
    return {period: {"regional_per_capita": amount} for period in ("BY1", "BY2", "BY3", "PY")}


def test_an_initial_agreement_weights_its_years_10_30_60():
    # 900 + 2,880 + 6,300
    assert benchmark("2016-01-01", people=spends(9000, 9600, 10_500))[
        "historical_benchmark"
    ] == pytest.approx(10_080)


def test_a_2016_renewal_weights_them_equally_and_adds_its_supplied_savings():
    result = benchmark(
        "2016-01-01", "renewal", people=spends(9000, 9600, 10_500), prior_savings_adjustment=150
    )
    assert result["historical_benchmark"] == pytest.approx(9700 + 150)
    assert result["applied_adjustment"] == "prior_savings"


def test_early_years_are_restated_in_by3_risk_and_national_dollars():
    # BY1: 10,000 x 1 / 0.8 x 10,000 / 8,000 = 15,625. Then 1,562.50 + 9,000.
    result = benchmark("2016-01-01", people={"BY1": {"hcc_score": 0.8}}, nation={2013: 8000})
    assert result["historical_benchmark"] == pytest.approx(10_562.5)


def test_the_national_update_is_added_in_dollars_after_risk():
    result = benchmark(
        "2016-01-01", people={"PY": {"continuing_demographic_score": 1.01}}, nation={2016: 10_300}
    )
    assert result["updated_benchmark"] == pytest.approx(10_100 + 300)


def test_the_newly_assigned_take_their_hcc_score_and_the_rest_their_demographic_one():
    # 425.606(a)(1)-(2)(i): 0.25 x 1.2 + 0.75 x 1.02, though the continuing HCC score rose 10%.
    scores = {
        "new_person_years": 2500,
        "new_hcc_score": 1.2,
        "continuing_hcc_score": 1.1,
        "continuing_demographic_score": 1.02,
    }
    assert benchmark("2016-01-01", people={"PY": scores})["updated_benchmark"] == pytest.approx(10_650)


def test_a_fall_in_continuing_risk_is_judged_across_types():
    # 425.606(a)(2)(ii): the mean of 1.02 and 0.9 is below 1, so both types take HCC ratios.
    people = {"PY": {"continuing_hcc_score": 1.02}, "second": {"PY": {"continuing_hcc_score": 0.9}}}
    assert benchmark("2016-01-01", people=people)["updated_benchmark"] == pytest.approx(9600)


ROUNDS = [
    # 425.603(c)(9): 35/25, 70/50, 70/70 of the difference, with no limit.
    *(("2018-01-01", number, 12_000, 2000 * weight) for number, weight in ((1, 0.35), (2, 0.7), (5, 0.7))),
    *(("2018-01-01", number, 8000, -2000 * weight) for number, weight in ((1, 0.25), (2, 0.5), (3, 0.7))),
    # 425.601(f): 35/15, 50/25, 50/35, 50/50, within 5% of national spending.
    *(("2020-01-01", number, 10_400, 400 * weight) for number, weight in ((1, 0.35), (2, 0.5))),
    *(
        ("2020-01-01", number, 9600, -400 * weight)
        for number, weight in ((1, 0.15), (2, 0.25), (3, 0.35), (4, 0.5))
    ),
    ("2020-01-01", 2, 14_000, 500),
    ("2020-01-01", 2, 6000, -500),
    # 425.656(c)(3)
    ("2024-01-01", 2, 14_000, 500),
    ("2024-01-01", 2, 6000, -150),
]


def test_the_regional_adjustment_follows_its_round_and_limits():
    results = together(
        [
            tables(start, "renewal", people=region(regional), terms={"regional_round": number})
            for start, number, regional, _ in ROUNDS
        ]
    )
    for case, result in zip(ROUNDS, results, strict=True):
        start, *_, expected = case
        applied = expected if start < "2024" else max(expected, 0)
        figures = (result["regional_adjustment"], result["historical_benchmark"])
        assert figures == pytest.approx((expected, 10_000 + applied)), case


def test_the_offset_shrinks_a_negative_adjustment():
    # 425.656(c)(4): -150 x (1 - (0.3 + 0.1)).
    people = {
        period: {"regional_per_capita": 6000, "hcc_score": 1.1} for period in ("BY1", "BY2", "BY3", "PY")
    }
    assert benchmark("2024-01-01", people=people, by3_dual_share=0.3)["regional_adjustment"] == pytest.approx(
        -90
    )


def test_rounds_are_counted_from_the_agreements_and_a_predecessors():
    terms = [
        agreement("2014-01-01"),
        agreement("2017-01-01", "renewal"),
        agreement("2020-01-01", "renewal"),
        agreement("2022-01-01", "re-entering", "A2", predecessor_aco_id="A1"),
        agreement("2025-01-01", "renewal", "A2"),
    ]
    assert engine(agreements=terms).plan.agreements["regional_round"].to_list() == [0, 1, 2, 3, 4]


def test_a_2017_renewal_is_trended_and_updated_by_its_region():
    # BY1 grows 25% to 12,500, so the mean is 10,833.33. Less 25% of the 833.33 gap is 10,625, then x 1.04.
    people = {"BY1": {"regional_per_capita": 8000}, "PY": {"regional_per_capita": 10_400}}
    assert benchmark("2017-01-01", "renewal", people=people)["updated_benchmark"] == pytest.approx(11_050)


def test_the_blend_uses_the_later_years_market_share_and_risk_stops_at_3_percent():
    # 10,000 x 1.03 x (0.5 x 1.1 + 0.5 x 1.02)
    people = {"PY": {"regional_per_capita": 10_200, "market_share": 0.5, "hcc_score": 1.08}}
    assert benchmark("2020-01-01", people=people, nation={2020: 11_000})[
        "updated_benchmark"
    ] == pytest.approx(10_918)


def test_july_2019_starters_have_2016_to_2018_as_benchmark_years():
    periods = engine(**tables("2019-07-01")).plan.periods
    assert periods["calendar_year"].unique(maintain_order=True).to_list() == [2016, 2017, 2018, 2019]


@pytest.mark.parametrize(
    ("disabled", "expected"),
    # The cap is 1.01 + 0.03. A mean of 1.03 is under it; a mean of 1.05 holds the 1.1 to 1.04.
    [(0.96, (11_000 + 9600) / 2), (1.0, (10_400 + 10_000) / 2)],
)
def test_from_2024_the_risk_cap_binds_only_in_the_aggregate(disabled, expected):
    people = {"PY": {"hcc_score": 1.1, "demographic_score": 1.02}, "second": {"PY": {"hcc_score": disabled}}}
    assert benchmark("2024-01-01", people=people)["updated_benchmark"] == pytest.approx(expected)


def test_the_regional_risk_factor_raises_regional_growth():
    # 425.655: the cap is 1.03 + 0.2 x (1.13 - 1.03) = 1.05. Regional growth has weight 0.8 x 2/3.
    result = benchmark("2024-01-01", people={"PY": {"regional_hcc_score": 1.13}})
    assert result["updated_benchmark"] == pytest.approx(10_000 * (1 + 0.8 * 2 / 3 * (1.13 / 1.05 - 1)))


def test_the_acpt_is_a_flat_dollar_amount_with_a_third_of_the_weight():
    # 425.660: 6% of the national 12,000 is 720, and a third of that is 240.
    result = benchmark("2024-01-01", nation=dict.fromkeys(range(2021, 2025), 12_000), growth=0.06)
    assert result["updated_benchmark"] == pytest.approx(10_240)


@pytest.mark.parametrize(
    ("spent", "guardrail", "updated", "amount"),
    # The two-way blend gives 12,000 and the three-way 11,333.33, whose MLR of 2% is reached at 11,560.
    [
        (11_500, False, 34_000 / 3, 0),
        (11_600, True, 12_000, 0),
        (12_100, True, 12_000, 0),
        (12_300, True, 12_000, -1_200_000),
    ],
)
def test_the_guardrail_softens_losses_and_never_pays(spent, guardrail, updated, amount):
    people = {"PY": {"per_capita_expenditure": spent, "regional_per_capita": 12_000}}
    result = benchmark("2024-01-01", people=people, nation={2024: 12_000})
    assert result["guardrail"] is guardrail
    assert (result["updated_benchmark"], result["amount"]) == pytest.approx((updated, amount))
    assert result["losses_begin_at"] == pytest.approx(122_400_000)


@pytest.mark.parametrize(
    ("start", "share", "prior", "applied", "amount"),
    # The regional adjustment is 50% of 200. The HEBA is the share x (500 - the higher of the other two).
    [
        ("2025-01-01", 0.5, 0, "health_equity", 200),
        ("2025-01-01", 0.15, 0, "regional", 100),
        ("2025-01-01", 0.5, 300, "prior_savings", 300),
        ("2024-01-01", 0.5, 0, "regional", 100),
    ],
)
def test_the_highest_adjustment_applies(start, share, prior, applied, amount):
    cells = {"lis_dual_share": share, "prior_savings_adjustment": prior}
    result = benchmark(start, "renewal", people=region(10_200), terms={"regional_round": 2}, **cells)
    assert (result["applied_adjustment"], result["historical_benchmark"]) == (
        applied,
        pytest.approx(10_000 + amount),
    )


@pytest.mark.parametrize(("share", "expected"), [(0.15, 75), (0.1499, 0)])
def test_the_health_equity_adjustment_needs_a_share_of_15_percent(share, expected):
    assert benchmark("2025-01-01", lis_dual_share=share)["historical_benchmark"] == pytest.approx(
        10_000 + expected
    )


def test_benchmark_years_carry_forward_until_restated_but_not_into_the_next_agreement():
    restated = [
        {
            "aco_id": "A1",
            "performance_year": 2018,
            "period": "BY3",
            "enrollment_type": "aged_non_dual",
            "per_capita_expenditure": 11_000,
        }
    ]
    results = settle(
        agreements=[agreement("2016-01-01"), agreement("2019-01-01", "renewal")],
        performance_years=[year(when, "2") for when in (2017, 2018, 2019)],
        populations=populations(2016)
        + restated
        + [row for when in (2017, 2018, 2019) for row in populations(when, periods=["PY"])],
        national=national(),
    )
    assert [results["A1", when]["historical_benchmark"] for when in (2017, 2018)] == pytest.approx(
        [10_000, 10_600]
    )
    assert "populations has no rows for BY1 (2016)" in " ".join(results["A1", 2019]["problems"])


def test_the_narrowest_national_row_wins():
    given_tables = tables("2016-01-01")
    row = {"year": 2016, "enrollment_type": "aged_non_dual"}
    given_tables["national"] += [
        row | {"per_capita_expenditure": 10_100, "performance_year": 2016},
        row | {"per_capita_expenditure": 10_200, "aco_id": "A1"},
        row | {"per_capita_expenditure": 10_300, "aco_id": "A2"},
    ]
    assert settle(**given_tables)["A1", 2016]["updated_benchmark"] == pytest.approx(10_200)


def test_a_supplied_benchmark_wins_and_the_worksheet_shows_the_gap():
    steps = dict(
        engine(**tables("2016-01-01", total_benchmark=101_000_000)).worksheet.select("step", "number").rows()
    )
    figures = [steps[f"total_benchmark{suffix}"] for suffix in ("", "_as_computed", "_gap")]
    assert figures == pytest.approx([101_000_000, 100_000_000, 1_000_000])


MISSING = [
    *(
        ("2016-01-01", "PY", figure)
        for figure in (
            "person_years",
            "per_capita_expenditure",
            "new_person_years",
            "continuing_hcc_score",
            "continuing_demographic_score",
        )
    ),
    *(("2016-01-01", "BY3", figure) for figure in ("person_years", "demographic_score")),
    *(
        ("2020-01-01", "BY1", figure)
        for figure in ("per_capita_expenditure", "hcc_score", "regional_per_capita")
    ),
    *(
        ("2024-01-01", "PY", figure)
        for figure in (
            "hcc_score",
            "demographic_score",
            "market_share",
            "regional_hcc_score",
            "regional_demographic_score",
        )
    ),
]


def test_a_missing_cell_is_named_and_never_taken_as_zero():
    results = together([tables(start, people={period: {figure: None}}) for start, period, figure in MISSING])
    for (_, period, figure), result in zip(MISSING, results, strict=True):
        (problem,) = result["problems"]
        assert result["amount"] is None and f"populations has no {figure} for {period}" in problem


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("national", "national has no per_capita_expenditure for 2023"),
        ("acpt", "acpt has no row for agreement_year 2026"),
    ],
)
def test_a_missing_table_is_named(table, named):
    (result,) = settle(**tables("2026-01-01") | {table: []}).values()
    assert named in " ".join(result["problems"])


@settings(max_examples=2)
@given(st.randoms())
def test_results_do_not_depend_on_the_order_of_rows(random):
    ordered = tables(
        "2024-01-01", people=spends(9123.45, 9678.91, 10_234.56) | {"second": region(9876.54)}, growth=0.037
    )
    shuffled = {name: random.sample(rows, len(rows)) for name, rows in ordered.items()}
    figures = [engine(**each).worksheet.select(pl.exclude("position")) for each in (ordered, shuffled)]
    assert figures[0].equals(figures[1])


def test_a_computed_guardrail_never_pays_whatever_the_input_says_of_a_supplied_one():
    people = {"PY": {"per_capita_expenditure": 11_600, "regional_per_capita": 12_000}}
    assert benchmark("2024-01-01", people=people, nation={2024: 12_000}, guardrail=False)["amount"] == 0


@pytest.mark.parametrize(
    "people",
    [{"BY1": {"person_years": 0, "per_capita_expenditure": 0}}, {"PY": {"per_capita_expenditure": 0}}],
)
def test_a_zero_written_for_unknown_spending_is_not_a_price(people):
    (result,) = settle(**tables("2016-01-01", people=people)).values()
    assert result["amount"] is None
    assert "populations has no per_capita_expenditure" in result["problems"][0]
