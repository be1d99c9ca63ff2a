"""Each ACO's claims as a step on dagster-celery workers, with Redis as the broker and a shared output folder."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dagster as dg
from celery import Celery
from celery.worker.state import reserved_requests
from dagster_celery import celery_executor
from kombu.exceptions import OperationalError
from redis import RedisError

from mssp.assets.common import QUIET
from mssp.assets.instance import dagster_home
from mssp.errors import InputError, MsspError
from mssp.output.workspace import Workspace
from mssp.pipeline.privacy import unforeseen_errors_logged
from mssp.pipeline.request import Request
from mssp.pipeline.shard import Shard
from mssp.schemas.claim_store import NATIONAL

_WATCH_SECONDS = 2
_PING_SECONDS = 5
# Every key of ours in Redis begins with this, so that other applications' tasks and workers never meet ours.
_OWN_KEYS = {"global_keyprefix": "mssp:"}
_NO_WORKER = "No worker answers on that broker. Start one with `mssp worker`"
_NO_BROKER = "The broker cannot be reached. Is Redis running at that URL?"


def celery_settings(broker: str) -> dict[str, Any]:
    """A shard is acknowledged only when done, so one whose worker falls silent goes to another."""
    lost_after = int(os.environ.get("MSSP_SHARD_SECONDS", "300"))
    settings = {
        "task_acks_late": True,
        "task_reject_on_worker_lost": True,
        "worker_prefetch_multiplier": 1,
        "broker_transport_options": {"visibility_timeout": lost_after, "max_retries": 3, **_OWN_KEYS},
        "result_backend_transport_options": _OWN_KEYS,
    }
    return {"broker": broker, "backend": broker, "config_source": settings}


class Shards(dg.Config):
    input: str
    out: str
    aco_ids: list[str]
    # Of the output's lock.
    holder: str


@dg.op(out=dg.DynamicOut(list[str]))
def list_shards(config: Shards) -> Iterator[dg.DynamicOutput[list[str]]]:
    for number, aco_id in enumerate(config.aco_ids):
        yield dg.DynamicOutput([config.input, config.out, config.holder, aco_id], mapping_key=str(number))


@dg.op
def build_shard(context: dg.OpExecutionContext, task: list[str]) -> None:
    """Parse one ACO's files, and run the claims models in a database of its own."""
    input, out, holder, aco_id = task
    workspace = Workspace(Path(out))
    if workspace.holder() != holder:
        context.log.info("The run that asked for this shard has ended.")
        return
    # The main run reads the same files next, and reports any problem in them with all the others.
    with suppress(InputError), unforeseen_errors_logged(workspace):
        built = Shard(Request(Path(input), workspace), aco_id).build()
        context.add_output_metadata({"aco_id": aco_id, "years_built": built})


@dg.job(executor_def=celery_executor)
def claims_shards() -> None:
    list_shards().map(build_shard)


def build_on_workers(request: Request, broker: str, warn: Callable[[str], None]) -> None:
    settings = celery_settings(broker)
    app = Celery(**settings)
    if silence := _silence(app):
        raise MsspError(f"{silence}." if silence == _NO_WORKER else silence)
    nation = Shard(request, NATIONAL)
    nation.build()
    shards = {
        "input": str(request.input.absolute()),
        "out": str(request.workspace.out.absolute()),
        "aco_ids": nation.others,
        "holder": request.workspace.holder(),
    }
    # By name, so that a password in the URL is not stored with the run.
    os.environ["MSSP_BROKER"] = broker
    executor = settings | {key: {"env": "MSSP_BROKER"} for key in ("broker", "backend")}
    config = QUIET | {"ops": {"list_shards": {"config": shards}}, "execution": {"config": executor}}
    home = str(dagster_home(request.workspace))
    # dagster-celery declares its task anew for each step that it sends.
    warnings.filterwarnings("ignore", r"\s*Task name 'execute_plan' is already registered")
    with (
        _watching(app, warn),
        dg.DagsterInstance.from_config(home) as instance,
        dg.execute_job(dg.reconstructable(claims_shards), instance, run_config=config) as result,
    ):
        if not result.success:
            raise MsspError(
                "A shard failed on its worker, whose log has the cause. Finished shards are kept."
            )


def _silence(app: Celery) -> str | None:
    try:
        return None if app.control.ping(timeout=_PING_SECONDS, limit=1) else _NO_WORKER
    except (OperationalError, RedisError):
        return _NO_BROKER


@contextmanager
def _watching(app: Celery, warn: Callable[[str], None]) -> Iterator[None]:
    """Say when nobody is at work, and requeue lost shards. Workers look for those only every 100 seconds."""
    finished = threading.Event()

    def watch() -> None:
        told = None
        while not finished.wait(_WATCH_SECONDS):
            with suppress(OperationalError, RedisError), app.connection_for_write() as connection:
                connection.default_channel.qos.restore_visible(interval=1)
            silence = _silence(app)
            if silence and silence != told and not finished.is_set():
                warn(f"{silence}, or press Ctrl-C." if silence == _NO_WORKER else silence)
            told = silence

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def keep_shards(app: Celery) -> None:
    """Tell Redis each second that this worker still has its shards, so that a slow one is not taken for lost."""
    while True:
        with suppress(OperationalError, RedisError, RuntimeError), app.connection_for_write() as connection:
            channel = connection.default_channel
            while True:
                if held := {request.message.delivery_tag: time.time() for request in list(reserved_requests)}:
                    channel.client.zadd(channel.unacked_index_key, held, xx=True)
                time.sleep(1)
        time.sleep(1)
