"""dbt's docs and the report, in a real browser that is refused any request for another host."""

import json
import re
import subprocess
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
from playwright.sync_api import expect

from mssp import read_table
from support.commands import MSSP, free_port, started

pytestmark = pytest.mark.xdist_group("pages")


def watch(tab, allowed):
    """Gathers console errors, and requests for anything that does not start with `allowed`."""
    errors = []
    tab.on("pageerror", errors.append)
    tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
    tab.route(
        lambda url: not url.startswith(allowed),
        lambda route: (errors.append(route.request.url), route.abort()),
    )
    return errors


@pytest.fixture(scope="module")
def docs(tmp_path_factory):
    out, port = tmp_path_factory.mktemp("docs"), free_port()
    with started(MSSP, "docs", "--out", out, "--port", port, stdout=subprocess.PIPE) as server:
        assert any(line.startswith("Serving") for line in server.stdout)
        yield f"http://127.0.0.1:{port}/", next(out.rglob("catalog.json")).parent


def test_lineage_can_be_followed_from_the_determinations_mart_to_raw_claims(docs, tab):
    url, _ = docs
    errors = watch(tab, url)
    tab.goto(url)
    tab.get_by_text("These models carry an Accountable Care Organization").wait_for()
    tab.goto(f"{url}#!/model/model.mssp.determinations")
    parents = tab.locator("section", has=tab.locator("#depends_on"))
    for parent in (
        *(
            f"stg_results__{step}"
            for step in (
                "determinations",
                "benchmarks",
                "prior_savings",
                "historical_benchmarks",
                "expenditures",
            )
        ),
        *(
            "truncated_expenditures",
            "beneficiary_spending",
            "int_period_spending",
            "int_list_spending",
            "net_claims",
            "stg_claims__records",
        ),
    ):
        parents.get_by_text("Models", exact=True).click()
        parents.get_by_text(parent, exact=True).click()
        tab.wait_for_url(f"**/model.mssp.{parent}")
    parents.get_by_text("Nodes", exact=True).click()
    parents.get_by_text("part_a_claims").wait_for()
    assert errors == []


def test_every_model_and_every_column_that_dbt_built_is_described(docs):
    manifest, catalog = (
        json.loads((docs[1] / f"{name}.json").read_text()) for name in ("manifest", "catalog")
    )
    models = {name: node for name, node in manifest["nodes"].items() if node["resource_type"] == "model"}
    for name, node in models.items():
        described = {column for column, about in node["columns"].items() if about["description"]}
        assert node["description"] and described, name
        if node["config"]["materialized"] != "ephemeral":
            assert set(catalog["nodes"][name]["columns"]) == described, name


def test_the_index_leads_to_an_aco_its_forecast_a_statement_and_back_to_an_input(demo, tab):
    errors = watch(tab, "file:")
    forecast = read_table("forecasts", demo.out).filter("is_open").row(0, named=True)
    tab.goto((demo.out / "report" / "index.html").as_uri())
    tab.get_by_label("Search").fill(forecast["aco_id"])
    tab.locator("#acos").get_by_role("link", name=forecast["aco_id"]).click()

    # A board member's answer is on the first screen, which is 1280 by 720.
    card = tab.locator(".card", has_text="year in progress")
    expect(card).to_be_in_viewport(ratio=1)
    expect(card).to_contain_text(f"{abs(round(forecast['expected_amount'], -3)):,.0f} expected")
    card.get_by_role("link", name=f"The {forecast['performance_year']} forecast").click()
    expect(tab.locator("#forecast polygon").first).to_be_in_viewport()
    expect(tab.get_by_text("forecast has moved")).to_be_visible()

    tab.get_by_role("link", name="The provisional statement").click()
    expect(tab.locator(".assumptions")).to_be_in_viewport()
    tab.locator(".lead a").click()
    step = tab.locator(":target")
    expect(step).to_have_id("step-amount")
    for name in path_to_an_input(tab):
        step.locator(f'a[href="#{name}"]').click()
        expect(step).to_have_id(name)
    expect(step.locator(".input")).to_be_in_viewport()
    figure = tab.locator(":target + tr span[title]").first
    held = cell_at(demo.input, figure.get_attribute("title"))
    assert float(re.sub("[$,]", "", figure.inner_text())) == pytest.approx(held, abs=0.005)
    assert errors == []


def cell_at(input, place):
    archive, member, sheet, cell = re.fullmatch(r"(.*\.zip)/(.*), sheet (.*), cell (\w+)", place).groups()
    with ZipFile(input / archive) as zipped:
        return openpyxl.load_workbook(BytesIO(zipped.read(member)))[sheet][cell].value


def path_to_an_input(tab):
    """The fewest links from the amount, through the benchmark, to a step that was supplied."""
    steps = tab.evaluate(
        """[...document.querySelectorAll('#worksheet tr[id]')].map(row => [
            row.id,
            [...row.querySelectorAll('.from a')].map(link => link.hash.slice(1)),
            row.querySelector('.source').textContent.endsWith('supplied'),
        ])"""
    )
    links, supplied = {name: reads for name, reads, _ in steps}, {name for name, _, given in steps if given}
    paths = [["step-amount"]]
    for path in paths:
        if path[-1] in supplied and "step-type_benchmark" in path:
            return path[1:]
        paths += [[*path, name] for name in links[path[-1]] if name not in path]
    raise AssertionError("no link leads to a supplied figure")


def test_no_page_is_wider_than_a_phone(demo, tab):
    errors = watch(tab, "file:")
    tab.set_viewport_size({"width": 375, "height": 700})
    report = demo.out / "report"
    for page in (
        report / "index.html",
        *sorted(report.glob("acos/*"))[-2:],
        report / "statements/A9104-2024.html",
    ):
        tab.goto(page.as_uri())
        assert tab.evaluate("document.documentElement.scrollWidth") == 375, page.name
    assert errors == []
