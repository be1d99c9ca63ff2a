"""Shards on two Celery workers and a real Redis, all on loopback. The tests share them, and run in order."""

import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import redis
from celery import Celery
from filelock import FileLock

from mssp.synthetic.deliveries import write_deliveries
from mssp.synthetic.people import Cohort, national, write_assignment_list
from mssp.warehouse.claims.folders import fingerprint
from support.books import MILLION, agreement, year
from support.commands import MSSP, free_port, kill, mssp, result_files, started, until, write_input

pytestmark = [
    pytest.mark.xdist_group("workers"),
    pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed"),
]
ACOS = ("A1001", "A1002")
LOST_AFTER = 6
SETTINGS = {"MSSP_SHARD_SECONDS": str(LOST_AFTER)}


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


def answers(client):
    try:
        return client.ping()
    except redis.ConnectionError:
        return False


@pytest.fixture(scope="module")
def farm(tmp_path_factory):
    root, port = tmp_path_factory.mktemp("workers"), free_port()
    broker, client = f"redis://127.0.0.1:{port}/0", redis.Redis("127.0.0.1", port)
    logs = [root / f"worker-{number}.log" for number in range(2)]
    with ExitStack() as stack:
        server = ("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
        stack.enter_context(started(*server, cwd=root, stdout=subprocess.DEVNULL))
        until(lambda: answers(client))
        # Another application's tasks: one waiting on Dagster's queue, and one that its worker took long ago.
        Celery(broker=broker).send_task("execute_plan", queue="dagster")
        client.zadd("unacked_index", {"theirs": 1})
        theirs = {key: client.dump(key) for key in client.scan_iter()}
        command, files = (
            (MSSP, "worker", "--broker", broker),
            [stack.enter_context(log.open("w")) for log in logs],
        )
        workers = [
            stack.enter_context(started(*command, env=SETTINGS, stdout=file, stderr=subprocess.STDOUT))
            for file in files
        ]
        input = write(root / "input")
        mssp("run", input, "--out", root / "alone")
        until(lambda: all("ready." in log.read_text() for log in logs))
        yield SimpleNamespace(**locals())


def run(farm, out):
    command = (MSSP, "run", farm.input, "--out", out, "--broker", farm.broker)
    return started(*command, env=SETTINGS, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def held_up(out, stack):
    """No shard can end until the stack is closed."""
    (out / ".work" / "shards").mkdir(parents=True)
    for aco_id in ACOS:
        stack.enter_context(FileLock(out / ".work" / "shards" / f"{fingerprint(aco_id)}.lock"))


def shards_begun(farm):
    return [len(re.findall(r"execute_plan\S+ received", log.read_text())) for log in farm.logs]


def test_a_slow_shard_runs_once_and_one_whose_worker_is_killed_goes_to_another(farm):
    out = farm.root / "sharded"
    with ExitStack() as running:
        with ExitStack() as slow:
            held_up(out, slow)
            command = running.enter_context(run(farm, out))
            # One step lists the shards, and then each worker has one.
            until(lambda: sum(shards_begun(farm)) == 3)
            taken = set(farm.client.zrange("mssp:unacked_index", 0, -1))
            time.sleep(LOST_AFTER + 4)
            assert len(taken) >= 2 and len(taken & set(farm.client.zrange("mssp:unacked_index", 0, -1))) == 2
            kill(farm.workers[0])
        printed = command.communicate(timeout=300)[0]
    assert command.returncode == 0 and "registered" not in printed, printed
    assert sum(shards_begun(farm)) == 4
    assert result_files(out) == result_files(farm.root / "alone")
    # The main run found every shard done, so it built no claims database of its own.
    built = [list((folder / ".work" / "claims").rglob("*.duckdb")) for folder in (farm.root / "alone", out)]
    assert list(map(len, built)) == [1, 0]


def test_with_its_last_worker_gone_a_run_says_so_and_ctrl_c_ends_it(farm):
    out, before = farm.root / "abandoned", sum(shards_begun(farm))
    with ExitStack() as slow:
        held_up(out, slow)
        with run(farm, out) as command:
            until(lambda: sum(shards_begun(farm)) > before)
            os.kill(farm.workers[1].pid, signal.SIGINT)
            assert farm.workers[1].wait(60) == 130
            assert any("No worker answers" in line for line in command.stdout)
            os.killpg(command.pid, signal.SIGINT)
            assert command.wait(60) == 130


def test_another_applications_tasks_were_left_alone(farm):
    assert {
        key: farm.client.dump(key) for key in farm.client.scan_iter() if not key.startswith(b"mssp:")
    } == farm.theirs
