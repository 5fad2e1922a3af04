"""Everything that the notice page shows, worked out once."""

import copy
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.audit.models import Entry
from castaff.documents.outcome import Outcome
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.jobs.models import Job
from castaff.notices import previews, readiness, review
from castaff.notices.decisions import LateFigures
from castaff.notices.inputs import Inputs
from castaff.notices.models import Calculation, Notice, Source, State, Submission, Verdict
from castaff.notices.transitions import CALCULATE, EDITABLE, ISSUE
from castaff.notices.warnings import key_of, warnings_for, warnings_on_terms
from castaff.rules.errors import Finding, InputError
from castaff.rules.ratio import Derivation
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.ratio import RatioForm
from castaff.web.forms.steps import ConditionForm, LotsForm, ReasonForm, ScenarioForm, SubmitForm

STAGES = (State.DRAFT, State.ANNOUNCED, State.IN_REVIEW, State.APPROVED, State.FINAL)


@dataclass(frozen=True)
class LiveRatio:
    """The formula for some figures, or why they cannot be right."""

    derivation: Derivation | None
    stated: Decimal | None
    fault: str = ""

    @classmethod
    def of(cls, notice: Notice, figures: LateFigures | None = None) -> "LiveRatio":
        try:
            inputs = figures.put_on(copy.copy(notice)) if figures else Inputs(notice)
            return cls(inputs.derivation, notice.stated_ratio)
        except InputError as error:
            return cls(None, notice.stated_ratio, error.cause)

    @property
    def stated_check(self) -> str:
        computed = self.derivation.ratio if self.derivation else None
        if not (self.stated and computed):
            return ""
        return (
            "It agrees with the terms." if self.stated == computed else "It differs from the terms."
        )


class NoticePage:
    def __init__(self, notice: Notice, user: User, bound: dict[str, NoticeForm]) -> None:
        """`bound` holds the form that was just refused, under the name of its section."""
        self.notice = notice
        self.user = user
        self.bound = bound
        self.in_progress = notice.state in EDITABLE
        self.editable = self.in_progress and user.can_prepare

    @property
    def stages(self) -> list[tuple[str, str]]:
        """Each stage with its standing: done, current or ahead."""
        if self.notice.state not in STAGES:
            return []
        now = STAGES.index(State(self.notice.state))
        standing = ["done"] * now + ["current"] + ["ahead"] * len(STAGES)
        return [(stage.label, each) for stage, each in zip(STAGES, standing, strict=False)]

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(self.notice)

    @cached_property
    def fault(self) -> str:
        """Why no input can be gathered at all, such as a policy that is gone."""
        try:
            _ = self.in_progress and self.inputs.base_policy
        except RefusedError as refusal:
            return refusal.message
        return ""

    @cached_property
    def checklist(self) -> dict[str, readiness.Item]:
        if not self.in_progress:
            return {}
        if self.fault:
            return {"terms": readiness.Item("terms", "Terms", self.fault)}
        return {item.key: item for item in readiness.checklist(self.inputs)}

    @property
    def can_calculate(self) -> bool:
        return not any(map(readiness.blocks_calculation, self.checklist.values()))

    @cached_property
    def submissions(self) -> list[Submission]:
        return list(self.notice.submissions.select_related("submitted_by", "decided_by"))

    @property
    def submission(self) -> Submission | None:
        return next(iter(self.submissions), None)

    @cached_property
    def calculation(self) -> Calculation | None:
        if self.submission and self.notice.state in (*Notice.UNDER_REVIEW, State.FINAL):
            return self.submission.calculation
        return self.notice.calculations.first()

    @property
    def outcome(self) -> Outcome | None:
        return self.calculation.outcome if self.calculation else None

    @cached_property
    def staleness(self) -> str:
        if not (self.calculation and self.in_progress) or self.fault:
            return self.fault
        try:
            review.require_fresh(self.inputs, self.calculation)
        except RefusedError as refusal:
            return refusal.message
        return ""

    @cached_property
    def job(self) -> Job | None:
        """The job that is running for the notice, or that failed."""
        job = None
        if self.notice.state == State.ANNOUNCED:
            job = queue.latest(CALCULATE, self.notice.pk)
        elif self.submission and self.submission.verdict == Verdict.APPROVED:
            job = queue.latest(ISSUE, self.submission.pk)
        return job if job and (job.is_active or job.has_failed) else None

    @cached_property
    def next_item(self) -> readiness.Item | None:
        """Work that can be done comes before a condition that can only be waited for."""
        open_items = [item for item in self.checklist.values() if item.blocker]
        first = next(filter(readiness.blocks_calculation, open_items), None)
        needs_calculation = self.calculation is None or self.staleness
        return first or (None if needs_calculation else next(iter(open_items), None))

    @cached_property
    def next_step(self) -> str:
        if self.job:
            return "job"
        if self.notice.state != State.ANNOUNCED:
            return self.notice.state
        if self.next_item:
            return self.next_item.key
        return "calculate" if self.calculation is None or self.staleness else "submit"

    @cached_property
    def is_own_work(self) -> bool:
        return review.is_own_work(self.notice, self.user)

    @cached_property
    def warnings(self) -> list[tuple[str, Finding]]:
        if self.calculation is None or self.staleness or not self.in_progress:
            return []
        return [(key_of(each), each) for each in warnings_for(self.inputs, self.calculation)]

    @property
    def early_warnings(self) -> list[Finding]:
        """Those that need no calculation, until the submission form lists them all."""
        if self.notice.state != State.ANNOUNCED or self.fault or self.next_step == "submit":
            return []
        return warnings_on_terms(self.inputs)

    @property
    def unsettled_sources(self) -> list[Source]:
        waits = self.in_progress or self.notice.state == State.FINAL
        return list(self.notice.sources.filter(settled=False)) if waits else []

    @property
    def details(self) -> str:
        return self.inputs.event.restate(self.inputs.symbols)

    @cached_property
    def live_ratio(self) -> LiveRatio:
        form = self.bound.get("ratio")
        return LiveRatio.of(self.notice, form.figures if isinstance(form, RatioForm) else None)

    @cached_property
    def scenarios(self) -> list[previews.ScenarioPreview]:
        return previews.scenario_previews(self.inputs)

    @property
    def open_interest(self) -> Decimal | None:
        return previews.open_interest(self.inputs)

    @cached_property
    def lots(self) -> list[previews.LotPreview]:
        return previews.lot_previews(self.inputs)

    @cached_property
    def timeline(self) -> list[Entry]:
        return list(trail.history_of(self.notice))

    @cached_property
    def forms(self) -> dict[str, NoticeForm]:
        notice = self.notice
        given: dict[str, Any] = {"notice": notice, "user": self.user}
        forms: dict[str, NoticeForm] = {"cancel": ReasonForm(auto_id="cancel_%s", **given)}
        if self.in_progress and not self.fault:
            chosen = {"scenario": notice.scenario, "reason": notice.scenario_reason}
            forms |= {
                "condition": ConditionForm(auto_id="condition_%s", **given),
                "ratio": RatioForm(auto_id="ratio_%s", **given),
                "scenario": ScenarioForm(auto_id="scenario_%s", initial=chosen, **given),
                "lots": LotsForm(auto_id="lots_%s", proposed=self.inputs.o_class_codes, **given),
                "submit": SubmitForm(auto_id="submit_%s", **given),
            }
        return forms | self.bound
