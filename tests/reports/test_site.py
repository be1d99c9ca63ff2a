"""The report folder and its index."""

import polars as pl
import pytest
from playwright.sync_api import expect

from mssp.reports.aco.page import standings
from mssp.reports.index import render_index
from mssp.reports.published import Published
from mssp.reports.site import write_report
from mssp.schemas.common import KEY
from support.books import MILLION, agreement, engine, totals
from support.reports import ABOUT, Page, curves, of, published, report, rows

ODD_IDS = ["../../UP", "A/1", "A:1", "A1", "<I>", "Ü" * 300, "CON"]
NAME = '</script></title><b>x</b> & "Sons"'


@pytest.fixture(scope="module")
def book():
    """Each ACO is paid $10M x 60% x 0.98, but for one whose quality is unknown."""
    return engine(
        agreements=[agreement("2016-01-01", aco_id=aco_id, aco_name=NAME) for aco_id in (*ODD_IDS, "<U>")],
        performance_years=[
            *(totals(2016, "2", 90 * MILLION, aco_id=aco_id) for aco_id in ODD_IDS),
            totals(2016, "2", 90 * MILLION, aco_id="<U>", quality_standard=None, quality_score=None),
        ],
    )


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_any_identifier_gets_a_statement_of_its_own_inside_the_folder(book, tmp_path):
    folder = report(book, tmp_path / "out" / "report")
    every = dict.fromkeys(Page(folder / "index.html").links)
    links, acos = ([link for link in every if link.startswith(kind)] for kind in ("statements/", "acos/"))
    assert len(links) == len(acos) == len(ODD_IDS)
    assert set(files(tmp_path)) == {f"out/report/{name}" for name in (*links, *acos, "index.html")}
    # Windows takes CON.html for a device.
    assert "acos/CON.html" not in acos
    for aco_id, link in zip(sorted(ODD_IDS), links, strict=True):
        assert f"{aco_id} · Performance year 2016" in Page(folder / link).text


def test_markup_in_a_name_stays_text_and_no_page_leads_off_the_disk(book, tmp_path):
    for path in report(book, tmp_path).rglob("*.html"):
        page = Page(path)
        assert NAME in page.text
        assert not {"b", "i", "u"} & set(page.tags)
        assert page.tags.count("script") == (path.name == "index.html")
        assert [link for link in page.links if ":" in link or "//" in link] == ["data:,"]


def test_the_index_has_totals_the_workbook_and_the_causes_of_what_is_undetermined(book, tmp_path):
    page = Page(report(book, tmp_path) / "index.html")
    assert "$41,160,000 in 7 of them" in page.text
    assert "../ledger.xlsx" in page.links
    aco_id, _, cause = page.rows["undetermined"][-1]
    assert aco_id == "<U>"
    assert "quality_standard is needed" in cause


def test_the_order_of_rows_changes_no_byte(book, tmp_path):
    reversed_tables = {name: table.reverse() for name, table in published(book).items()}
    assert files(report(book, tmp_path / "a")) == files(report(book, tmp_path / "b", **reversed_tables))


def test_a_run_with_no_determination_still_has_an_index(tmp_path):
    nothing = engine()
    write_report(published(nothing), curves(nothing), tmp_path, ABOUT)
    assert "ACO-years determined0" in Page(tmp_path / "index.html").text


def test_every_link_leads_to_a_page_and_a_place_that_exist(book, tmp_path):
    pages = {path: Page(path) for path in report(book, tmp_path).rglob("*.html")}
    for path, page in pages.items():
        for link in set(page.links) - {"data:,", "../ledger.xlsx"}:
            file, _, place = link.partition("#")
            target = pages[(path.parent / file).resolve() if file else path]
            assert not place or place in target.ids, (path.name, link)


def test_the_index_opens_on_acos_and_gives_a_portfolio_the_published_range(book, tmp_path):
    amounts = {"expected_amount": 2_000_400, "amount_low": -MILLION, "amount_high": 5 * MILLION}
    odds = {"savings_rate": 0.03, "savings_rate_low": 0, "savings_rate_high": 0.06, "basis": "history"}
    odds |= {"chance_of_savings": 0.6, "chance_of_losses": 0.001}
    forecasts = rows("forecasts", *(of(aco_id, 2017, **amounts, **odds) for aco_id in ("A1", "CON")))
    together = {"acos": 2, "expected_amount": 4_000_800, "amount_low": -500_000, "amount_high": 8_500_000}
    portfolio = rows("forecast_totals", {"performance_year": 2017, **together})
    page = Page(report(book, tmp_path, forecasts=forecasts, forecast_totals=portfolio) / "index.html")
    assert next(iter(page.rows)) == "overview"
    (row,) = (row[2:] for row in page.rows["overview"] if row[0] == "A1")
    assert row[:5] == ["2", "2016", "10.0%", "$5,880,000", "final"]
    assert row[5:] == ["2017", "$2,000,000", "-$1,000,000 to $5,000,000", "60%", "under 1%"]
    assert "together expect $4,001,000, with an 80% range of -$500,000 to $8,500,000." in page.text


def test_the_program_is_totalled_by_year_and_track_and_a_half_year_counts_for_half(tmp_path):
    """Track 1 shares 50%, and Level A 40%. There was no sequestration of payments for 2019."""
    program = engine(
        agreements=[
            agreement("2018-01-01"),
            agreement("2019-07-01", "renewal"),
            agreement("2018-01-01", aco_id="A2"),
            agreement("2018-01-01", aco_id="TYPED"),
        ],
        performance_years=[
            totals(2019, "1", 90 * MILLION),
            totals(2019, "A", 94 * MILLION, period_start="2019-07-01"),
            totals(2019, "1", 102 * MILLION, aco_id="A2"),
            totals(2019, "1", 90 * MILLION, aco_id="TYPED"),
        ],
    )
    known = published(program)["determinations"].filter(pl.col("aco_id") != "TYPED").select(KEY).to_dicts()
    compared = rows(
        "cms_comparison", *(key | {"figure": "amount", "matches": key["aco_id"] == "A1"} for key in known)
    )
    assert Page(report(program, tmp_path, cms_comparison=compared) / "index.html").rows["program"][1:] == [
        ["2019", "2", "$200,000,000", "$6,000,000", "3.0%", "$3,700,000", "$0", "2 of 3"],
        ["Track 1", "2", "$150,000,000", "$3,000,000", "2.0%", "$2,500,000", "$0", "1 of 2"],
        ["BASIC Level A", "1", "$50,000,000", "$3,000,000", "6.0%", "$1,200,000", "$0", "1 of 1"],
    ]


def test_five_thousand_rows_sort_and_search_in_a_browser(book, tmp_path, tab):
    """ACO number n has an amount of 1,000 x (n - 2,500) and, but for the first, a score of n / 5,000."""
    tables, n = published(book), pl.int_range(pl.len())
    many = (
        tables["determinations"]
        .sample(5_000, with_replacement=True, seed=0)
        .with_columns(
            aco_id=pl.format("A{}", n),
            aco_name=pl.format(
                "{} Health", pl.when(n % 1_000 == 7).then(pl.lit("Harbor")).otherwise(pl.lit("Prairie"))
            ),
            amount=1_000.0 * (n - 2_500),
            quality_score=pl.when(n > 0).then(n / 5_000),
        )
    )
    everything = Published(tables | {"determinations": many})
    (tmp_path / "index.html").write_text(render_index(everything, standings(everything), ABOUT), "utf-8")
    errors, requests = [], []
    tab.on("console", errors.append)
    tab.on("pageerror", errors.append)
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto((tmp_path / "index.html").as_uri())
    acos, count = tab.locator("#ledger tbody th"), tab.locator("#statements [role=status]")

    def sort_by(header):
        tab.locator("#ledger thead button", has_text=header).click()
        return acos.all_text_contents()[:2]

    expect(count).to_have_text("Showing 25 of 5,000")
    assert sort_by("Amount") == ["A0", "A1"]
    assert sort_by("Amount") == ["A4999", "A4998"]
    expect(tab.locator("th[aria-sort=descending]")).to_have_text("Amount")
    # The sort is on the figure as shown, and A1 and A2 both show 0.0%. A0 is blank, and goes last.
    assert sort_by("Quality") == ["A1", "A2"]
    sort_by("Amount")
    tab.locator("#statements .pager button").click()
    expect(acos).to_have_count(525)
    tab.get_by_label("Search").fill("health HARBOR")
    expect(acos).to_have_text(["A7", "A1007", "A2007", "A3007", "A4007"])
    expect(tab.locator("#acos tbody tr")).to_have_count(5)
    expect(tab.locator("#statements .pager button")).to_be_hidden()
    tab.get_by_label("Search").fill("no such ACO")
    expect(count).to_have_text("Showing 0 of 0 that match the search, among 5,000")
    tab.get_by_label("Search").fill("")
    printing = "name => (dispatchEvent(new Event(name)), document.querySelectorAll('#acos tbody tr').length)"
    assert tab.evaluate(f"['beforeprint', 'afterprint'].map({printing})") == [5_000, 25]
    assert (errors, requests) == ([], [tab.url])
