"""Apart from `queue`, because the settings read this before any model can be imported."""

from enum import StrEnum


class Lane(StrEnum):
    """The Celery queues. Each can have workers of its own."""

    CALCULATIONS = "calculations"
    DOCUMENTS = "documents"
    BULK = "bulk"
