from celery import shared_task

from castaff.jobs import runner


@shared_task(name="castaff.run_job")
def run_job(job_id: int) -> None:
    runner.run(job_id)


@shared_task(name="castaff.sweep")
def sweep() -> None:
    runner.sweep()
