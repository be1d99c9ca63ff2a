"""The Celery application that `mssp worker` starts."""

import os

from dagster_celery.make_app import make_app
from dagster_celery.tasks import create_task

from mssp.assets.workers import celery_settings

app = make_app(celery_settings(os.environ["MSSP_BROKER"]))
execute_plan = create_task(app)
