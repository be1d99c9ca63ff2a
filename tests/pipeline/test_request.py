"""When the published output is stale."""

import shutil
from dataclasses import replace

import pytest

from mssp.output.workspace import Workspace
from mssp.pipeline import request as requests
from mssp.pipeline.request import Request, product_digest, versions
from mssp.schemas import shipped


def forget():
    product_digest.cache_clear()
    versions.cache_clear()


@pytest.fixture
def product(tmp_path, monkeypatch):
    """A copy of the product's files, which takes their place."""
    for name in ("DBT_PROJECT", "MODELS", "SEEDS", "PACKAGE"):
        source = getattr(shipped, name)
        copy = shutil.copytree(source, tmp_path / source.name, ignore=shutil.ignore_patterns("__pycache__"))
        monkeypatch.setattr(requests, name, copy)
    forget()
    yield tmp_path
    forget()


@pytest.fixture
def published(tmp_path):
    (tmp_path / "input").mkdir()
    (tmp_path / "input" / "agreements.csv").write_text("95")
    request = Request(tmp_path / "input", Workspace(tmp_path / "out"))
    request.workspace.create()
    (tmp_path / "out" / "run.json").write_text('{"published": ["run.json"]}')
    request.mark_published(["run.json"])
    return request


def is_current(request, **changes):
    forget()
    return replace(request, **changes).is_published()


def test_a_change_to_any_file_of_the_product_makes_the_output_stale(product, published):
    for name in (
        "dbt_project/macros/truncated_amount.sql",
        "dbt_project/dbt_project.yml",
        "dbt_project/tests/generic/unique_key.sql",
        "models/marts/determinations.yml",
        "seeds/parameters.csv",
        "seeds/parameters.yml",
        "mssp/formulas/engine.py",
        "mssp/reports/templates/page.css",
    ):
        before = (product / name).read_bytes()
        assert is_current(published)
        (product / name).write_bytes(before + b" ")
        assert not is_current(published), name
        (product / name).write_bytes(before)


def test_windows_line_ends_and_what_dbt_leaves_behind_change_nothing(product, published):
    rules = versions()["rules_version"]
    for path in (*product.glob("seeds/*"), *product.glob("models/**/*.sql")):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    (product / "dbt_project" / "target").mkdir(exist_ok=True)
    (product / "dbt_project" / "target" / "compiled.sql").write_text("select 1")
    assert is_current(published)
    assert versions()["rules_version"] == rules


@pytest.mark.parametrize("change", [{"years": (2016,)}, {"keep_going": True}, {"rules": ("proposed-2027",)}])
def test_another_option_makes_it_stale(published, change):
    assert is_current(published) and not is_current(published, **change)


def test_an_edit_that_keeps_a_files_size_makes_it_stale(published):
    (published.input / "agreements.csv").write_text("94")
    assert not is_current(published)


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe", b"a b c"])
def test_a_damaged_receipt_only_makes_it_stale(published, damage):
    (published.workspace.work / "receipt").write_bytes(damage)
    assert not is_current(published)
