"""CMS's intermediate results as inputs, and the stand-ins for what is not given. Values are worked longhand."""

import pytest

from support.benchmarks import TYPES, Aco, engine_of, last_years, longhand, nation, shared_tables

CHEAP = {("*", "*", "regional_per_capita"): 1.06}
REGIONAL_SCORES = ("regional_hcc_score", "regional_demographic_score")


def with_steps(aco, steps, blank=(), periods=("BY1", "BY2", "BY3", "PY"), factor=1, **terms):
    """The ACO's tables with these longhand steps supplied, and without the `blank` figures or other periods."""
    tables, worked = aco.tables(), longhand(aco)
    tables["populations"] = [
        row | {figure: None for figure in row if figure in blank or (row["period"], figure) in blank}
        for row in tables["populations"]
        if row["period"] in periods
    ]
    key = {"aco_id": aco.id, "performance_year": aco.when}
    tables["benchmark_steps"] = [
        key | {"enrollment_type": kind} | {step: worked[step][kind] * factor for step in steps}
        for kind in TYPES
    ]
    tables["agreements"][0] |= terms
    return tables


def modern(aco_id, entry="initial", **cells):
    return Aco(aco_id, "2024-01-01", entry, scaled=CHEAP, **cells)


ALL_BUT_SPENDING = (*REGIONAL_SCORES, "hcc_score", "demographic_score", "regional_per_capita", "market_share")
FINISHED = ("adjusted_type_benchmark", "risk_ratio", "two_way_growth")
ENOUGH = {
    "two_way_growth": (modern("A01"), ["two_way_growth"], (*REGIONAL_SCORES, ("PY", "market_share"))),
    "regional_risk_factor": (modern("A02"), ["regional_risk_factor"], REGIONAL_SCORES),
    "risk_ratio": (modern("A03"), ["risk_ratio"], ("demographic_score", ("PY", "hcc_score"))),
    "trends": (
        modern("A04"),
        ["by1_trend", "by2_trend"],
        (("BY1", "regional_per_capita"), ("BY2", "regional_per_capita"), ("BY3", "market_share")),
    ),
    "type_benchmark": (modern("A05"), ["type_benchmark"], (), ("BY3", "PY")),
    "regional adjustment": (
        modern("A06"),
        ["type_benchmark", "type_regional_adjustment", "two_way_growth"],
        ("regional_per_capita", ("BY3", "per_capita_expenditure")),
        ("BY3", "PY"),
    ),
    "no benchmark year": (modern("A07"), [*FINISHED, "acpt_factor"], ALL_BUT_SPENDING, ["PY"]),
    "three_way_growth": (modern("A08"), [*FINISHED, "three_way_growth"], ALL_BUT_SPENDING, ["PY"]),
    "a renewal with no history": (modern("A09", "renewal"), [*FINISHED, "acpt_factor"], (), ["PY"]),
    "425.601": (Aco("A10", "2022-01-01"), FINISHED, ALL_BUT_SPENDING, ["PY"]),
}
LACKING = {
    "A21": (["adjusted_type_benchmark", "two_way_growth", "acpt_factor"], (), ["PY"], "no rows for BY3"),
    "A22": (["by1_trend"], [("BY2", "regional_per_capita")], None, "no regional_per_capita for BY2"),
    "A23": (["type_benchmark"], [("BY3", "regional_per_capita")], None, "no regional_per_capita for BY3"),
    "A24": (["regional_risk_factor"], [("PY", "market_share")], None, "no market_share for PY"),
    "A25": ([*FINISHED], ["hcc_score"], None, "no hcc_score for BY3"),
}


def a_year_later(tables, restated):
    """The same figures for the next year, but for the historical steps. It may restate one BY3 score."""
    later = {"performance_year": tables["populations"][0]["performance_year"] + 1}
    tables["performance_years"].append(tables["performance_years"][-1] | later)
    tables["populations"] += [row | later for row in tables["populations"] if row["period"] == "PY"]
    tables["benchmark_steps"] += [
        row | later | {"adjusted_type_benchmark": None} for row in tables["benchmark_steps"]
    ]
    if restated:
        tables["populations"].append(tables["populations"][-1] | {"period": "BY3"})
    return tables


def with_dual_share_carried(aco_id, scaled):
    tables = Aco(aco_id, "2024-01-01", scaled=scaled).tables()
    (row,) = tables["performance_years"]
    tables["performance_years"] = [row | {"performance_year": 2024}, row | {"by3_dual_share": None}]
    return tables


@pytest.fixture(scope="module")
def result():
    flat = longhand(modern("A1"))["regional_adjustment"]
    return engine_of(
        *(with_steps(*case) for case in ENOUGH.values()),
        *(
            with_steps(modern(aco_id), steps, blank, *([periods] if periods else []))
            for aco_id, (steps, blank, periods, _) in LACKING.items()
        ),
        with_steps(modern("A31"), ["risk_ratio"], factor=1.01),
        a_year_later(with_steps(modern("A32", when=2024), [*FINISHED, "acpt_factor"], (), ["PY"]), False),
        a_year_later(with_steps(Aco("A33", "2020-01-01"), FINISHED, (), ["PY"]), False),
        a_year_later(with_steps(Aco("A34", "2020-01-01"), FINISHED, (), ["PY"]), True),
        with_dual_share_carried("A35", CHEAP | {("*", "disabled", "regional_per_capita"): 0.8}),
        with_dual_share_carried("A36", {("*", "*", "regional_per_capita"): 1.1}),
        modern("A41", regional_adjustment=flat),
        with_steps(modern("A42", regional_adjustment=round(flat)), ["type_regional_adjustment"]),
        with_steps(modern("A43", regional_adjustment=flat + 50), ["type_regional_adjustment"]),
        with_steps(Aco("A51", "2022-01-01", "renewal", scaled=CHEAP), [], regional_round=None),
        with_steps(
            Aco("A52", "2024-01-01", "renewal", scaled=CHEAP, saved=(1900, 2240, 1730)),
            [],
            regional_round=None,
        ),
    )


def assumed(result, aco_id):
    notes = result.settlement.notes.filter(aco_id=aco_id).drop_nulls("assumption")
    return {row["assumption"]: row for row in notes.to_dicts()}


@pytest.mark.parametrize("name", ENOUGH)
def test_a_supplied_step_needs_nothing_behind_it(result, name):
    aco = ENOUGH[name][0]
    row = last_years(result)[aco.id]
    assert (row["problems"], row["status"]) == ([], "final")
    assert row["benchmark_before_guardrail"] == pytest.approx(longhand(aco)["benchmark_before_guardrail"])


@pytest.mark.parametrize("aco_id", LACKING)
def test_what_another_step_needs_is_still_asked_for(result, aco_id):
    problems = last_years(result)[aco_id]["problems"]
    assert problems and all(LACKING[aco_id][-1] in problem for problem in problems)


def test_a_supplied_step_wins_and_ours_stands_beside_it(result):
    sheet = result.worksheet.filter(aco_id="A31", enrollment_type="disabled")
    steps, ours = (
        dict(sheet.select("step", "number").rows()),
        longhand(modern("A1"))["risk_ratio"]["disabled"],
    )
    assert (steps["risk_ratio"], steps["risk_ratio_as_computed"]) == pytest.approx((ours * 1.01, ours))


def test_the_historical_benchmark_carries_forward_until_a_benchmark_year_is_restated(result):
    rows = last_years(result)
    expected = longhand(Aco("A1", "2020-01-01"))["benchmark_before_guardrail"]
    assert (rows["A33"]["benchmark_before_guardrail"], rows["A33"]["status"]) == (
        pytest.approx(expected),
        "final",
    )
    assert "no rows for BY1" in " ".join(rows["A34"]["problems"])


def test_from_2024_a_carried_benchmark_is_an_assumption(result):
    assert assumed(result, "A32")["benchmark_not_restated"]["performance_year"] == 2025
    assert result.settlement.table.filter(aco_id="A32")["status"].to_list() == ["final", "estimate"]


def test_a_carried_dual_share_is_an_assumption_only_where_it_offsets_something(result):
    assert [list(assumed(result, aco_id)) for aco_id in ("A35", "A36")] == [["by3_dual_share_carried"], []]


def test_a_single_regional_adjustment_is_an_assumption_unless_amounts_by_type_agree_with_it(result):
    worked, rows = longhand(modern("A1")), last_years(result)
    assert rows["A42"]["benchmark_before_guardrail"] == pytest.approx(worked["benchmark_before_guardrail"])
    assert rows["A43"]["historical_benchmark"] == pytest.approx(worked["historical_benchmark"] + 50)
    assert [list(assumed(result, aco_id)) for aco_id in ("A41", "A42")] == [
        ["regional_adjustment_as_one_value"],
        [],
    ]


def test_an_unknown_round_is_sized_by_the_next_and_not_listed_where_prior_savings_win_either_way(result):
    aco = Aco("A1", "2022-01-01", "renewal", scaled=CHEAP)
    first, second = (
        longhand(aco, weights=pair)["historical_benchmark"] for pair in ((0.35, 0.15), (0.5, 0.25))
    )
    assert assumed(result, "A51")["regional_round"]["benchmark_change"] == pytest.approx(second / first - 1)
    assert not assumed(result, "A52")


@pytest.fixture(scope="module")
def sparse():
    """No ACPT, no national figures for 2022, and no truncated ones."""
    national = [
        row | {"truncated_per_capita_expenditure": None}
        for row in shared_tables()["national"]
        if row["year"] != 2022
    ]
    own = {"year": 2022, "aco_id": "A2"}
    national += [own | {"enrollment_type": kind} | nation(2022, kind) for kind in TYPES]
    acos = (
        Aco("A1", "2020-01-01", when=2022),
        Aco("A2", "2020-01-01", when=2022),
        Aco("A3", "2025-01-01", when=2025),
    )
    return engine_of(*acos, national=national, acpt=[])


def test_national_spending_on_file_stands_in_unless_the_input_has_its_own(sparse):
    rows = sparse.settlement.by_type.filter(enrollment_type="aged_non_dual")
    # CMS's PY2022 settlement report, Table A3.
    expected = [11_610.30, nation(2022, "aged_non_dual")["per_capita_expenditure"]]
    assert rows["py_national_per_capita"].to_list()[:2] == pytest.approx(expected)
    assert [list(assumed(sparse, aco_id)) for aco_id in ("A1", "A2")] == [["national_spending_on_file"], []]


def test_the_acpt_on_file_and_untruncated_spending_stand_in(sparse):
    assert sparse.settlement.by_type.filter(aco_id="A3")["acpt_growth"].to_list() == [0.051] * 4
    assert {"acpt_on_file", "untruncated_national_spending"} <= set(assumed(sparse, "A3"))
