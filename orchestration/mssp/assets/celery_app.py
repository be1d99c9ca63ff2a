"""The Celery application that `mssp worker` starts."""

import os
import threading

from celery.signals import worker_ready
from dagster_celery.make_app import make_app
from dagster_celery.tasks import create_task

from mssp.assets.workers import celery_settings, keep_shards

app = make_app(celery_settings(os.environ["MSSP_BROKER"]))
execute_plan = create_task(app)


@worker_ready.connect
def _on_ready(**_: object) -> None:
    threading.Thread(target=keep_shards, args=(app,), daemon=True).start()
