"""What is slow to load and reads no setting. `tests.forking` starts processes from this."""

import gc
from datetime import date
from importlib import import_module

from castaff.rules.calendars import Calendar

MODULES = """
castaff.cli.main castaff.readers.source castaff.readers.tables castaff.rules.adjust
celery.app.base celery.apps.worker django.contrib.admin django.core.management.commands.migrate
django.test environ icalendar kombu.transport.redis psycopg pypdfium2 pytest waitress weasyprint
xlsxwriter
"""

gc.disable()
for name in MODULES.split():
    import_module(name)
for market in ("XAMS", "XLON", "XMAD", "XPAR", "XSTO"):
    Calendar(market).is_open(date(2040, 1, 2))
gc.freeze()
gc.enable()
