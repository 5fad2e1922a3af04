"""What is slow to load and reads no setting. `tests.forking` starts processes from this."""

import gc
from datetime import date
from importlib import import_module

from castaff.readers.notice.reader import read_notice_text
from castaff.rules.calendars import Calendar

MODULES = """
castaff.cli.main castaff.documents.snapshot castaff.readers.source
castaff.readers.tables castaff.rules.adjust celery.app.base celery.apps.worker celery.bin.celery
django.contrib.admin django.core.management.commands.migrate django.test django_stubs_ext environ
icalendar jwt kombu.transport.redis lxml.html psycopg pypdfium2 pytest requests waitress weasyprint
xlsxwriter
"""

gc.disable()
for name in MODULES.split():
    import_module(name)
for market in ("XAMS", "XLON", "XMAD", "XPAR", "XSTO"):
    Calendar(market).is_open(date(2040, 1, 2))
read_notice_text("Acme will pay a special dividend of EUR 2 per share.")  # compiles its phrases
gc.freeze()
gc.enable()
