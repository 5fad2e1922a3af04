"""The Celery application: `celery -A castaff.config.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "castaff.config.settings")

app = Celery("castaff")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
