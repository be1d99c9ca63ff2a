"""What a statement says, against a benchmark of $100 million. Every figure is worked by hand."""

import re
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest

from support.books import MILLION, acpt, agreement, engine, national, populations, totals, year
from support.reports import Page, audited, of, published, report, rows

GROWN = {"per_capita_expenditure": 10_100, "regional_per_capita": 10_300, "hcc_score": 1.02}
DISASTER = {"disaster_months": 3, "disaster_beneficiary_share": 0.8}


@pytest.fixture(scope="module")
def book():
    return engine(
        agreements=[
            agreement("2016-01-01", aco_id="T2", aco_name="Track Two"),
            agreement("2016-01-01", aco_id="T1"),
            agreement("2019-07-01", aco_id="JULY"),
            agreement("2021-01-01"),
            agreement("2024-01-01", "renewal"),
        ],
        performance_years=[
            totals(2016, "2", 70 * MILLION, aco_id="T2"),
            totals(2017, "2", 125 * MILLION, aco_id="T2", notification_date="2018-09-01", **DISASTER),
            totals(2018, "2", 104 * MILLION, aco_id="T2"),
            totals(2016, "1", 99 * MILLION, aco_id="T1"),
            totals(2019, "E", 90 * MILLION, aco_id="JULY"),
            totals(2021, "ENHANCED", 95 * MILLION, compliant=False),
            totals(2022, "ENHANCED", 91 * MILLION),
            totals(2023, "ENHANCED", 103 * MILLION),
            year(2024, "ENHANCED", by3_dual_share=0),
        ],
        populations=populations(2024, PY=GROWN),
        national=national({2024: 10_300}),
        acpt=acpt(),
    )


@pytest.fixture(scope="module")
def statement(book, tmp_path_factory):
    folder = report(book, tmp_path_factory.mktemp("report"))
    return lambda name: Page(folder / "statements" / f"{name}.html")


def waterfall(page):
    return [(label, figure) for label, figure, _ in page.rows["waterfall"]]


def test_the_outcome_comes_first_and_the_waterfall_shows_the_cap(statement):
    """$30M x 60% = $18M, less 2% = $17.64M, capped at 15%."""
    page = statement("T2-2016")
    assert "Track 2 The ACO earns $15,000,000.00 in shared savings for 2016." in page.text
    assert "This is not CMS's determination." in page.text
    assert "The benchmark was supplied as a total" in page.text
    assert waterfall(page) == [
        ("Total benchmark, for 10,000 person-years", "$100,000,000.00"),
        ("Total spending", "-$70,000,000.00"),
        ("Savings", "$30,000,000.00"),
        ("Savings", "$30,000,000.00"),
        ("Kept by Medicare (the ACO's rate is 60.00%)", "-$12,000,000.00"),
        ("Sequestration", "-$360,000.00"),
        ("Above the payment cap", "-$2,640,000.00"),
        ("Payment to the ACO", "$15,000,000.00"),
    ]


def test_losses_show_the_limit_the_relief_and_the_due_date(statement):
    """$25M x 40% = $10M, limited to 7.5%, less 3/12 x 80%. September 1 + 90 days is November 30."""
    page = statement("T2-2017")
    assert "The ACO owes CMS $6,000,000.00 in shared losses for 2017." in page.text
    assert "due by November 30, 2018." in page.text
    assert [figure for _, figure in waterfall(page)[-5:]] == [
        "-$25,000,000.00",
        "+$15,000,000.00",
        "+$2,500,000.00",
        "+$1,500,000.00",
        "-$6,000,000.00",
    ]


def test_without_a_date_of_notice_losses_are_due_in_90_days(statement):
    """425.606(h)(3)."""
    assert "due within 90 days from receipt" in statement("T2-2018").text
    assert "Payment in full" not in statement("T2-2016").text


@pytest.mark.parametrize(
    ("name", "paragraph"),
    [("T1-2016", "604(f)"), ("JULY-2019-07", "605(e)"), ("T2-2016", "606(h)"), ("A1-2022", "610(h)")],
)
def test_the_notice_cites_the_paragraph_on_notification_for_its_track(statement, name, paragraph):
    assert f"notice under 42 CFR 425.{paragraph}" in statement(name).text


def test_savings_short_of_the_msr_earn_nothing_and_the_curve_says_by_how_much(statement):
    """10,000 beneficiaries have an MSR of 3% (425.604(b)), so savings begin at $97M."""
    page = statement("T1-2016")
    assert "The ACO earns no payment and owes no losses for 2016." in page.text
    assert "up to $97,000,000, which is $2,000,000 less than was spent" in page.text
    assert "This track is one-sided" in page.text


def test_half_of_2019_is_halved_in_the_waterfall(statement):
    """$10M x 50%, with no sequestration in 2019, for six months."""
    assert waterfall(statement("JULY-2019-07"))[-2:] == [
        ("Part of the year not settled here", "-$2,500,000.00"),
        ("Payment to the ACO", "$2,500,000.00"),
    ]


def test_a_side_of_the_curve_that_needs_revenue_is_marked_and_not_drawn(statement):
    text = statement("JULY-2019-07").text
    assert "The shaded range cannot be computed." in text
    assert "participant_revenue is needed" in text
    assert "stops growing at $5,000,000" in text
    assert "amount owed stops growing" not in text


def test_prior_savings_lead_into_the_benchmark(statement):
    """(0 + 900 - 300) / 3 x 50% = $100. Risk adds 2%. Growth is 3% at a weight of five sixths."""
    page = statement("A1-2024")
    assert [row[1:] for row in page.rows["prior-savings"][1:4]] == [
        ["$500.00", "$0.00"],
        ["$900.00", "$900.00"],
        ["-$300.00", "-$300.00"],
    ]
    assert "an adjustment of $100.00 per person-year" in page.text
    assert waterfall(page)[:6] == [
        ("The three benchmark years", "$10,000.00"),
        ("Prior savings adjustment", "+$100.00"),
        ("Historical benchmark", "$10,100.00"),
        ("Change in risk and case mix", "+$202.00"),
        ("Growth to the performance year", "+$257.55"),
        ("Updated benchmark", "$10,559.55"),
    ]


def test_every_total_in_a_waterfall_is_the_sum_of_the_rows_above_it(book, tmp_path):
    paths = sorted((report(book, tmp_path) / "statements").iterdir())
    assert len(paths) == 9
    for path in paths:
        for panel in re.findall(r'<table class="bars">.*?</table>', path.read_text("utf-8"), re.DOTALL):
            bars = re.findall(r'<tr class="(\w+)">.*?"n"><a .*?>(.*?)<', panel)
            (_, running), *rest = [(kind, Decimal(re.sub("[$,]", "", text))) for kind, text in bars]
            assert rest[-1][0] == "total"
            for kind, figure in rest:
                if kind == "total":
                    assert figure == running, path.name
                else:
                    running += figure


def test_the_aco_sits_on_its_curve(book, tmp_path):
    """Spending 4% over is 70% of the way across -10% to +10%, on the line that starts at the MLR, 60%."""
    html = (report(book, tmp_path) / "statements/T2-2018.html").read_text("utf-8")
    x, y = map(float, re.search(r'<circle cx="(.*?)%" cy="(.*?)"', html).groups())
    y1 = float(re.search(r'"line" x1="60.00%" y1="(.*?)"', html)[1])
    y2 = float(re.search(r'"line" [^>]* x2="100.00%" y2="(.*?)"', html)[1])
    assert (x, y) == pytest.approx((70, y1 + (y2 - y1) / 4), abs=0.1)


def test_the_worksheet_cites_each_step_and_sets_types_and_years_side_by_side(statement):
    lines = statement("A1-2024").rows["worksheet"]
    (counted,) = (number for number, row in enumerate(lines) if row[0].startswith("Counted per capita"))
    assert lines[counted][-1] == "425.658(b)(1)(i)-(ii)"
    assert lines[counted + 1][1:-1] == ["$0.00", "$900.00", "-$300.00"]
    assert ["PY", "0.00", "0.00", "0.00", "10,000.00", ""] in statement("A1-2024").rows["worksheet"]
    assert [
        "Total benchmark Input: performance_years, row 1, total_benchmark",
        "$100,000,000.00",
        "425.606(a) supplied",
    ] in statement("T2-2016").rows["worksheet"]


def test_a_step_links_to_what_it_was_computed_from_and_names_its_input_rows(statement):
    steps = [row[0] for row in statement("A1-2024").rows["worksheet"]]
    assert "Savings total_benchmark - total_expenditure From: Total expenditure, Total benchmark" in steps
    assert "Person years Input: populations, rows 1-16, person_years" in steps
    assert any(step.startswith("BY1 restated") and "HCC score (BY1, BY3)" in step for step in steps)


@pytest.mark.parametrize("status", ["provisional", "estimate"])
def test_a_result_that_is_not_final_says_so_before_its_amount(book, tmp_path, status):
    doubtful = published(book)["determinations"].with_columns(
        status=pl.lit(status), caveats=pl.lit("June is missing.")
    )
    text = Page(report(book, tmp_path, determinations=doubtful) / "statements/T2-2016.html").text
    assert text.startswith(status.upper())
    assert f"{status.capitalize()} The ACO earns" in text
    assert text.index("June is missing.") < text.index("From benchmark to payment")


def test_spending_by_category_adds_across_types_and_shows_the_dollars_truncated(book, tmp_path):
    def spent(kind, period="PY", **cells):
        return of("T2", 2016, period=period, enrollment_type=kind, **cells)

    categories = rows(
        "service_categories",
        spent("esrd", service_category="hospice", amount=100),
        spent("esrd", service_category="inpatient", amount=900),
        spent("disabled", service_category="inpatient", amount=2_000),
        spent("disabled", "BY3", service_category="inpatient", amount=7),
    )
    expenditures = rows(
        "expenditures",
        spent("esrd", untruncated_expenditure=1_000, truncated_amount=250),
        spent("disabled", untruncated_expenditure=2_000, truncated_amount=50),
    )
    folder = report(book, tmp_path, service_categories=categories, expenditures=expenditures)
    assert Page(folder / "statements/T2-2016.html").rows["spending"][1:] == [
        ["Inpatient", "$900", "$2,000", "", "", "$2,900"],
        ["Hospice", "$100", "", "", "", "$100"],
        ["Before truncation", "$1,000", "$2,000", "", "", "$3,000"],
        ["Removed by truncation", "$250", "$50", "", "", "$300"],
    ]


def test_assumptions_come_first_by_their_effect_and_an_estimate_has_no_cents(book, tmp_path):
    estimated = published(book)["determinations"].with_columns(
        status=pl.lit("estimate"), caveats=pl.lit("Large. Rules may change. Small. Unsized.")
    )
    assumptions = rows(
        "assumptions",
        of("T2", 2016, assumption="a", message="Unsized."),
        of("T2", 2016, assumption="b", message="Small.", effect=20.4, supply="national.completion_factor"),
        of("T2", 2016, assumption="c", message="Large.", effect=3_000),
    )
    page = Page(
        report(book, tmp_path, determinations=estimated, assumptions=assumptions) / "statements/T2-2016.html"
    )
    assert page.rows[None][1:] == [
        ["Large.", "$3,000"],
        ["Small. To replace it, give national.completion_factor.", "$20"],
        ["Unsized.", "not sized"],
    ]
    assert page.text.count("Large.") == page.text.count("Rules may change.") == 1
    assert page.text.index("rests on 3 assumptions") < page.text.index("From benchmark to payment")
    assert "The ACO earns $15,000,000 in shared savings" in page.text
    assert "$15,000,000.00" not in page.text


def test_cash_stands_beside_the_amount_where_cms_paid_in_advance(tmp_path):
    """$2M x 40% x 98% is $784,000, and all of it goes to an advance of $1M."""
    advanced = engine(
        agreements=[agreement("2024-01-01")],
        performance_years=[
            totals(2024, "A", 98 * MILLION, minimum_savings_rate=0.02, advance_outstanding=MILLION),
        ],
    )
    page = Page(report(advanced, tmp_path) / "statements/A1-2024.html")
    assert "The ACO earns $784,000.00" in page.text and "the ACO receives $0.00." in page.text
    assert page.rows["cash"][1:] == [
        ["Advance investment payments recouped", "$784,000.00"],
        ["Amount after recoupment", "$0.00"],
        ["Advance investment payments still to recoup", "$216,000.00"],
    ]


def test_the_audit_names_the_first_line_that_differs_with_its_cell_and_dollars(book, tmp_path):
    folder = report(book, tmp_path, cms_comparison=rows("cms_comparison", *audited("T2", 2016)))
    page = Page(folder / "statements/T2-2016.html")
    assert (
        "1 of 3 figures recomputed from CMS's report agree with it. The first that differs is [G] Updated "
        "(Disabled), at sheet Table 2, cell D38: CMS has $10,050.00, and we compute $10,000.00. "
        "In dollars for the year, ours is $65,000.00 lower."
    ) in page.text
    assert "425.315" in page.text and "comparison" not in page.rows
    index = Page(folder / "index.html")
    assert "T2 2016: 1 of 3 figures in CMS's report agree" in index.text and "program" not in index.rows


@pytest.mark.parametrize(
    ("aco_id", "when", "step", "label"), [("T2", 2016, "step", "ACO-8"), ("A1", 2024, "decile", "Measure 8")]
)
def test_quality_shows_the_costliest_measures_first_with_the_rate_needed_and_its_worth(
    book, tmp_path, aco_id, when, step, label
):
    def measure(number, name, lost, rate, needed, worth, **cells):
        figures = {"points_lost": lost, "rate": rate, "rate_needed": needed, "next_step_worth": worth}
        return of(aco_id, when, measure=number, name=name, points_lost_worth=10 * worth, **figures, **cells)

    opportunities = rows(
        "quality_opportunities",
        measure("16", "BMI", 0.9, 31, 40, 700),
        measure("8", "Readmissions", 2, 16, 0.1518, 5_000, lower_is_better=True),
    )
    folder = report(book, tmp_path, quality_opportunities=opportunities)
    headers, *measures = Page(folder / f"statements/{aco_id}-{when}.html").rows["quality"]
    assert headers[-2:] == [f"Rate for the next {step}", f"Worth of that {step}"]
    assert measures[0] == [f"Readmissions {label}", "16", "2.00", "$50,000", "0.1518 or less", "$5,000"]
    assert measures[1][1:] == ["31", "0.90", "$7,000", "40 or more", "$700"]


def test_quality_shows_each_domain_and_says_so_where_no_point_would_move_the_amount(book, tmp_path):
    points = {"domain_points": 3.1, "available_points": 6, "domain_score": 0.5167}
    domains = rows("quality_domains", of("T2", 2016, domain="preventive_health", **points))
    worthless = rows("quality_opportunities", of("T2", 2016, measure="8", points_lost=1, points_lost_worth=0))
    folder = report(book, tmp_path, quality_domains=domains, quality_opportunities=worthless)
    page = Page(folder / "statements/T2-2016.html")
    assert page.rows["quality"][0][:2] == ["Preventive health 3.10 of 6 points", "51.7%"]
    assert page.rows["quality"][1] == ["Measure", "Rate", "Points lost"]
    assert "No one measure's points would have moved this year's amount." in page.text


def test_the_example_of_the_manual_is_what_the_formulas_give():
    earlier = {period: {"per_capita_expenditure": 11_900} for period in ("BY1", "BY2", "BY3")}
    grown = {"hcc_score": 1.01, "regional_per_capita": 10_500}
    spending = {"PAID": 12_226, "SHORT": 12_526, "OWES": 13_226}
    example = engine(
        agreements=[agreement("2022-01-01", aco_id=name) for name in spending],
        performance_years=[
            year(2024, "ENHANCED", name, regional_adjustment=100, quality_score=0.8) for name in spending
        ],
        populations=[
            row
            for name, spent in spending.items()
            for row in populations(2024, name, **earlier, PY=grown | {"per_capita_expenditure": spent})
        ],
        national=national({2024: 10_500}),
    )
    manual = (Path(__file__).parents[2] / "docs/settlement.md").read_text("utf-8")
    paid = example.settlement.table.filter(aco_id="PAID").row(0, named=True)
    steps = ("unadjusted_benchmark", "historical_benchmark", "updated_benchmark", "total_benchmark")
    steps += ("total_expenditure", "savings", "shared_savings", "amount")
    assert re.findall(r"(?m)(\$[\d,]+)\** \|$", manual) == [f"${paid[step]:,.0f}" for step in steps]
    assert example.settlement.table.sort("aco_id")["amount"].round().to_list() == [-2 * MILLION, 3_675_000, 0]


def test_a_different_figure_from_cms_is_among_the_caveats_and_on_the_index(book, tmp_path):
    miss = of(
        "T2", 2016, figure="amount", ours="15000000.00", published="0.00", matches=False, cause="Ineligible."
    )
    folder = report(book, tmp_path, cms_comparison=rows("cms_comparison", miss))
    page, index = Page(folder / "statements/T2-2016.html"), Page(folder / "index.html")
    assert page.text.index("CMS published $0.00 for this year. Ineligible.") < page.text.index(
        "From benchmark"
    )
    assert page.rows["comparison"][1] == ["Payment or loss", "$15,000,000.00", "$0.00", "Differs Ineligible."]
    assert "0 of 1 ACO-years" in index.text
    assert [row[:3] for row in index.rows["statements"] if row[-1] == "differs"] == [
        ["T2", "Track Two", "2016"]
    ]


def test_many_measures_go_down_the_worksheet_with_each_formula_stated_once(book, tmp_path):
    cited = {"section": "Quality", "unit": "points", "formula": "by the scale", "citation": "425.502(c)"}
    lines = [
        of("T2", 2016, line=0, step=f"points[{n}]", value=f"0.{n}", origin="rule", **cited)
        for n in range(1, 6)
    ]
    worksheet = pl.concat([rows("worksheet", *lines), published(book)["worksheet"]])
    page = Page(report(book, tmp_path, worksheet=worksheet) / "statements/T2-2016.html")
    assert page.rows["worksheet"][:3] == [["", "Points"], ["1", "0.10"], ["2", "0.20"]]
    assert page.rows["worksheet"][7] == ["Points by the scale", "425.502(c) rule"]
