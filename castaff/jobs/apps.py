from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class JobsConfig(AppConfig):
    name = "castaff.jobs"

    def ready(self) -> None:
        import_module("castaff.config.celery")
        autodiscover_modules("tasks")
