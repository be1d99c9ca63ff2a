"""Each ACO's claims as a step on dagster-celery workers, with Redis as the broker and a shared output folder."""

import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import dagster as dg
from celery import Celery
from dagster_celery import celery_executor
from kombu.exceptions import OperationalError
from redis import RedisError

from mssp.assets.common import QUIET
from mssp.assets.instance import dagster_home
from mssp.errors import InputError, MsspError
from mssp.output.workspace import Workspace
from mssp.pipeline.request import Request
from mssp.pipeline.shard import Shard
from mssp.pipeline.stages import Pipeline
from mssp.schemas.claim_store import NATIONAL

_WATCH_SECONDS = 2
_PING_SECONDS = 5


def celery_settings(broker: str) -> dict[str, Any]:
    """A shard is acknowledged only when done, so one whose worker dies goes to another."""
    lost_after = int(os.environ.get("MSSP_SHARD_SECONDS", "300"))
    settings = {
        "task_acks_late": True,
        "task_reject_on_worker_lost": True,
        "worker_prefetch_multiplier": 1,
        "broker_transport_options": {"visibility_timeout": lost_after, "max_retries": 3},
    }
    return {"broker": broker, "backend": broker, "config_source": settings}


class Shards(dg.Config):
    input: str
    out: str
    aco_ids: list[str]


@dg.op(out=dg.DynamicOut(list[str]))
def list_shards(config: Shards) -> Iterator[dg.DynamicOutput[list[str]]]:
    for number, aco_id in enumerate(config.aco_ids):
        yield dg.DynamicOutput([config.input, config.out, aco_id], mapping_key=str(number))


@dg.op
def build_shard(context: dg.OpExecutionContext, task: list[str]) -> None:
    """Parse one ACO's files, and run the claims models in a database of its own."""
    input, out, aco_id = task
    # The main run reads the same files next, and reports any fault in them with all the others.
    with closing(Shard(Request(Path(input), Workspace(Path(out))), aco_id)) as shard, suppress(InputError):
        context.add_output_metadata({"aco_id": aco_id, "years_built": shard.build()})


@dg.job(executor_def=celery_executor)
def claims_shards() -> None:
    list_shards().map(build_shard)


def build_on_workers(pipeline: Pipeline, broker: str) -> None:
    request, settings = pipeline.request, celery_settings(broker)
    with closing(Shard(request, NATIONAL)) as nation:
        nation.build()
        aco_ids = nation.others
    shards = {
        "input": str(request.input.absolute()),
        "out": str(request.workspace.out.absolute()),
        "aco_ids": aco_ids,
    }
    # By name, so that a password in the URL is not stored with the run.
    os.environ["MSSP_BROKER"] = broker
    executor = settings | {key: {"env": "MSSP_BROKER"} for key in ("broker", "backend")}
    config = QUIET | {"ops": {"list_shards": {"config": shards}}, "execution": {"config": executor}}
    home = str(dagster_home(request.workspace))
    with (
        _watching(Celery(**settings)),
        dg.DagsterInstance.from_config(home) as instance,
        dg.execute_job(dg.reconstructable(claims_shards), instance, run_config=config) as result,
    ):
        if not result.success:
            raise MsspError(
                "A shard failed on its worker, whose log has the cause. Finished shards are kept."
            )


@contextmanager
def _watching(app: Celery) -> Iterator[None]:
    """Requeue lost shards promptly. Left to themselves, workers look for them only every 100 seconds."""
    try:
        if not app.control.ping(timeout=_PING_SECONDS, limit=1):
            raise MsspError("No worker answers on that broker. Start one with `mssp worker`.")
    except (OperationalError, RedisError):
        raise MsspError("The broker cannot be reached. Is Redis running at that URL?") from None
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_WATCH_SECONDS):
            with suppress(OperationalError, RedisError), app.connection_for_write() as connection:
                connection.default_channel.qos.restore_visible(interval=1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
