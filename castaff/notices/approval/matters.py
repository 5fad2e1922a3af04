"""What a submission is about. The approval path is the same for all, and asks only these things."""

from abc import ABC, abstractmethod
from functools import cached_property

from castaff.documents.content import ADJUSTING, DocumentKind
from castaff.market.book.posting import issued_posting, post_reversal
from castaff.notices.approval import refiling, submissions
from castaff.notices.approval.applying import apply_outcome
from castaff.notices.checks import late_facts
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Notice, Submission


class Matter(ABC):
    def __init__(self, submission: Submission, notice: Notice) -> None:
        self.submission = submission
        self.notice = notice

    @abstractmethod
    def contract_ids(self) -> set[int]:
        """The contracts to lock while it is issued."""

    @abstractmethod
    def objection(self, *, news: bool = True) -> str:
        """Why it cannot be approved or issued. News alone may pass, so it need not void it."""

    @abstractmethod
    def apply(self) -> None:
        """Called once, under the locks, when `objection` has found nothing."""

    def follow_up(self) -> None:  # noqa: B027
        """Called after the commit."""


class EventMatter(Matter):
    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(self.notice)

    def contract_ids(self) -> set[int]:
        facts = self.submission.brief_snapshot.facts
        ids = {*(each.id for each in facts.contracts), *(facts.passed_over or {}).values()}
        if issued := issued_posting(self.notice.pk):
            ids.update(issued.entries.values_list("contract", flat=True))
        return ids

    def objection(self, *, news: bool = True) -> str:
        return submissions.objection_to(self.submission, self.inputs, news=news)

    def apply(self) -> None:
        submission = self.submission
        if submission.kind == DocumentKind.REVERSAL:
            posting = post_reversal(self.notice.pk, submission.number)
        elif submission.kind in ADJUSTING and submission.calculation:
            posting = apply_outcome(submission.calculation.outcome, self.inputs, submission.number)
        else:
            return
        refiling.after_posting(self.notice, posting)
        late_facts.settle(self.notice)


def matter_of(submission: Submission, notice: Notice) -> Matter:
    return EventMatter(submission, notice)
