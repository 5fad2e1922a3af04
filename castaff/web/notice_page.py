"""Where a notice stands, be it an event, a repair or an expiry day."""

from functools import cached_property
from typing import Any

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.audit.models import Entry
from castaff.jobs import queue
from castaff.jobs.models import Job
from castaff.notices.desk import evening
from castaff.notices.lifecycle.transitions import CALCULATE, ISSUE
from castaff.notices.models import Document, LateFact, Notice, Source, State, Submission, Verdict
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.steps import AssignForm, CommentForm, DismissForm


class NoticePage:
    def __init__(self, notice: Notice, user: User, bound: dict[str, NoticeForm]) -> None:
        """`bound` holds the form that was just refused, under the name of its section."""
        self.notice = notice
        self.user = user
        self.bound = bound

    @cached_property
    def submission(self) -> Submission | None:
        """The newest."""
        return self.notice.submissions.select_related("submitted_by", "decided_by").first()

    @cached_property
    def documents(self) -> list[Document]:
        return list(self.notice.documents.all())

    @cached_property
    def sources(self) -> list[Source]:
        return list(self.notice.sources.defer("proposal"))

    @cached_property
    def late_facts(self) -> list[LateFact]:
        return list(self.notice.late_facts.open()) if self.documents else []

    @cached_property
    def timeline(self) -> list[Entry]:
        return list(trail.history_of(self.notice))

    @cached_property
    def job(self) -> Job | None:
        """The job that is running for the notice, or that failed."""
        job = None
        if self.notice.state == State.ANNOUNCED:
            job = queue.latest(CALCULATE, self.notice.pk)
        elif self.submission and self.submission.verdict == Verdict.APPROVED:
            job = queue.latest(ISSUE, self.submission.pk)
        return job if job and (job.is_active or job.has_failed) else None

    @property
    def next_step(self) -> str:
        return "job" if self.job else self.notice.state

    @property
    def next_review(self) -> Notice | None:
        """For an approver who has just decided on this one."""
        decided = self.submission and self.submission.decided_by == self.user
        return evening.next_review(self.user) if decided else None

    @cached_property
    def approvers(self) -> list[User]:
        return list(self.submission.possible_approvers()) if self.submission else []

    @cached_property
    def forms(self) -> dict[str, NoticeForm]:
        """By section."""
        return self._blank_forms() | self.bound

    def _blank_forms(self) -> dict[str, NoticeForm]:
        return {
            "assign": AssignForm(**self._in("assign"), initial={"owner": self.notice.owner_id}),
            "comment": CommentForm(**self._in("comment")),
            "dismiss": DismissForm(**self._in("dismiss")),
        }

    def _in(self, section: str) -> dict[str, Any]:
        """The arguments of a section's form."""
        return {"notice": self.notice, "user": self.user, "auto_id": f"{section}_%s"}
