"""Whatever goes wrong, the message is clear and the last good output is whole."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial

import polars as pl
import pytest

from mssp import read_table
from mssp.output.tables import read_snapshot
from mssp.output.workspace import LONGEST_INNER_PATH, Workspace
from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, national, write_assignment_list
from support.books import MILLION as M
from support.books import agreement, populations, totals, year
from support.commands import MSSP, mssp, result_files, started, until, write_input

pytestmark = pytest.mark.xdist_group("faults")


def write(folder, **cells):
    """One year from claims, against a supplied benchmark."""
    cohort = Cohort("A1001", 60, 6, {2018: 1})
    write_deliveries(folder, cohort, 2018, monthly=False, zipped=False)
    write_assignment_list(folder, cohort, 2018, 2018)
    national([2018]).write_csv(folder / "national.csv")
    rows = [year(2018, "2", "A1001", total_benchmark=M) | cells]
    return write_input(folder, agreements=[agreement("2018-01-01", aco_id="A1001")], performance_years=rows)


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    root = tmp_path_factory.mktemp("good")
    mssp("run", write(root / "input"), "--out", root / "out")
    return root / "out"


@pytest.fixture
def out(good, tmp_path):
    return shutil.copytree(good, tmp_path / "out")


def errors(printed):
    return [line for line in printed.splitlines() if line.startswith("error: ")]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"track": "4"}, "performance_years.csv, row 2: track '4' is not one of"),
        (
            {"total_benchmark": "1,0O0"},
            "performance_years.csv, row 2: total_benchmark '1,0O0' is not a number",
        ),
        ({}, "national has no truncation_threshold for 2018, aged_dual. It stops A1001 2018."),
    ],
)
def test_bad_input_gives_one_message_and_keeps_the_last_output(good, out, tmp_path, cells, message):
    input = write(tmp_path / "input", **cells)
    if not cells:
        national([2018]).filter(pl.col("enrollment_type") != "aged_dual").write_csv(input / "national.csv")
    (error,) = errors(mssp("run", input, "--out", out, status=1))
    assert message in error
    assert result_files(out) == result_files(good)


def test_a_kill_at_any_stage_leaves_a_whole_output_and_the_next_run_succeeds(good, out, tmp_path):
    input = write(tmp_path / "input", total_benchmark=2 * M)
    shutil.rmtree(out / ".work")
    for stage in ("Reading the input", "Netting", "Building the marts", "Publishing"):
        with started(
            MSSP, "run", input, "--out", out, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as run:
            assert any(line.startswith(stage) for line in run.stderr)
            # Only the run itself is killed, as the system does when memory runs out.
            run.kill()
            run.wait()
        benchmark = read_table("determinations", out)["total_benchmark"].item()
        assert result_files(out) == result_files(good) or (stage, benchmark) == ("Publishing", 2 * M)
        assert (
            read_table("worksheet", out).filter(step="total_benchmark")["value"].cast(float).item()
            == benchmark
        )
    mssp("run", input, "--out", out)
    assert read_table("determinations", out)["total_benchmark"].item() == 2 * M


# `mssp`, but once the claims are stored it is stuck in one call that heeds no signal, as a long read is.
STUCK = """
import hashlib, sys
from mssp.cli import main
from mssp.warehouse import claims

def stuck(*args):
    print("stuck", file=sys.stderr, flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)

claims.ingest_assignments = stuck
main()
"""


def stop_when_stuck(number, *args, **options):
    """The exit status, and what was printed after the signal."""
    with started(sys.executable, "-c", STUCK, *args, stderr=subprocess.PIPE, **options) as command:
        assert "stuck\n" in command.stderr
        os.killpg(command.pid, number)
        return command.wait(60), command.stderr.read()


def test_ctrl_c_ends_a_run_quietly_in_the_middle_of_a_long_call(good, out, tmp_path):
    input = write(tmp_path / "input", total_benchmark=2 * M)
    status, printed = stop_when_stuck(signal.SIGINT, "run", input, "--out", out)
    assert (status, "Traceback" in printed) == (130, False)
    assert result_files(out) == result_files(good)


def test_check_keeps_no_claim_when_its_terminal_closes_and_none_outside_the_work_folder_when_killed(
    good, tmp_path
):
    (tmp_path / "temp").mkdir()
    check = partial(stop_when_stuck, cwd=tmp_path, env={"TMPDIR": str(tmp_path / "temp")})
    assert check(signal.SIGHUP, "check", good.parent / "input")[0] == 129
    assert list(tmp_path.rglob("*")) == [tmp_path / "temp"]
    check(signal.SIGKILL, "check", good.parent / "input")
    workspace = Workspace(tmp_path / "mssp-output")
    left = list(tmp_path.rglob("*.parquet"))
    assert left and all(path.is_relative_to(workspace.work) for path in left)
    with workspace.locked(pytest.fail):
        assert not list(tmp_path.rglob("*.parquet"))


def test_damaged_caches_are_rebuilt(good, out):
    # As a power cut can leave them.
    for path in (out / ".work").rglob("*"):
        if path.is_file():
            path.write_bytes(b"")
    mssp("run", good.parent / "input", "--out", out)
    assert result_files(out) == result_files(good)


def test_a_named_set_of_rules_is_checked_recorded_and_kept_for_what_if(good, out):
    command = ("run", good.parent / "input", "--out", out, "--rules")
    assert "Choose from proposed-2027" in mssp(*command, "proposed-2072", status=1)
    assert "Nothing has changed" not in mssp(*command, "proposed-2027")
    assert Workspace(out).record()["rules"] == ["proposed-2027"]
    assert read_snapshot(out, "tables")["rule_sets"]["name"].to_list() == ["proposed-2027"]


def test_paths_in_the_output_are_short_enough_for_windows(good):
    longest = max((str(path.relative_to(good)) for path in good.rglob("*")), key=len)
    # `mssp check` works in a folder of its own within the work folder.
    assert len(f"/.work/check-12345678/{longest}") <= LONGEST_INNER_PATH, longest


def test_a_full_disk_is_said_plainly_and_keeps_the_last_output(good, out, tmp_path):
    input = write(tmp_path / "input", total_benchmark=2 * M)
    # A limit on file size fails a write just as a full disk does.
    printed = mssp(
        "run",
        input,
        "--out",
        out,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    (error,) = errors(printed)
    assert "File too large" in error or "no larger file" in error
    assert result_files(out) == result_files(good)


def test_a_second_run_waits_for_the_first(good, tmp_path):
    command = (MSSP, "run", good.parent / "input", "--out", good)
    log = tmp_path / "log"
    with log.open("w") as file, Workspace(good).locked(pytest.fail):
        second = subprocess.Popen(command, stdout=file, stderr=file)
        until(lambda: "Waiting for another run" in log.read_text())
        assert second.poll() is None
    assert second.wait() == 0


def test_a_folder_of_other_files_is_not_taken_as_the_output(good, tmp_path):
    (tmp_path / "thesis.docx").touch()
    assert "not an output folder" in mssp("run", good.parent / "input", "--out", tmp_path, status=1)
    assert "no such file or folder" in mssp("run", tmp_path / "nowhere", "--out", tmp_path / "out", status=1)


def test_check_reports_every_problem_at_once_and_what_can_be_computed(tmp_path):
    rows = [
        totals(2016, "2", 90 * M),
        totals(2017, "Track 9", 90 * M),
        year(2018, "2", asigned_beneficiaries=5),
    ]
    write_input(
        tmp_path, agreements=[agreement("2016-01-01")], performance_years=rows, populations=populations(2018)
    )
    (tmp_path / "P.A1.ACO.ZC5Y18.D181231.T1200000").write_text("cut")
    (tmp_path / "notes.pdf").write_bytes(b"%PDF\0")
    printed = mssp("check", tmp_path, status=1, cwd=tmp_path)
    for expected in (
        "track 'Track 9' is not one of",
        "ZC5Y18.D181231.T1200000, line 1",
        "national has no per_capita_expenditure for 2013",
        "asigned_beneficiaries",
        "notes.pdf: not recognised",
    ):
        assert expected in printed
    table = [line.split() for line in printed.splitlines() if line.strip().startswith("A1 ")]
    assert table == [
        ["A1", "2016", "supplied", "supplied", "supplied", "final"],
        ["A1", "2018", "computed", "missing", "supplied", "not", "possible"],
    ]


def test_the_tables_from_init_can_be_filled_in_and_checked(tmp_path):
    mssp("init", tmp_path)
    assert "nothing to determine" in mssp("check", tmp_path, status=1, cwd=tmp_path)
    write_input(tmp_path, agreements=[agreement("2016-01-01")], performance_years=[totals(2016, "2", 90 * M)])
    printed = mssp("check", tmp_path, cwd=tmp_path)
    assert "No problems." in printed and "warning" not in printed
