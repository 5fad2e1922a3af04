"""What an event adds to the page of its notice: inputs, previews, results and their forms."""

from decimal import Decimal
from functools import cached_property
from urllib.parse import urlencode

from castaff.accounts.models import User
from castaff.audit.trail import Change
from castaff.documents.content import ANNOUNCING, DocumentKind
from castaff.documents.outcome import Outcome
from castaff.market.book.order import built_upon
from castaff.notices.checks import readiness
from castaff.notices.checks.sender_figures import Comparison, SenderFigures
from castaff.notices.checks.warnings import key_of, warnings_for, warnings_on_terms
from castaff.notices.desk.progress import Progress
from castaff.notices.inputs import previews
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.fractions_due import FractionDue, awaiting_price
from castaff.notices.inputs.snapshot_changes import changed_terms
from castaff.notices.inputs.stamps import kept, remembered, stamp_of
from castaff.notices.lifecycle.transitions import EDITABLE
from castaff.notices.models import Calculation, ExtraPrice, Notice, Source, State
from castaff.rules.errors import Finding
from castaff.rules.policy import LotTreatment
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.extra_price import ExtraPriceForm
from castaff.web.forms.ratio import RatioForm
from castaff.web.forms.steps import (
    AnnounceForm,
    CodesForm,
    ConditionForm,
    LotsForm,
    ReasonForm,
    ScenarioForm,
    SmallLotsForm,
    SubmitForm,
)
from castaff.web.live_ratio import LiveRatio
from castaff.web.notice_page import NoticePage

STAGES = (State.DRAFT, State.ANNOUNCED, State.IN_REVIEW, State.APPROVED, State.FINAL)


class EventPage(NoticePage):
    def __init__(self, notice: Notice, user: User, bound: dict[str, NoticeForm]) -> None:
        super().__init__(notice, user, bound)
        self.stamp = stamp_of(notice)
        self.progress = Progress(notice, self.stamp)
        reversing = self.submission and self.submission.kind == DocumentKind.REVERSAL
        frozen = reversing and notice.state in Notice.UNDER_REVIEW
        self.in_progress = notice.state in EDITABLE and not frozen
        self.editable = self.in_progress and user.can_prepare

    @property
    def next_step(self) -> str:
        step = super().next_step
        return self.progress.step.key if step == State.ANNOUNCED else step

    @property
    def stages(self) -> list[tuple[str, str]]:
        """Each stage with its standing: done, current or ahead."""
        if self.notice.state not in STAGES:
            return []
        now = STAGES.index(State(self.notice.state))
        standing = ["done"] * now + ["current"] + ["ahead"] * len(STAGES)
        return [(stage.label, each) for stage, each in zip(STAGES, standing, strict=False)]

    @property
    def inputs(self) -> Inputs:
        return self.progress.inputs

    @property
    def fault(self) -> str:
        return self.progress.fault if self.in_progress else ""

    @cached_property
    def checklist(self) -> dict[str, readiness.Item]:
        return {item.key: item for item in self.progress.checklist} if self.in_progress else {}

    @cached_property
    def calculation(self) -> Calculation | None:
        if self.notice.state in Notice.UNDER_REVIEW and self.submission:
            return self.submission.calculation
        if self.notice.is_open:
            return self.progress.calculation
        return self.documents[0].submission.calculation if self.documents else None

    @property
    def has_draft(self) -> bool:
        return self.in_progress and not self.staleness

    @kept
    def what_if_query(self) -> str:
        notice, contracts = self.notice, self.inputs.contracts
        first = {"kind": contracts[0].contract.kind, "lot": contracts[0].lot} if contracts else {}
        return urlencode(
            notice.terms | first | {"currency": self.inputs.quote.unit, "policy": notice.policy}
        )

    @property
    def outcome(self) -> Outcome | None:
        return self.calculation.brief if self.calculation else None

    @property
    def staleness(self) -> str:
        return self.progress.staleness if self.in_progress and self.calculation else self.fault

    @kept
    def warnings(self) -> list[tuple[str, Finding]]:
        if self.calculation is None or self.staleness or not self.in_progress:
            return []
        return [(key_of(each), each) for each in warnings_for(self.inputs, self.calculation)]

    @property
    def early_warnings(self) -> list[Finding]:
        """Those that need no calculation, until the submission form lists them all."""
        if self.notice.state != State.ANNOUNCED or self.fault or self.next_step == "submit":
            return []
        return remembered(self.stamp, "early_warnings", lambda: warnings_on_terms(self.inputs))

    @kept
    def comparisons(self) -> list[Comparison]:
        if not self.notice.share or self.fault:
            return []
        if self.in_progress:
            return SenderFigures(self.notice).against_inputs(self.inputs)
        return SenderFigures(self.notice).against(self.outcome.snapshot) if self.outcome else []

    @property
    def unsettled_sources(self) -> list[Source]:
        waits = self.in_progress or self.notice.state == State.FINAL
        return [each for each in self.sources if waits and not each.settled]

    @kept
    def untold(self) -> list[Change]:
        """Where the terms have moved since members last had an announcement."""
        last = self.documents[0].submission if self.documents else None
        if (
            not last
            or last.kind not in ANNOUNCING
            or self.notice.state != State.ANNOUNCED
            or self.fault
        ):
            return []
        return changed_terms(last.snapshot, self.inputs.snapshot)

    @property
    def details(self) -> str:
        return self.inputs.event.restate(self.inputs.symbols)

    @cached_property
    def live_ratio(self) -> LiveRatio:
        form = self.bound.get("ratio")
        if isinstance(form, RatioForm):
            return LiveRatio.typed_in(form)
        return remembered(self.stamp, "live_ratio", lambda: LiveRatio.of(self.inputs))

    @kept
    def has_packages(self) -> bool:
        return self.inputs.has_packages

    @kept
    def _o_class_codes(self) -> dict[str, str]:
        return self.inputs.o_class_codes

    @kept
    def _new_codes(self) -> dict[str, str]:
        return previews.new_codes(self.inputs)

    @kept
    def _small_lots(self) -> dict[str, Decimal]:
        return self.inputs.small_lots

    @kept
    def lenders(self) -> list[str]:
        """The parents whose prices are on offer to their O-classes."""
        borrowers = (
            each for each in self.inputs.contracts if readiness.can_borrow(self.inputs, each)
        )
        return sorted({str(each.contract.parent) for each in borrowers})

    @kept
    def scenarios(self) -> list[previews.ScenarioPreview]:
        return previews.scenario_previews(self.inputs)

    @kept
    def open_interest(self) -> Decimal | None:
        return previews.open_interest(self.inputs)

    @kept
    def lots(self) -> list[previews.LotPreview]:
        return previews.lot_previews(self.inputs)

    @property
    def offers_o_classes(self) -> bool:
        return any(each.treatment is LotTreatment.MOVE for each in self.lots)

    @kept
    def fractions(self) -> list[FractionDue]:
        """Those that wait for a price: as issued, or as the notice would come out now."""
        if self.in_progress:
            sample = self.inputs.policy.has_deliverables and previews.sample_outcome(self.inputs)
            return awaiting_price(sample) if sample else []
        stands = self.notice.state == State.FINAL
        return awaiting_price(self.outcome) if stands and self.outcome else []

    @property
    def built_upon(self) -> str:
        return built_upon(self.notice.pk)

    @property
    def extra_prices(self) -> list[tuple[NoticeForm, Decimal | None]]:
        """The form for each that is asked for, with the price that is entered."""
        asked = (each for each in ExtraPrice if each in self.forms and self.in_progress)
        return [(self.forms[each], self.notice.extra_price(each)) for each in asked]

    def _asks_for(self, which: ExtraPrice) -> bool:
        if which is ExtraPrice.IN_LIEU and not (self.inputs.extra_price(which) or self.fractions):
            return False
        return self.inputs.uses(which)

    def _blank_forms(self) -> dict[str, NoticeForm]:
        notice, forms = self.notice, super()._blank_forms()
        forms |= {each: ReasonForm(**self._in(each)) for each in ("cancel", "correct", "reverse")}
        if self.in_progress and not self.fault:
            chosen = {"scenario": notice.scenario, "reason": notice.scenario_reason}
            forms |= {
                "condition": ConditionForm(**self._in("condition")),
                "ratio": RatioForm(**self._in("ratio")),
                "scenario": ScenarioForm(**self._in("scenario"), initial=chosen),
                "lots": LotsForm(**self._in("lots"), proposed=self._o_class_codes),
                "small_lots": SmallLotsForm(**self._in("small_lots"), lots=self._small_lots),
                "announce": AnnounceForm(**self._in("announce")),
                "submit": SubmitForm(**self._in("submit")),
            }
            for which in filter(self._asks_for, ExtraPrice):
                forms[which] = ExtraPriceForm(**self._in(which), which=which)
            if "codes" in self.checklist:
                forms["codes"] = CodesForm(**self._in("codes"), proposed=self._new_codes)
        elif notice.state == State.FINAL and self.fractions:
            forms["fractions"] = ExtraPriceForm(**self._in("fractions"), which=ExtraPrice.IN_LIEU)
        return forms
