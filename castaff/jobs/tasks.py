from celery import shared_task
from django.db import close_old_connections

from castaff.jobs import runner


@shared_task(name="castaff.run_job")
def run_job(job_id: int) -> None:
    close_old_connections()
    runner.run(job_id)


@shared_task(name="castaff.sweep")
def sweep() -> None:
    close_old_connections()
    runner.sweep()
