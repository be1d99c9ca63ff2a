"""The docs against the product: generated pages, links, named code and tests, and examples."""

import re
from pathlib import Path

import pytest

from mssp import read_table
from mssp.reports.reference import pages
from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, write_assignment_list
from support.commands import mssp

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"


def text_of(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def test_the_generated_pages_are_current():
    assert {name: (DOCS / name).read_text() for name in pages()} == pages(), "Run `make reference`."


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text()):
        target = page.parent / file
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_each_paragraph_names_code_and_tests_that_exist():
    rows = re.findall(r"^\| \(.*? \| (.*) \| (.*) \|$", (DOCS / "regulation.md").read_text(), re.MULTILINE)
    tests, formulas = text_of("tests/**/*.py"), text_of("orchestration/mssp/formulas/**/*.py")
    files = {path.name for folder in ("models", "orchestration") for path in (ROOT / folder).rglob("*")}
    assert len(rows) > 70
    for code, named in rows:
        for name in re.findall("`(.*?)`", code):
            assert name in files or re.search(rf"\b{name}\b", formulas), name
        for function, case in re.findall('`(.*?)`|(".*?")', named):
            assert (case or f"def {function}(") in tests


def test_the_python_example_runs(demo):
    example = re.search("```python\n(.*?)```", (DOCS / "commands.md").read_text(), re.DOTALL)[1]
    names = {}
    exec(example.replace('"mssp-output"', repr(str(demo.out))), names)
    # By hand: $5 million x 60% x 0.9 x 0.98.
    assert names["amount"] == pytest.approx(2_646_000)


def test_the_tables_of_getting_started_determine_a_year_of_claims(tmp_path):
    input, cohort = tmp_path / "my-aco", Cohort("A1234", 80, 6, {2024: 1})
    write_deliveries(input / "claims", cohort, 2024, monthly=False, zipped=True)
    write_assignment_list(input / "lists", cohort, 2024, 2024)
    mssp("init", input)
    page = (DOCS / "getting-started.md").read_text()
    for name, rows in re.findall(r"^`(\w+\.csv)`.*?```csv\n(.*?)```", page, re.DOTALL | re.MULTILINE):
        (input / name).write_text(rows)
    mssp("run", input, "--out", tmp_path / "out")
    # By hand: 80 people spend little of $80 million, so the payment is ENHANCED's cap of 20%.
    assert read_table("determinations", tmp_path / "out")["amount"].item() == 16_000_000
