"""Many small ACOs, each a case, in one dbt build. Values are worked by hand unless a test says CMS."""

from collections import namedtuple

import polars as pl
import pytest

from mssp.warehouse.project import furnish, run_dbt
from support.claim_runs import plan, write_years
from support.cms_files import assign, cclf4, cclf9, claim, deliver, person, stay, write_lines, write_table

pytestmark = pytest.mark.xdist_group("expenditures")
# Sequestration was suspended in 2021, so a case's payments are its spending.
Case = namedtuple("Case", "rows spent later changes", defaults=((), ()))
TWICE = claim(80, hcpcs_code="99213")
IME_DSH = {
    "operating_ime": 1,
    "capital_ime": 2,
    "operating_dsh": 4,
    "capital_dsh": 8,
    "uncompensated_care": 16,
}
CASES = {
    "a cancellation undoes its original": Case([claim(100), claim(100, 1)], 0),
    "CMS's Part A example": Case(
        [stay(*record) for record in ((200, 0), (0, 2), (200, 1), (210, 2), (0, 2), (0, 1), (50, 0))], 260
    ),
    "CMS's Part B example": Case(
        [
            claim(paid, adjustment, claim_id=str(version), line_number=line)
            for version, (adjustment, last) in enumerate(((1, 0), (0, 100), (0, 0)))
            for line, paid in enumerate((380, 227, last), 1)
        ],
        707,
    ),
    "a cancellation with the higher id loses no claim": Case([stay(210), stay(190, 2), stay(210, 1)], 190),
    "a later cancellation takes only its own amount": Case([claim(150), claim(95)], 95, [claim(150, 1)]),
    "a line delivered twice counts once": Case([TWICE], 80, [TWICE | {"hcpcs_code": ""}]),
    "the latest copy of a record wins": Case([TWICE], 70, [TWICE | {"paid_amount": 70}]),
    "revenue lines add nothing": Case([stay(500), stay(900)], 1400),
    "a chain of identifiers is followed": Case([claim(5, beneficiary_id="X")], 5, (), ["XY", "YB"]),
    "a row that maps an identifier to itself is no cycle": Case(
        [claim(5, beneficiary_id="X")], 5, (), ["XB", "BB"]
    ),
    "a cycle is one person": Case([claim(5, beneficiary_id="X"), claim(2)], 7, (), ["XB", "BX"]),
    "a list under an old identifier finds its claims": Case([claim(5, beneficiary_id="X")], 5, (), ["BX"]),
    "a denied DME line that carries money": Case([claim(10, claim_type="82", processing_indicator="N")], 0),
    "denial codes 0 and D to Y deny, however aligned": Case(
        [claim(2**n, denial_code=code) for n, code in enumerate(("0", " D", "Y ", "C", " 1"))], 24
    ),
    "Part A denials": Case(
        [
            stay(1, non_payment_reason="N"),
            stay(2, claim_type="40", facility_type="4"),
            stay(4, facility_type="4"),
        ],
        4,
    ),
    "a run-out file counts for the year of service": Case([], 30, [claim(30, load_date="2022-03-31")]),
    "a cancellation after the run-out does not count": Case(
        [claim(30)], 30, [claim(30, 1, load_date="2022-04-01")]
    ),
    "IME, DSH and uncompensated care come out": Case([stay(100, **IME_DSH)], 69),
    "a cancellation returns its IME and DSH": Case([stay(100, **IME_DSH), stay(100, 1, **IME_DSH)], 0),
    "Maryland keeps its IME and DSH": Case([stay(100, provider_ccn="210001", **IME_DSH)], 100),
    "a CCN keeps its leading zero": Case([stay(100, provider_ccn="021001", **IME_DSH)], 69),
    "a negative payment stays negative": Case([stay(-40), stay(100)], 60),
}
IDS = {name: f"C{number}" for number, name in enumerate(CASES)}
EVERY_MONTH = [make(1, day=f"2021-{month:02}-10") for month in range(1, 13) for make in (claim, stay)]


def write_cases(folder):
    plain, months, changes = [], [], []
    for name, case in CASES.items():
        aco_id = IDS[name]
        assign(folder, aco_id, [person()])
        deliver(folder, aco_id, case.rows, "Y21.D211215", cclf9=[cclf9(*pair) for pair in case.changes])
        deliver(folder, aco_id, case.later)
        owner = {"aco_id": f"PLAIN-{aco_id}"}
        plain += [owner | row for row in case.rows]
        plain += [owner | row | {"load_date": max(row["load_date"], "2022-01-01")} for row in case.later]
        changes += [owner | {"previous_id": old, "current_id": new} for old, new in case.changes]
        member = {"year": 2021, "beneficiary_id": "B", "enrollment_type": "Aged/Non-Dual", "county": "1010"}
        scores = {"hcc_score": 1, "demographic_score": 1, "newly_assigned": ""}
        months += [owner | member | scores | {"month": month} for month in range(1, 13)]
    write_lines(folder / f"P.{IDS['revenue lines add nothing']}.ACO.ZC2Y21.D211215.T1200000", ["500"] * 3)
    pl.read_csv(write_table(folder / "draft", plain), infer_schema=False).write_parquet(
        folder / "claims.parquet"
    )
    (folder / "draft").unlink()
    write_table(folder / "assignments.csv", months)
    write_table(folder / "identifier_changes.csv", changes)
    return {prefix + aco_id: (2020, [2021]) for aco_id in IDS.values() for prefix in ("", "PLAIN-")}


# The records of one stay in June, as amount, adjustment type and diagnosis, and the months that are left.
STAYS = {
    "BESIDE": ([(30_000, 0, "U071"), (500, 0, "I10")], 10),
    "UNDONE": ([(9500, 0, "I10"), (15_000, 0, "U071"), (15_000, 1, "U071")], 12),
    "NOHISTORY": ([(30_000, 1, "U071"), (31_000, 2, "U071")], 10),
    "RECODED": ([(100, 0, "U071"), (100, 1, "U071"), (100, 2, "I10")], 12),
}


def write_rules(folder):
    def aco(aco_id, rows, people=None, years=(2021,), **files):
        deliver(folder, aco_id, rows, "R25.D260415", **files)
        for year in years:
            assign(folder, aco_id, people or [person()], year)

    aco("SPEC1", [stay(20_000)])
    aco("SPEC2", [stay(300_000)])
    aco("SPEC3", [stay(10_000)], [person(flags="444444000000")])
    aco("EARLY", [stay(9, day="2020-03-31", diagnosis_codes="U071")], years=[2020])
    aco("FIRST", [stay(9, day="2020-03-31", diagnosis_codes="B9729")], years=[2020])
    aco("HALF", [stay(120_000), stay(7, day="2021-07-01")], [person(flags="444444000000"), person("C")])
    aco(
        "RATES",
        [claim(97.02, day=f"2022-{day}") for day in ("03-31", "04-01", "06-30", "07-01")],
        years=[2022],
    )
    aco("ORDER", [stay(98, day="2022-08-01", operating_ime=49)], years=[2022])
    covid = stay(5000, day="2021-01-03", from_date="2020-12-28")
    december = stay(4000, day="2021-12-20", diagnosis_codes="U071")
    others = [
        claim(1, day=day) for day in ("2020-11-30", "2020-12-01", "2021-02-28", "2021-03-01", "2022-01-31")
    ]
    aco("COVID", [covid, december, *others], years=(2020, 2021, 2022), cclf4=[cclf4(covid, "U071")])
    for aco_id, (records, _) in STAYS.items():
        aco(aco_id, [stay(paid, kind, diagnosis_codes=code) for paid, kind, code in records])
    catheters = [
        claim(paid, day=f"{year}-06-01", claim_type="82", hcpcs_code=code)
        for year in (2022, 2023, 2024, 2025)
        for paid, code in ((1, "A4352"), (2, "X0001"), (4, "E0601"))
    ]
    # 425.670(c) names claim types 72 and 82 alone.
    others = [
        claim(paid, day="2023-06-01", claim_type=kind, hcpcs_code="A4353")
        for paid, kind in ((8, "72"), (16, "71"))
    ]
    aco("TYPES", others, years=[2023])
    aco("SUSPECT", catheters, years=(2022, 2023, 2024, 2025))
    nation = {"year": 2022, "beneficiary_id": "B", "enrollment_type": "aged_non_dual", "assignable": True}
    write_table(folder / "national_population.csv", [nation | {"month": month} for month in range(1, 13)])
    write_table(
        folder / "national_claims.csv", [row | {"through_date": "2022-08-01"} for row in catheters[:3]]
    )
    write_table(
        folder / "suspect_billing_codes.csv", [{"year": 2024, "hcpcs_code": "x0001", "claim_type": 82}]
    )
    aco("DEMO", [claim(0, day="2015-01-01")], years=(2015,), cclf9=[cclf9("OLD", "B")])
    paid = [{"MBI": "OLD", "PAYAMT": 10, "PYMTENDDT": "05/31/2015", "PYMTFINAL": final} for final in "YYN"]
    for serves in (16, 17):
        write_table(folder / f"P.DEMO.ACO.NCBP.Y2015.D{serves}9999.T1.csv", paid)
    own = {"aco_id": "DEMO", "beneficiary_id": "B", "date": "2015-02-01", "amount": "$100", "final": "Yes"}
    write_table(folder / "other_payments.csv", [own])
    monthly = {f"BENE_RSK_R_SCRE_{month:02}": month for month in range(1, 13)}
    people = [
        person("OLD", "444444      ", AGND_SCORE=2, ASG_STATUS=1),
        person("B", "   444444444", AGND_SCORE=2, ASG_STATUS=1),
        person("C", "444000000000", AGND_SCORE="", DEM_AGND_SCORE="", STATE_COUNTY_CD="1020", **monthly),
        person("D", "444444444000", AGND_SCORE=0.4, DEM_AGND_SCORE=0.5),
        person("E", EXCLUDED=1),
    ]
    aco("SCORES", [claim(9, beneficiary_id="E"), claim(24)], people, cclf9=[cclf9("OLD", "B")])
    aco("CLEAN", EVERY_MONTH)
    aco("FAULTY", [claim(30, 1), claim(8, through_date="1000-01-01"), TWICE, TWICE | {"paid_amount": 1}])
    assign(folder, "NOCLAIMS", [person()])
    assign(folder, "OPEN", [person()])
    deliver(folder, "OPEN", EVERY_MONTH, "R21.D220315")
    deliver(folder, "QUARTER", EVERY_MONTH)
    write_table(folder / "P.QUARTER.ACO.QALR.2021Q1.D219999.T0100000_1-1.csv", [person(flags="111111111044")])
    of_2021 = ("SPEC1", "SPEC2", "SPEC3", "HALF", "SCORES", "CLEAN", "FAULTY", "NOCLAIMS", "OPEN", "QUARTER")
    return dict.fromkeys((*of_2021, *STAYS), (2020, [2021])) | {
        "EARLY": (2020, [2020]),
        "FIRST": (2020, [2020]),
        "RATES": (2020, [2022]),
        "ORDER": (2020, [2022]),
        "COVID": (2020, [2020, 2021, 2022]),
        "TYPES": (2020, [2023]),
        "SUSPECT": (2024, [2024, 2025]),
        "DEMO": (2016, [2017, 2018]),
    }


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("input")
    write_years(folder, write_cases(folder) | write_rules(folder))
    figures = {"year": 2021, "enrollment_type": "aged_non_dual", "truncation_threshold": 208_929.14}
    narrowed = [
        figures | {"aco_id": aco_id, "completion_factor": factor}
        for aco_id, factor in (("SPEC1", 1.013), ("SPEC2", 1.013), ("SPEC3", 1.013), ("HALF", 1))
    ]
    write_table(folder / "narrowed" / "national.csv", narrowed)
    return plan(folder, tmp_path_factory.mktemp("work") / "it's [a] *folder").build()


@pytest.fixture(scope="module")
def tables(run):
    return run.collect()


def figures(tables, aco_id, period="PY", **where):
    rows = tables["truncated_expenditures"].filter(enrollment_type="aged_non_dual")
    return rows.filter(aco_id=aco_id, period=period, **where).to_dicts().pop()


def checks(tables, aco_id):
    return {row["check_name"]: row for row in tables["data_quality"].filter(aco_id=aco_id).to_dicts()}


def ledger(tables, aco_id, **where):
    return dict(tables["claim_ledger"].filter(aco_id=aco_id, **where).select("disposition", "amount").rows())


@pytest.mark.parametrize("name", CASES)
def test_claims_net_to_the_right_amount_from_cclf_and_from_plain_tables(tables, name):
    from_cclf, from_plain = figures(tables, IDS[name]), figures(tables, f"PLAIN-{IDS[name]}")
    assert from_cclf["per_capita_expenditure"] == CASES[name].spent
    about_the_files = ("aco_id", "from_cclf", "list_serves", "data_through", "last_load")
    assert from_plain | {column: from_cclf[column] for column in about_the_files} == from_cclf
    assert (from_cclf["from_cclf"], from_plain["from_cclf"]) == (True, False)


def test_the_examples_of_cms_specifications_are_truncated_and_completed(tables):
    """Version 11, sections 3.2 to 3.5: 20,000 x 1.013, 208,929.14 x 1.013, and 10,000 in six months."""
    assert round(figures(tables, "SPEC1")["per_capita_expenditure"], 2) == 20_260
    assert round(figures(tables, "SPEC2")["per_capita_expenditure"], 2) == 211_645.22
    half = figures(tables, "SPEC3")
    assert (half["person_years"], half["per_capita_expenditure"]) == pytest.approx((0.5, 20_260))


def test_half_a_year_is_annualized_before_truncation_and_weighs_half(tables):
    row = figures(tables, "HALF")
    assert row["per_capita_expenditure"] == pytest.approx(208_929.14 * 0.5 / 1.5)
    assert (row["truncated_amount"], row["truncated_beneficiaries"]) == (15_535.43, 1)
    assert ledger(tables, "HALF") == {"counted": 120_000, "ineligible_month": 7}


def test_sequestration_goes_by_the_through_date_and_comes_before_ime(tables):
    assert figures(tables, "RATES")["per_capita_expenditure"] == pytest.approx(97.02 + 98 + 98 + 99)
    assert figures(tables, "ORDER")["per_capita_expenditure"] == 100 - 49


def test_covid_episodes_take_their_months_out_of_the_years_on_both_sides(tables):
    """The episodes cover December 2020 to February 2021, and December 2021 to January 2022."""
    years = [figures(tables, "COVID", performance_year=year) for year in (2020, 2021, 2022)]
    assert [round(row["person_years"] * 12) for row in years] == [11, 9, 11]
    assert [row["paid_amount"] for row in years] == [1, 1, 0]
    assert ledger(tables, "COVID", performance_year=2021) == {"counted": 1, "covid_episode": 9001}


def test_until_march_2020_only_the_older_code_starts_an_episode(tables):
    """The Parameters sheet of CMS's PY2022 settlement report."""
    assert [round(figures(tables, aco_id)["person_years"] * 12) for aco_id in ("FIRST", "EARLY")] == [10, 12]


@pytest.mark.parametrize("aco_id", STAYS)
def test_any_uncancelled_record_with_the_diagnosis_starts_an_episode(tables, aco_id):
    assert round(figures(tables, aco_id)["person_years"] * 12) == STAYS[aco_id][1]


def test_a_performance_years_suspect_codes_leave_the_national_figures_of_its_benchmark_years(tables):
    """425.672(c)(2) and (d)(2). Of the nation's 7 in 2022, 2 is under a code of 2024. Each gains 1 / 0.98."""
    rows = tables["national_expenditures"].filter(calendar_year=2022, population="assignable")
    by_year = dict(rows.select("performance_year", "per_capita_expenditure").rows())
    assert by_year == pytest.approx({2022: 7 / 0.98, 2024: 5 / 0.98, 2025: 7 / 0.98})


@pytest.mark.parametrize(
    ("performance_year", "period", "paid"),
    [
        (2024, "BY2", 5),
        (2024, "BY3", 4),
        (2024, "PY", 5),
        (2025, "BY2", 7),
        (2025, "BY3", 6),
        (2025, "PY", 7),
    ],
)
def test_a_suspect_code_leaves_its_year_and_from_2024_that_years_benchmark(
    tables, performance_year, period, paid
):
    """Of 7 a year, 1 is under a code of 2023 and 2 under one of 2024."""
    assert figures(tables, "SUSPECT", period, performance_year=performance_year)["paid_amount"] == paid


def test_2023s_suspect_codes_leave_only_equipment_claims(tables):
    assert ledger(tables, "TYPES") == {"suspect_billing": 8, "counted": 16}


def test_interim_payments_leave_the_benchmark_years_too_from_2018(tables):
    """The NCBP file came twice, under an old MBI, with two final payments of 10 and an interim one."""
    assert figures(tables, "DEMO", "BY3", performance_year=2017)["other_payments"] == 130
    assert ledger(tables, "DEMO", performance_year=2018) == {
        "counted": 120,
        "interim_payment": 10,
        "redelivered": 30,
    }
    categories = tables["category_expenditures"].filter(aco_id="DEMO", performance_year=2018)
    assert dict(categories.select("service_category", "amount").rows()) == {
        "other_payments": 120,
        "physician": 0,
    }


def test_scores_are_averaged_by_person_years_with_each_month_counted_once(tables):
    """12 new months at 2, three months scored 1, 2 and 3, and nine at 0.4. E is excluded."""
    row = figures(tables, "SCORES")
    assert (row["assigned_beneficiaries"], row["person_years"], row["new_person_years"]) == (3, 2, 1)
    assert row["hcc_score"] == pytest.approx((24 + 6 + 3.6) / 24)
    assert (row["new_hcc_score"], row["continuing_hcc_score"]) == pytest.approx((2, 9.6 / 12))
    assert row["per_capita_expenditure"] == 12
    counties = tables["county_person_years"].filter(aco_id="SCORES")
    assert dict(counties.select("county", "person_years").rows()) == {"01010": 1.75, "01020": 0.25}


def test_a_blank_score_is_left_out_of_the_mean_and_reported(tables):
    assert figures(tables, "SCORES")["continuing_demographic_score"] == 0.5
    blank = checks(tables, "SCORES")["blank_demographic_scores"]
    assert (blank["severity"], blank["records"]) == ("warning", 3)


def test_claims_of_people_on_no_list_are_reported(tables):
    assert checks(tables, "SCORES")["unlisted_claims"]["amount"] == 9


def test_a_year_with_every_month_and_a_closed_run_out_is_final(tables):
    assert "provisional" not in {row["severity"] for row in checks(tables, "CLEAN").values()}


def test_a_year_with_no_dme_at_all_is_reported(tables):
    row = checks(tables, "CLEAN")["months_without_dme"]
    assert (row["severity"], row["records"]) == ("warning", 12)


def test_an_open_run_out_is_provisional(tables):
    row = checks(tables, "OPEN")["run_out_incomplete"]
    assert row["severity"] == "provisional"
    assert (
        row["message"] == "PY (2021): run-out closes on 2022-03-31, but the claims reach only to 2022-03-15."
    )


def test_orphans_conflicts_undated_claims_and_empty_months_are_reported(tables):
    found = checks(tables, "FAULTY")
    assert (found["orphan_cancellations"]["records"], found["orphan_cancellations"]["amount"]) == (1, 30)
    assert (found["conflicting_records"]["severity"], found["undated_claims"]["amount"]) == ("provisional", 8)
    empty = found["months_without_claims"]
    assert (empty["severity"], empty["records"]) == ("provisional", 11)
    assert "May 2021, Jul 2021" in empty["message"]


def test_spending_is_unknown_and_not_zero_without_claims(tables):
    rows = tables["truncated_expenditures"].filter(aco_id="NOCLAIMS")
    assert rows["person_years"].to_list() == [0, 1, 0, 0]
    assert rows["per_capita_expenditure"].null_count() == 4


def test_a_quarterly_list_gives_its_own_years_months_and_is_provisional(tables):
    """Flags 10 to 12 of a first quarter's list are January to March."""
    row = figures(tables, "QUARTER")
    assert (round(row["person_years"] * 12), row["paid_amount"]) == (2, 4)
    assert checks(tables, "QUARTER")["stand_in_list"]["severity"] == "provisional"


def test_the_unit_tests_of_the_dbt_models_pass(run):
    project_dir = run.work / "build" / "dbt_project"
    furnish(project_dir)
    run_dbt(project_dir, "test", "--select", "tag:claims,test_type:unit")
    results = pl.read_json(project_dir / "target" / "run_results.json")["results"].explode()
    assert set(results.struct["status"]) == {"pass"}
