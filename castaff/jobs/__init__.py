"""Background work. A job is a row; the Celery message only says which row to look at."""
