"""The private copy of the dbt project, and what a user is told when dbt fails."""

import duckdb
import pytest

from mssp.errors import InputError
from mssp.warehouse import project
from mssp.warehouse.builds import _execute
from mssp.warehouse.memory import duckdb_environment
from mssp.warehouse.project import failure, manifest_path, prepare


def test_a_prepared_project_is_already_parsed_and_has_no_database(tmp_path):
    (prepare(tmp_path) / "mssp.duckdb").touch()
    project_dir = prepare(tmp_path)
    assert (project_dir / "target" / "manifest.json").read_bytes() == manifest_path().read_bytes()
    assert not (project_dir / "mssp.duckdb").exists()


def test_a_damaged_compilation_is_made_again(tmp_path, monkeypatch):
    compiled = []

    def compile_(project_dir, *args, settings):
        compiled.append(args[0])
        (project_dir / "target").mkdir()
        for name in ("manifest.json", "partial_parse.msgpack"):
            (project_dir / "target" / name).write_text("whole")

    monkeypatch.setenv("MSSP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(project, "run_dbt", compile_)
    manifest_path().write_text("cut")
    assert manifest_path().read_text() == manifest_path().read_text() == "whole"
    assert compiled == ["compile", "compile"]


@pytest.mark.parametrize(
    ("rows", "severity", "status"), [(0, "ERROR", "pass"), (1, "ERROR", "fail"), (1, "warn", "warn")]
)
def test_a_compiled_test_is_judged_as_dbt_documents(rows, severity, status):
    config = {"materialized": "test", "fail_calc": "count(*)", "warn_if": "!= 0", "error_if": "!= 0"}
    node = {
        "config": config | {"severity": severity},
        "compiled_code": f"select * from range({rows}) -- rows",
    }
    assert _execute(duckdb.connect(), node) == (status, rows)


@pytest.mark.parametrize(
    ("output", "told"),
    [
        ("IO Error: No space left on device", "The disk is full"),
        ("Out of Memory Error: could not allocate", "Raise --memory-limit"),
        ("Error: claim_parameters leaves a gap in the dates of run_out_months.", "dates of run_out_months"),
        ("Conversion Error", "Its log is"),
    ],
)
def test_a_failure_gives_its_cause_and_never_quotes_the_database(tmp_path, output, told):
    message = str(failure(tmp_path, f"{output} '1EG4TE5MK73'"))
    assert told in message
    assert "1EG4TE5MK73" not in message


@pytest.mark.parametrize(
    ("limit", "threads"), [("100MB", "2"), ("0.75 gb", "3"), ("1GiB", "4"), ("1TB", "16")]
)
def test_a_low_memory_limit_takes_fewer_threads(monkeypatch, limit, threads):
    # By hand: 250 MB a thread, from 2 threads up to the 16 cores.
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setenv("MSSP_MEMORY_LIMIT", limit)
    assert duckdb_environment()["MSSP_DUCKDB_THREADS"] == threads


def test_a_memory_limit_that_is_no_size_is_refused(monkeypatch):
    monkeypatch.setenv("MSSP_MEMORY_LIMIT", "lots")
    with pytest.raises(InputError, match="is lots: write a size"):
        duckdb_environment()
