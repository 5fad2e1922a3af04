"""gunicorn's settings: `gunicorn -c python:castaff.config.gunicorn`."""

import os
import threading

wsgi_app = "castaff.config.wsgi"
bind = os.environ.get("CASTAFF_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = 4
timeout = 120
accesslog = "-"
access_log_format = '%(t)s request=%({x-request-id}o)s "%(m)s %(U)s" %(s)s %(M)s ms'


def post_worker_init(worker: object) -> None:
    from castaff.market.calendars import warm_up

    threading.Thread(target=warm_up, daemon=True).start()
