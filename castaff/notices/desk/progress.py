"""How far a notice's preparation has come. Its page, the desk and the evening all ask here."""

import threading
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

from castaff.errors import RefusedError
from castaff.notices.approval.submissions import require_fresh
from castaff.notices.checks import readiness
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.stamps import kept, remembered
from castaff.notices.models import Calculation, Notice

PATIENCE_SECONDS = 0.5

_being_read: WeakValueDictionary[int, threading.Semaphore] = WeakValueDictionary()
"""By notice id."""


class Step(NamedTuple):
    key: str
    """That of an item of the checklist, `calculate` or `submit`. Empty while it is not known."""
    text: str


class Progress:
    """Of an event whose terms are confirmed, and that is not issued."""

    def __init__(self, notice: Notice, stamp: str = "") -> None:
        self.notice = notice
        self.stamp = stamp

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(self.notice)

    @cached_property
    def fault(self) -> str:
        """Why no input can be gathered at all, such as a policy that is gone."""
        try:
            _ = self.inputs.base_policy
        except RefusedError as refusal:
            return refusal.message
        return ""

    @kept
    def checklist(self) -> list[readiness.Item]:
        if self.fault:
            return [readiness.Item("terms", "Terms", self.fault)]
        return readiness.checklist(self.inputs)

    @cached_property
    def calculation(self) -> Calculation | None:
        return self.notice.calculations.first()

    @kept
    def staleness(self) -> str:
        if self.fault or self.calculation is None:
            return self.fault
        try:
            require_fresh(self.inputs, self.calculation)
        except RefusedError as refusal:
            return refusal.message
        return ""

    @property
    def is_calculated(self) -> bool:
        return self.calculation is not None and not self.staleness

    @cached_property
    def step(self) -> Step:
        """Work that can be done comes before a condition that can only be waited for."""
        open_items = [item for item in self.checklist if item.blocker]
        if item := next(filter(readiness.blocks_calculation, open_items), None):
            return Step(item.key, item.blocker)
        if not self.is_calculated:
            return Step("calculate", "Ready to calculate.")
        if open_items:
            return Step(open_items[0].key, open_items[0].blocker)
        return Step("submit", "Check the results, then submit them to a second person.")


def listed_step(notice: Notice, stamp: str) -> Step:
    """For a list that everyone has open. One request at a time reads a notice's series.

    After an import nothing is remembered, and a large notice would otherwise take up every thread
    of the server.
    """
    turn = _being_read.setdefault(notice.pk, threading.Semaphore())
    if not turn.acquire(timeout=PATIENCE_SECONDS):
        return Step("", "Being checked after a change. Open it for its next step.")
    try:
        return remembered(stamp, "step", lambda: Progress(notice, stamp).step)
    finally:
        turn.release()
