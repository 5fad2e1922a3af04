"""The notice page's forms. Each calls one service, and shows its refusal on the same page."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from castaff.accounts.models import STAFF, Role
from castaff.errors import RefusedError
from castaff.notices.approval import retracting, review
from castaff.notices.desk import teamwork
from castaff.notices.inputs import previews
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import ExtraPrice, Notice, RatioSource
from castaff.notices.preparing import calculating, decisions, extra_prices, pricing
from castaff.rules.policy import LotTreatment
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.extra_price import ExtraPriceForm
from castaff.web.forms.ratio import RatioForm
from castaff.web.forms.steps import (
    AnnounceForm,
    AssignForm,
    CodesForm,
    CommentForm,
    ConditionForm,
    DismissForm,
    LotsForm,
    ReasonForm,
    ScenarioForm,
    SmallLotsForm,
    SubmitForm,
)
from castaff.web.request import Request
from castaff.web.views.notice import render_notice

F = TypeVar("F", bound=NoticeForm)
View = Callable[[Request, int], HttpResponse]


def action(
    section: str,
    make_form: Callable[..., F],
    *,
    done: str = "",
    roles: Sequence[Role] = (Role.PREPARER,),
    show: Callable[[Request, int, dict[str, NoticeForm]], HttpResponse] = render_notice,
    then: Callable[[Request, Notice], HttpResponse] = lambda request, notice: redirect(notice),
) -> Callable[[Callable[[F, dict[str, Any]], object]], View]:
    """Make a view of a function that takes a valid form and its cleaned data."""

    def decorate(act: Callable[[F, dict[str, Any]], object]) -> View:
        @wraps(act)
        def view(request: Request, pk: int) -> HttpResponse:
            request.user.require(*roles)
            notice = get_object_or_404(Notice, pk=pk)
            if request.method != "POST":
                return redirect(notice)
            try:
                form = make_form(
                    request.POST, notice=notice, user=request.user, auto_id=f"{section}_%s"
                )
            except RefusedError as refusal:
                messages.error(request, refusal.message)
                return redirect(notice)
            if not form.attempt(lambda data: act(form, data)):
                return show(request, pk, {section: form})
            if done:
                messages.success(request, done)
            return then(request, notice)

        return view

    return decorate


@action("condition", ConditionForm, done="Condition saved.")
def mark_condition(form: ConditionForm, data: dict[str, Any]) -> None:
    decisions.mark_condition(
        **form.signed, condition_id=data["condition"], met=data["met"], evidence=data["evidence"]
    )


@action("ratio", RatioForm)
def confirm_ratio(form: RatioForm, data: dict[str, Any]) -> None:
    decisions.confirm_ratio(
        **form.signed,
        figures=form.figures,
        source=RatioSource(data["source"] or RatioSource.COMPUTED),
        entered=data["entered"],
        reason=data["reason"],
    )


@action("scenario", ScenarioForm, done="Scenario chosen.")
def choose_scenario(form: ScenarioForm, data: dict[str, Any]) -> None:
    decisions.choose_scenario(**form.signed, number=data["scenario"], reason=data["reason"])


def _lots_form(*args: Any, notice: Notice, **kwargs: Any) -> LotsForm:
    return LotsForm(*args, notice=notice, proposed=Inputs(notice).o_class_codes, **kwargs)


@action("lots", _lots_form, done="Lot treatment saved.")
def choose_lots(form: LotsForm, data: dict[str, Any]) -> None:
    treatment = LotTreatment(data["treatment"])
    decisions.choose_lots(**form.signed, treatment=treatment, o_class_codes=form.codes)


def _codes_form(*args: Any, notice: Notice, **kwargs: Any) -> CodesForm:
    return CodesForm(*args, notice=notice, proposed=previews.new_codes(Inputs(notice)), **kwargs)


@action("codes", _codes_form, done="Codes saved.")
def choose_codes(form: CodesForm, data: dict[str, Any]) -> None:
    decisions.choose_codes(**form.signed, codes=form.codes)


def enter_extra_price(which: ExtraPrice) -> View:
    @action(which.value, partial(ExtraPriceForm, which=which), done=f"{which.label} saved.")
    def enter(form: ExtraPriceForm, data: dict[str, Any]) -> None:
        extra_prices.enter_extra_price(
            **form.signed, which=which, price=data["price"], source=data["source"]
        )

    return enter


@action("fractions", partial(ExtraPriceForm, which=ExtraPrice.IN_LIEU))
def fix_fractions(form: ExtraPriceForm, data: dict[str, Any]) -> None:
    extra_prices.fix_fractions(**form.signed, price=data["price"], source=data["source"])


def _small_lots_form(*args: Any, notice: Notice, **kwargs: Any) -> SmallLotsForm:
    return SmallLotsForm(*args, notice=notice, lots=Inputs(notice).small_lots, **kwargs)


@action("small_lots", _small_lots_form, done="Choice saved.")
def choose_small_lots(form: SmallLotsForm, data: dict[str, Any]) -> None:
    decisions.choose_small_lots(**form.signed, choices=form.choices)


@action("parent_prices", NoticeForm, done="The O-classes take their parents' prices.")
def take_parent_prices(form: NoticeForm, data: dict[str, Any]) -> None:
    pricing.take_parent_prices(**form.signed)


@action("calculate", NoticeForm)
def calculate(form: NoticeForm, data: dict[str, Any]) -> None:
    calculating.request_calculation(**form.signed)


@action("submit", SubmitForm, done="Submitted for approval.")
def submit(form: SubmitForm, data: dict[str, Any]) -> None:
    review.submit(
        **form.signed,
        calculation_id=data["calculation"],
        acknowledged=data["acknowledged"],
        note=data["note"],
        paragraph=data["paragraph"],
    )


@action("announce", AnnounceForm, done="Submitted for approval.")
def announce(form: AnnounceForm, data: dict[str, Any]) -> None:
    review.submit_announcement(**form.signed, paragraph=data["paragraph"])


@action("withdraw", NoticeForm, done="Withdrawn from review.")
def withdraw(form: NoticeForm, data: dict[str, Any]) -> None:
    review.withdraw(**form.signed)


@action("cancel", ReasonForm)
def cancel(form: ReasonForm, data: dict[str, Any]) -> None:
    retracting.cancel(**form.signed, reason=data["reason"])


@action("correct", ReasonForm)
def correct(form: ReasonForm, data: dict[str, Any]) -> None:
    retracting.start_correction(**form.signed, reason=data["reason"])


@action("abandon", NoticeForm, done="The notice is as it was issued.")
def abandon(form: NoticeForm, data: dict[str, Any]) -> None:
    retracting.abandon_correction(**form.signed)


@action("reverse", ReasonForm)
def reverse(form: ReasonForm, data: dict[str, Any]) -> None:
    retracting.request_reversal(**form.signed, reason=data["reason"])


@action("dismiss", DismissForm, done="Dismissed. The notice stands as it was issued.")
def dismiss(form: DismissForm, data: dict[str, Any]) -> None:
    retracting.let_stand(form.notice, user=form.user, ids=form.ids, reason=data["reason"])


@action("comment", CommentForm, roles=STAFF, done="Comment added.")
def comment(form: CommentForm, data: dict[str, Any]) -> None:
    teamwork.comment(form.notice, user=form.user, text=data["text"])


@action("assign", AssignForm, roles=STAFF, done="Owner saved.")
def assign(form: AssignForm, data: dict[str, Any]) -> None:
    teamwork.assign(form.notice, user=form.user, owner=data["owner"])


@action("retry", NoticeForm, roles=STAFF)
def retry_issue(form: NoticeForm, data: dict[str, Any]) -> None:
    review.retry_issue(**form.signed)
