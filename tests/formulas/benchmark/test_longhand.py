"""Every step of every era, against the regulation worked longhand on figures that all differ."""

import pytest

from support.benchmarks import Aco, engine_of, figures_of, last_years, longhand

CHEAP = {("*", "*", "regional_per_capita"): 1.06}
DEAR = {("*", "*", "regional_per_capita"): 0.93}
# One type far under its region, and one far over it.
MIXED = CHEAP | {
    ("*", "disabled", "regional_per_capita"): 1.4,
    ("*", "aged_dual", "regional_per_capita"): 0.55,
}
SICKER = {("PY", "*", "hcc_score"): 1.09, ("PY", "disabled", "hcc_score"): 0.9}
ONE_SICKER = {("PY", "aged_dual", "hcc_score"): 1.08, ("PY", "esrd", "regional_hcc_score"): 1.09}
REGION_SICKER = {("PY", "*", "regional_hcc_score"): 1.1, ("PY", "esrd", "regional_hcc_score"): 0.88}
# The few people with ESRD weigh little by heads, and much by dollars.
LOWER_BY_HEADS = {
    ("*", "esrd", "regional_per_capita"): 0.6,
    ("*", "aged_non_dual", "regional_per_capita"): 1.16,
}

# Each with the adjustment that it must reach.
ACOS = {
    "first agreement, 425.602": (
        Aco("A01", "2016-01-01", scaled={("PY", "*", "continuing_hcc_score"): 1.05}),
        "none",
    ),
    "continuing risk fell": (
        Aco("A02", "2016-01-01", scaled={("PY", "*", "continuing_hcc_score"): 0.95}),
        "none",
    ),
    "renewal of 2016": (Aco("A03", "2016-01-01", "renewal", prior_savings_adjustment=137), "prior_savings"),
    "425.603, lower spending": (
        Aco("A04", "2017-01-01", "renewal", scaled=MIXED | LOWER_BY_HEADS),
        "regional",
    ),
    "425.603, higher spending": (Aco("A05", "2017-01-01", "renewal", scaled=DEAR), "regional"),
    "425.601, both caps": (Aco("A06", "2020-01-01", scaled=MIXED | LOWER_BY_HEADS | SICKER), "regional"),
    "425.601, renewal": (Aco("A07", "2022-01-01", "renewal", scaled=DEAR | ONE_SICKER), "regional"),
    "425.652, the offset": (Aco("A08", "2024-01-01", scaled=MIXED | LOWER_BY_HEADS | ONE_SICKER), "regional"),
    "the risk cap binds": (Aco("A09", "2024-01-01", when=2024, scaled=DEAR | SICKER), "none"),
    "the regional risk cap binds": (Aco("A10", "2024-01-01", scaled=CHEAP | REGION_SICKER), "regional"),
    "prior savings": (
        Aco("A11", "2024-01-01", "renewal", scaled=CHEAP, saved=(1710, -140, 1405)),
        "prior_savings",
    ),
    "prior savings at the cap": (
        Aco("A12", "2024-01-01", "renewal", saved=(1900, 2240, 1730)),
        "prior_savings",
    ),
    "population adjustment": (
        Aco("A13", "2025-01-01", "renewal", scaled=DEAR, saved=(210, 95, 160), lis_dual_share=0.43),
        "health_equity",
    ),
    "the same, over a regional one": (
        Aco("A14", "2025-01-01", scaled={("*", "*", "regional_per_capita"): 1.03}, lis_dual_share=0.61),
        "health_equity",
    ),
    "an offset of one": (Aco("A15", "2024-01-01", scaled=DEAR, by3_dual_share=1), "none"),
    "an offset of zero": (Aco("A16", "2024-01-01", scaled={("*", "*", "hcc_score"): 0.7}), "none"),
}


@pytest.fixture(scope="module")
def result():
    return engine_of(*(aco for aco, _ in ACOS.values()))


@pytest.mark.parametrize("name", ACOS)
def test_each_step_is_the_regulations(result, name):
    aco, adjustment = ACOS[name]
    row = last_years(result)[aco.id]
    assert (row["problems"], row["applied_adjustment"]) == ([], adjustment)
    ours, expected = figures_of(result, aco, longhand(aco))
    assert ours == pytest.approx(expected, rel=1e-9)


def test_complete_input_assumes_nothing_about_the_benchmark(result):
    topics = ["benchmark", "regional", "prior_savings"]
    assert result.settlement.notes["topic"].is_in(topics).sum() == 0


def test_the_proposals_for_2027_apply_only_when_they_are_turned_on():
    # The ACPT for ESRD is under national growth by more than a point, and the other is over it by more than 1.5.
    enhanced = Aco("A1", "2027-01-01", "renewal", 2029, CHEAP, (510, 380, 470), regional_round=2)
    basic = Aco("A2", "2027-01-01", "renewal", 2029, CHEAP, (10, 20, 30), regional_round=2, track="E")
    dear = Aco("A3", "2027-01-01", "renewal", 2029, DEAR, (10, 20, 30), regional_round=4)
    earlier = Aco("A4", "2024-01-01", when=2026)
    off = engine_of(enhanced)
    on = engine_of(enhanced, basic, dear, earlier, rule_sets=[{"name": "proposed-2027"}])
    proposed = {"prior_share": 0.75, "acpt_limits": (0.01, 0.015)}
    for result, aco, terms in (
        (off, enhanced, {"weights": (0.5, 0.25)}),
        (on, enhanced, {"weights": (0.35, 0.25), **proposed}),
        (on, basic, {"weights": (0.5, 0.25), **proposed}),
        (on, dear, {"weights": (0.5, 0.5), **proposed}),
        (on, earlier, {"acpt_limits": (0.01, None)}),
    ):
        ours, expected = figures_of(result, aco, longhand(aco, **terms))
        assert ours == pytest.approx(expected, rel=1e-9), aco.id
    assumed = on.settlement.assumptions.filter(aco_id="A1")["assumption"].to_list()
    assert {"rule_positive_regional_weight_cap", "rule_acpt_above_national_limit"} <= set(assumed)
