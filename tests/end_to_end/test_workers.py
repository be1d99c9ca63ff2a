"""Shards on two Celery workers and a real Redis, all on loopback."""

import shutil
import subprocess
from contextlib import ExitStack

import psutil
import pytest
import redis

from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, national, write_assignment_list
from support.books import MILLION, agreement, year
from support.commands import MSSP, free_port, kill, mssp, result_files, started, until, write_input

ACOS = ("A1001", "A1002", "A1003")


def write(folder):
    for aco_id in ACOS:
        cohort = Cohort(aco_id, 80, 6, {2018: 1})
        write_deliveries(folder, cohort, 2018, monthly=False, zipped=True)
        write_assignment_list(folder, cohort, 2018, 2018)
    national([2018]).write_csv(folder / "national.csv")
    terms = [agreement("2018-01-01", aco_id=aco_id) for aco_id in ACOS]
    return write_input(
        folder,
        agreements=terms,
        performance_years=[year(2018, "2", aco_id, total_benchmark=MILLION) for aco_id in ACOS],
    )


def is_running_dbt(worker):
    try:
        return any(
            "mssp.warehouse.server" in child.cmdline()
            for child in psutil.Process(worker.pid).children(recursive=True)
        )
    except psutil.Error:
        return False


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
def test_killing_a_worker_in_the_middle_of_a_shard_changes_no_table(tmp_path):
    input, port = write(tmp_path / "input"), free_port()
    broker, env = f"redis://127.0.0.1:{port}/0", {"MSSP_SHARD_SECONDS": "12"}
    logs = [tmp_path / f"worker-{number}.log" for number in range(2)]
    with ExitStack() as stack:
        stack.enter_context(
            started(
                "redis-server",
                "--bind",
                "127.0.0.1",
                "--port",
                port,
                "--save",
                "",
                cwd=tmp_path,
                stdout=subprocess.DEVNULL,
            )
        )
        until(lambda: ping(port))
        workers = [
            stack.enter_context(
                started(
                    MSSP,
                    "worker",
                    "--broker",
                    broker,
                    env=env,
                    stdout=stack.enter_context(log.open("w")),
                    stderr=subprocess.STDOUT,
                )
            )
            for log in logs
        ]
        mssp("run", input, "--out", tmp_path / "alone")
        until(lambda: all("ready." in log.read_text() for log in logs))
        command = (MSSP, "run", input, "--out", tmp_path / "sharded", "--broker", broker)
        run = stack.enter_context(
            started(*command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        )
        kill(until(lambda: next(filter(is_running_dbt, workers), None), every=0.05))
        printed = run.communicate(timeout=300)[0]
    assert run.returncode == 0, printed
    assert result_files(tmp_path / "sharded") == result_files(tmp_path / "alone")
    # The main run found every shard done, so it built no claims database of its own.
    assert [
        len(list((tmp_path / out / ".work" / "claims").rglob("*.duckdb"))) for out in ("alone", "sharded")
    ] == [1, 0]


def ping(port):
    try:
        return redis.Redis("127.0.0.1", port).ping()
    except redis.ConnectionError:
        return False
