"""CMS's own worked examples and footnotes, each rule at its very boundary, and the paragraph that each step cites.

The specifications are version 11.
"""

import pytest

from support.benchmarks import TYPES, Aco, engine_of, last_years
from support.books import agreement, engine, national, populations, year

ALIKE = {"by3_dual_share": 0, "lis_dual_share": 0}


def table_3():
    aco = Aco("A1", "2022-01-01")
    for kind, by3, py in zip(TYPES, (1.031, 1.123, 0.987, 1.025), (1.054, 1.074, 1.046, 1.001), strict=True):
        aco.figures["BY3", kind]["hcc_score"], aco.figures["PY", kind]["hcc_score"] = by3, py
    return aco


def blended_trend():
    """4.1.2, step 2. Its two counties give a national weight of 0.767, which test_regional checks."""
    aco = Aco("A2", "2022-01-01")
    for period, region in (("BY1", 12_000), ("BY2", 12_500), ("BY3", 13_000)):
        aco.figures[period, "aged_dual"] |= {"regional_per_capita": region, "market_share": 0.767}
    nation = {"aco_id": "A2", "enrollment_type": "aged_dual"}
    spending = ((2019, 18_354), (2020, 18_436), (2021, 19_229))
    return aco.tables() | {
        "national": [nation | {"year": when, "per_capita_expenditure": amount} for when, amount in spending]
    }


@pytest.fixture(scope="module")
def result():
    return engine_of(
        table_3(),
        blended_trend(),
        Aco("A3", "2016-01-01", "renewal", prior_savings_adjustment=90),
        Aco("A4", "2016-01-01", track="2"),
        Aco("A5", "2017-01-01", "renewal", track="1"),
        Aco("A6", "2022-01-01", "renewal", track="E"),
        Aco("A7", "2024-01-01"),
        Aco("A8", "2025-01-01", "renewal", saved=(1, 2, 3), track="E"),
    )


def test_table_3_caps_only_the_type_that_grew_past_3_percent(result):
    ratios = result.settlement.by_type.filter(aco_id="A1")["risk_ratio"].to_list()
    assert ratios == pytest.approx([1.022, 0.956, 1.030, 0.977], abs=0.0005)


def test_the_blended_trend_of_the_example(result):
    # CMS prints 1.055, from a national growth that it cuts to 1.047.
    row = result.settlement.by_type.filter(aco_id="A2", enrollment_type="aged_dual")
    assert row["by1_trend"].item() == pytest.approx(1.055, abs=0.001)


CITED = {
    "by1_weight": {
        "A1": "425.601(a)(7)",
        "A3": "425.603(b)(1)",
        "A4": "425.602(a)(7)",
        "A5": "425.603(c)(7)",
        "A6": "425.601(e)(2)(i)",
        "A7": "425.652(a)(7)",
        "A8": "425.652(c)(2)",
    },
    "applied_adjustment": {
        "A1": "425.601(a)(8)",
        "A3": "425.603(b)(2)",
        "A5": "425.603(c)(9)",
        "A7": "425.652(a)(8)(i)",
        "A8": "425.652(a)(8)(ii)",
    },
    "prior_savings_adjustment": {"A3": "425.603(b)(2)", "A8": "425.658(c)(1)"},
    "risk_ratio": {
        "A1": "425.610(a)(2)(i)",
        "A3": "425.610(a)(1) and (3)",
        "A4": "425.606(a)(1)-(3)",
        "A5": "425.604(a)(1)-(3)",
        "A6": "425.605(a)(1)(i)",
        "A7": "425.610(a)(2)(ii)(B)",
        "A8": "425.605(a)(1)(ii)(B)",
    },
    "regional_growth": {"A1": "425.601(b)(3)", "A5": "425.603(d)(2)", "A7": "425.652(b)(2)(ii)"},
}


@pytest.mark.parametrize("step", CITED)
def test_a_step_cites_the_paragraph_of_its_era_and_track(result, step):
    cited = dict(result.worksheet.filter(step=step).select("aco_id", "citation").rows())
    assert {aco_id: cited[aco_id] for aco_id in CITED[step]} == CITED[step]


def round_numbers(aco_id, start, **changes):
    when = int(start[:4])
    return {
        "agreements": [agreement(start, aco_id=aco_id)],
        "performance_years": [year(when, "ENHANCED" if when > 2019 else "2", aco_id, **ALIKE)],
        "populations": populations(when, aco_id, **changes),
    }


def everywhere(**cells):
    return dict.fromkeys(("BY1", "BY2", "BY3", "PY"), cells)


@pytest.fixture(scope="module")
def ties():
    """Two types of equal size and price, whose figures cancel out exactly."""
    tied_adjustments = round_numbers("A5", "2024-01-01", **everywhere(regional_per_capita=11_000))
    tied_adjustments["agreements"][0]["entry"] = "renewal"
    tied_adjustments["performance_years"][0] |= {"prior_savings_adjustment": 350, "regional_adjustment": 350}
    return last_years(
        engine_of(
            round_numbers(
                "A1",
                "2020-01-01",
                **everywhere(regional_per_capita=10_400),
                second=everywhere(regional_per_capita=9600),
            ),
            round_numbers(
                "A2",
                "2016-01-01",
                PY={"continuing_hcc_score": 1.1, "continuing_demographic_score": 1.04},
                second={"PY": {"continuing_hcc_score": 0.9}},
            ),
            round_numbers("A3", "2024-01-01", PY={"hcc_score": 1.08}, second={"PY": {"hcc_score": 0.98}}),
            round_numbers(
                "A4",
                "2024-01-01",
                PY={"regional_hcc_score": 1.08},
                second={"PY": {"regional_hcc_score": 0.98}},
            ),
            tied_adjustments,
            national=national(),
        )
    )


def test_an_aco_that_spends_just_what_its_region_does_has_the_lower_spending_weight(ties):
    # CMS's PY2022 settlement report, Table 1, note [N].
    assert ties["A1"]["regional_weight"] == 0.35


def test_continuing_risk_that_holds_level_has_not_fallen(ties):
    # 425.606(a)(2)(ii) says "lower". So the types take their demographic ratios of 1.04 and 1.
    assert ties["A2"]["continuing_aggregate_hcc_ratio"] == pytest.approx(1)
    assert ties["A2"]["case_mix_benchmark"] == pytest.approx(10_200)


def test_risk_that_just_reaches_a_cap_does_not_exceed_it(ties):
    # 425.610(a)(2)(ii)(B) and 425.655(f)(1). The means are 1.03, so neither 1.08 is touched.
    assert ties["A3"]["case_mix_benchmark"] == pytest.approx(10_300)
    assert ties["A4"]["two_way_benchmark"] == pytest.approx(10_000)


def test_no_adjustment_is_applied_at_zero_and_the_regional_one_at_a_tie(ties):
    assert [ties[aco_id]["applied_adjustment"] for aco_id in ("A3", "A5")] == ["none", "regional"]


def test_an_aco_that_terminates_and_re_enters_repeats_its_regional_round():
    # 4.1.5: after one regional adjustment, renewal gives the second round, and re-entry the first.
    left = {"termination_date": "2018-12-31", "terminated_by": "aco"}
    terms = [
        agreement("2017-01-01", "renewal"),
        agreement("2020-01-01", "renewal"),
        agreement("2017-01-01", "renewal", "A2", **left),
        agreement("2020-01-01", "re-entering", "A2"),
    ]
    assert engine(agreements=terms).plan.agreements["regional_round"].to_list() == [1, 2, 1, 1]
