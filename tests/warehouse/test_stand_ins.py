"""Each way that claims fall short, as one small ACO in one build. Values are worked by hand."""

from collections import namedtuple

import polars as pl
import pytest

from mssp.formulas.engine import Engine, Plan
from mssp.schemas.claim_totals import with_claim_totals
from mssp.warehouse import claims
from support.claim_runs import plan
from support.claim_years import EACH, Aco, admitted, listed, monthly, run_out, write_acos
from support.cms_files import claim, write_table

pytestmark = pytest.mark.xdist_group("stand_ins")
# What it adds to a complete year's spending, and each assumption with the dollars at stake in spending.
Case = namedtuple("Case", "aco added assumed status", defaults=({}, None))
JULY = {"effective_date": "2021-07-01"}
COVID = {"diagnosis_codes": "I10 U07.1"}
UNDATED = {"load_date": None}
TWO = listed() + listed("C")


def lines(*amounts, **cells):
    return [admitted(paid, claim_id="STAY", line_number=n, **cells) for n, paid in enumerate(amounts, 1)]


def covid_stay(ccn, is_episode):
    """An episode takes out June and July, and their 102 of other claims."""
    return Case(Aco([admitted(700, provider_ccn=ccn, **COVID)]), -102 if is_episode else 700)


def group(size, with_claims, kinds):
    people = [f"P{number}" for number in range(size)]
    rows = [row for person in people[:with_claims] for row in monthly(person) if row["claim_type"] in kinds]
    return Aco(run_out("P0"), rows, [row for person in people for row in listed(person)])


CASES = {
    "complete": Case(Aco(), 0),
    "a cancellation that is already negative": Case(
        Aco([admitted(980, operating_ime=30), admitted(-980, 1, operating_ime=-30)]),
        0,
        {"negated_cancellations": 1960},
    ),
    "the cancellation of a negative payment": Case(Aco([admitted(-40), admitted(-40, 1)]), 0),
    "a cancellation and an equal adjustment with no original": Case(
        Aco([admitted(490, 1, **JULY), admitted(490, 2, **JULY)]), 0, {"orphan_cancellations": 490}
    ),
    "the cancellation of an earlier adjustment": Case(Aco([admitted(490, 2), admitted(490, 1, **JULY)]), 0),
    "an original processed on the day of its cancellation": Case(Aco([claim(31), claim(31, 1)]), 0),
    "an original processed after the cancellation": Case(
        Aco([claim(32, **JULY), claim(32, 1)]), 0, {"orphan_cancellations": 32}
    ),
    "two cancellations of one original": Case(
        Aco([claim(33), claim(33, 1), claim(33, 1)]), -33, {"orphan_cancellations": 33}
    ),
    "a cancellation whose original was denied": Case(
        Aco([claim(34, denial_code="D"), claim(34, 1)]), -34, {"orphan_cancellations": 34}
    ),
    "a cancellation whose original has the old identifier": Case(
        Aco([claim(35, beneficiary_id="X"), claim(35, 1)], changes=[{"previous_id": "X", "current_id": "B"}]),
        0,
    ),
    "an orphan of someone who is not listed": Case(Aco([claim(36, 1, beneficiary_id="X")]), 0),
    "a Part A payment on every line": Case(Aco(lines(380, 380, 380)), 380, {"repeated_part_a_payments": 760}),
    "a Part A claim paid line by line": Case(Aco(lines(70, 70, 5)), 145),
    "IME on every line of a stay paid on one": Case(
        Aco(lines(0, 900, 0, operating_ime=60)), 840, {"repeated_part_a_payments": 0}
    ),
    "a claim processed after the run-out": Case(Aco([claim(37, effective_date="2022-04-01", **UNDATED)]), 0),
    "a claim processed on the run-out's last day": Case(
        Aco([claim(38, effective_date="2022-03-31", **UNDATED)]), 38, {"undated_loads": 0}
    ),
    "one blank load date": Case(Aco([claim(39, **UNDATED)]), 39, {"undated_loads": 0}),
    "days of processing alone": Case(
        Aco([claim(41, effective_date="2022-02-28", **UNDATED)], monthly(**UNDATED), delivered="2022-12-01"),
        41,
    ),
    "a day of processing near the run-out's end": Case(
        Aco([claim(42, effective_date="2022-03-01", **UNDATED)], monthly(**UNDATED), delivered="2022-12-01"),
        42,
        {"undated_loads": 0},
    ),
    "no dates, but delivered on the run-out's last day": Case(
        Aco(claims=monthly(effective_date=None, **UNDATED), delivered="2022-03-31"), 0
    ),
    "no dates, and delivered a day later": Case(
        Aco(claims=monthly(effective_date=None, **UNDATED), delivered="2022-04-01"), 0, {"undated_loads": 0}
    ),
    "a later year's claim and no run-out": Case(
        Aco([claim(98, day="2022-06-01")], monthly()), 0, {"run_out_incomplete": None}, "provisional"
    ),
    "a run-out without its February": Case(
        Aco(run_out(days=["03-31"]), monthly()), 0, {"run_out_incomplete": None}, "provisional"
    ),
    "a run-out that ends a day early": Case(
        Aco(run_out(days=["02-28", "03-30"]), monthly()), None, {"run_out_incomplete": None}, "provisional"
    ),
    "a quiet run-out with a dated delivery": Case(Aco(claims=monthly(), delivered="2022-03-31"), 0),
    "claims loaded in bulk": Case(Aco(claims=monthly(load_date="2022-03-31")), 0),
    "claims loaded in bulk before the run-out's last month": Case(
        Aco([claim(98, day="2022-06-01")], monthly(load_date="2022-02-28")),
        0,
        {"run_out_incomplete": None},
        "provisional",
    ),
    "a month with no claims": Case(
        Aco(run_out(), monthly(months=[*range(1, 5), *range(6, 13)])),
        -51,
        {"months_without_claims": 51},
        "provisional",
    ),
    "IME with no CCN": Case(
        Aco([admitted(300, provider_ccn=None, capital_dsh=43)], delivered="2022-04-15"),
        257,
        {"no_provider_ccn": None},
    ),
    "IME on an outpatient claim stays in": Case(Aco([admitted(300, claim_type="40", capital_dsh=44)]), 300),
    "an encounter claim is not counted": Case(Aco([admitted(45, claim_type="61")]), 0),
    "a stay in the emergency with no diagnoses": Case(
        Aco([admitted(46, diagnosis_codes=None)]), 46, {"no_diagnoses": None}
    ),
    "a COVID-19 stay with no CCN": Case(
        Aco([admitted(700, provider_ccn=None, **COVID)]), -102, {"incomplete_covid_stays": None}
    ),
    # The Parameters sheet of CMS's PY2022 settlement report.
    **{
        f"COVID-19 at {ccn}": covid_stay(ccn, True)
        for ccn in ("990001", "990899", "991399", "99T001", "99R300")
    },
    **{f"COVID-19 at {ccn}": covid_stay(ccn, False) for ccn in ("994001", "99S001", "990900", "993024")},
    "a population-based payment reduction": Case(Aco([claim(2, payment_reduction=98)]), 100),
    "a reduction goes with its cancelled or denied record": Case(
        Aco(
            [
                claim(3, payment_reduction=47),
                claim(3, 1, payment_reduction=47),
                claim(0, payment_reduction=48, denial_code="D"),
            ]
        ),
        0,
    ),
    "a reduction delivered twice": Case(Aco([admitted(4, payment_reduction=49)] * 2), 53),
    "a person with no claims": Case(Aco(people=TWO), 0, {"beneficiaries_without_claims": None}),
    "a person whose claims CMS withholds": Case(
        Aco(people=TWO, excluded=[{"beneficiary_id": "C", "year": 2023}]),
        EACH,
        {"excluded_beneficiaries": None},
    ),
    # C has 153 in three months. The other nine take the mean of 765 in 15 months.
    "a person who opts out in April": Case(
        Aco(monthly("C", range(1, 4)), people=TWO, excluded=[{"beneficiary_id": "C", "year": 2021}]),
        153 + 459,
        {"excluded_beneficiaries": None},
    ),
    "a person who opts out in a later year": Case(
        Aco(monthly("C", range(1, 4)), people=TWO, excluded=[{"beneficiary_id": "C", "year": 2022}]), 153
    ),
    "a person withheld under an old identifier": Case(
        Aco(
            people=TWO, excluded=[{"beneficiary_id": "X"}], changes=[{"previous_id": "X", "current_id": "C"}]
        ),
        EACH,
        {"excluded_beneficiaries": None},
    ),
    "a month listed under two types": Case(
        Aco(people=listed() + listed(kind="esrd", months=[5])), 0, {"conflicting_months": None}
    ),
    "a month listed twice alike": Case(Aco(people=listed() + listed(months=[5])), 0),
    "claims under a mistyped ACO": Case(
        Aco([claim(72, aco_id="A1010", beneficiary_id="D")], people=listed() + listed("D", "ineligible")),
        0,
        {"claims_of_unknown_aco": 72},
    ),
}
IDS = {name: f"C{number}" for number, name in enumerate(CASES)}
OTHERS = {
    # 70,000 in January, and 30,000 in June that is loaded in October. E dies in February.
    "COSTLY": Aco(
        claims=[
            admitted(70_000, day="2021-01-10", load_date="2021-02-01"),
            admitted(30_000, load_date="2021-10-31"),
            admitted(11_000, day="2021-01-10", beneficiary_id="E"),
        ],
        people=listed() + listed("E", "disabled", [1, 2]),
    ),
    **{f"NODME{size}": group(size, size, ("71", "40")) for size in (24, 25)},
    **{f"SEEN{seen}": group(10, seen, ("71", "40", "82")) for seen in (7, 8)},
    "SHORTLIST": Aco(people=listed(months=range(1, 7))),
    "NOCOUNTY": Aco(people=listed(months=range(1, 10)) + listed(months=range(10, 13), county=None)),
    "SHIPPED": Aco(
        claims=[admitted(200_000, day="2022-02-01"), *run_out(year=2022)], people=listed(year=2022), year=2022
    ),
    "NOLIST": Aco(
        [claim(61, day="2012-06-01"), claim(62, aco_id="1EG4TE5MK73", beneficiary_id="A1")], people=[]
    ),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("input")
    write_acos(folder, {IDS[name]: case.aco for name, case in CASES.items()} | OTHERS)
    return plan(folder, tmp_path_factory.mktemp("work")).build()


@pytest.fixture(scope="module")
def unused(run):
    return claims.unused_claims(run.claims, run.units, Plan(run.tables).periods, run.tables)


@pytest.fixture(scope="module")
def tables(run, unused):
    return claims.collect(run.units, run.work / "cache", unused)


@pytest.fixture(scope="module")
def settled(run, tables):
    return Engine(Plan(run.tables), with_claim_totals(tables)).settlement


@pytest.mark.parametrize("name", CASES)
def test_spending_is_right_and_final_only_where_nothing_was_assumed(settled, tables, name):
    case, aco_id = CASES[name], IDS[name]
    year = settled.table.filter(aco_id=aco_id).row(0, named=True)
    # An open year is projected, which other tests cover.
    assert case.added is None or year["total_expenditure"] == pytest.approx(EACH + case.added)
    assumed = set(settled.assumptions.filter(aco_id=aco_id)["assumption"])
    assert case.added is None or assumed == set(case.assumed)
    assert year["status"] == (case.status or ("estimate" if case.assumed else "final"))
    at_stake = dict(tables["data_quality"].filter(aco_id=aco_id).select("check_name", "at_stake").rows())
    assert {check: at_stake.get(check) for check in case.assumed} == case.assumed


def test_each_assumption_says_what_stood_in_and_what_would_replace_it(settled):
    assert settled.assumptions.select("value", "supply", "message").null_count().row(0) == (0, 0, 0)


def test_an_assumption_is_sized_through_the_determination(settled):
    """Savings of 388 on 1,000 earn 40%, held to 100. With 490 more spending there are none."""
    aco_id = IDS["a cancellation and an equal adjustment with no original"]
    assert settled.assumptions.filter(aco_id=aco_id)["effect"].item() == pytest.approx(100)


def test_every_dollar_read_is_counted_or_left_out_for_a_reason(run, tables):
    """The readers take the one cancellation that was negative already for a payment of 980."""
    assert tables["claim_ledger"]["amount"].sum() == pytest.approx(run.claims.dollars - 1960)
    unused = tables["claim_ledger"].filter(pl.col("period").is_null())
    assert set(unused.select("aco_id", "calendar_year", "disposition", "amount").rows()) >= {
        ("A1010", 2021, "unknown_aco", 72),
        ("(unknown ACO)", 2021, "unknown_aco", 62),
        ("NOLIST", 2021, "no_assignment_list", EACH),
        ("NOLIST", 2012, "year_not_needed", 61),
    }


def test_an_unknown_aco_is_named_only_in_the_form_that_cms_gives_one(unused):
    assert claims.unused_warnings(unused) == [
        "claims.csv: performance_years has no row for A1010, so its claim records (1, for $72.00) are left out.",
        "claims.csv: performance_years has no row for (unknown ACO), so its claim records (1, for $62.00) "
        "are left out.",
    ]


@pytest.mark.parametrize(
    ("aco_id", "check", "severity"),
    [
        ("NODME24", "months_without_dme", "warning"),
        ("NODME25", "months_without_dme", "provisional"),
        ("SEEN8", "beneficiaries_without_claims", "info"),
        ("SEEN7", "beneficiaries_without_claims", "warning"),
    ],
)
def test_a_check_turns_graver_at_300_person_months_and_past_a_fifth_of_people(
    tables, aco_id, check, severity
):
    assert tables["data_quality"].filter(aco_id=aco_id, check_name=check)["severity"].item() == severity


def test_a_blank_county_keeps_its_person_years(tables):
    rows = tables["county_person_years"].filter(aco_id="NOCOUNTY")
    assert dict(rows.select("county", "person_years").rows()) == {None: 0.25, "01010": 0.75}


def test_a_published_threshold_stands_in_where_none_is_given(settled):
    """CMS's PY2022 settlement report truncates aged/non-dual spending at $139,227.69."""
    assert settled.table.filter(aco_id="SHIPPED")["total_expenditure"].item() == pytest.approx(
        139_227.69 * 1.013
    )
    assert "shipped_threshold" in settled.assumptions.filter(aco_id="SHIPPED")["assumption"]


def test_spending_is_given_by_kind_month_of_service_and_month_of_load(tables):
    rows = tables["claim_lags"].filter(pl.col("expenditure") != 0, aco_id=IDS["complete"], service_month=12)
    assert set(rows.select("claim_kind", "load_month", "expenditure").rows()) == {
        ("physician", 13, 11),
        ("outpatient", 13, 17),
        ("dme", 13, 23),
    }


def test_claims_past_the_end_of_a_list_do_not_count_but_reach_the_forecast(tables):
    assert tables["truncated_expenditures"].filter(aco_id="SHORTLIST")["paid_amount"].sum() == EACH / 2
    assert tables["claim_lags"].filter(aco_id="SHORTLIST")["expenditure"].sum() == EACH


def test_person_years_are_given_by_month_with_those_that_cms_withholds(tables):
    rows = tables["monthly_person_years"].filter(aco_id=IDS["a person who opts out in April"])
    assert (rows["person_years"] * 12).to_list() == pytest.approx([2] * 12)
    assert (rows["excluded_person_years"] * 12).to_list() == pytest.approx([0] * 3 + [1] * 9)


def test_the_excess_over_a_threshold_is_given_as_it_stood_at_each_cutoff(tables):
    rows = tables["truncation_by_load"].filter(aco_id="COSTLY")

    def excess(kind, threshold):
        chosen = rows.filter(enrollment_type=kind, truncation_threshold=threshold)
        return dict(chosen.select("load_month", "excess").rows())

    assert excess("aged_non_dual", 60_000) == {
        month: 10_000 if month < 10 else 40_000 for month in range(2, 16)
    }
    assert excess("aged_non_dual", 75_000) == dict.fromkeys(range(10, 16), 25_000)
    # Until March nothing shows that E's threshold is that of two months, 10,000.
    assert excess("disabled", 60_000) == dict.fromkeys(range(3, 16), 1000)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """300 people with 600 lines a month. Each ACO's later deliveries bring some history of the months it lacks."""
    folder = tmp_path_factory.mktemp("large")
    people = [f"P{number}" for number in range(300)]

    def aco(in_may, **terms):
        usual = [row for person in people for row in monthly(person, [*range(1, 5), *range(6, 13)])]
        may = [row for person in people[:in_may] for row in monthly(person, [5])]
        rows = [row for row in usual + may if row["claim_type"] != "82"] + monthly("P0")[2::3]
        rows = [row for row in rows if (row["beneficiary_id"], row["claim_type"]) != ("P299", "40")]
        members = [row for person in people for row in listed(person)]
        return Aco(claims=rows, people=members, benchmark=100_000, **terms)

    acos = {
        "THIN": aco(59, extra=run_out("P0")),
        "ENOUGH": aco(59, extra=run_out("P0") + monthly("P60", [5])[:1]),
        "HOLE": aco(60, extra=run_out("P0", ["03-31"]), delivered="2022-04-15"),
    }
    uncoded = [row for person in people for row in monthly(person, [1], year=2023)]
    members = [row for person in people for row in listed(person, months=[1], year=2023)]
    acos["UNCODED"] = Aco(claims=uncoded, people=members, year=2023, benchmark=15_000, delivered="2024-04-15")
    write_acos(folder, acos, (2021, 2023))
    write_table(folder / "claim_codes.csv", [{"rule": "denied_payment", "code": "Z"}])
    run = plan(folder, tmp_path_factory.mktemp("work")).build()
    return Engine(Plan(run.tables), with_claim_totals(run.collect())).settlement.table


def test_a_month_with_under_a_fifth_of_the_usual_loads_lacks_its_delivery(large):
    """A usual month loads 600 lines. June loads 119 in one ACO, and 120 in the other."""
    years = {row["aco_id"]: row for row in large.filter(performance_year=2021).to_dicts()}
    assert {aco_id: row["status"] for aco_id, row in years.items()} == {
        "THIN": "provisional",
        "ENOUGH": "final",
        "HOLE": "provisional",
    }
    assert "loaded in Jun 2021, so" in " ".join(years["THIN"]["caveats"])
    assert "loaded in Feb 2022, so" in " ".join(years["HOLE"]["caveats"])
    assert "rules that were supplied in claim_codes" in " ".join(years["ENOUGH"]["caveats"])


def test_equipment_lines_with_no_code_could_be_suspect_billing(large):
    """300 lines of 23, in a year for which CMS named codes."""
    caveats = large.filter(aco_id="UNCODED")["caveats"].item()
    assert "equipment lines with no HCPCS code (300, for $6,900.00)" in " ".join(caveats)
