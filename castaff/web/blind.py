"""Keeping a notice's figures from an approver who has yet to type them."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import URLPattern

from castaff.notices.approval import reentry
from castaff.notices.models import Notice, State
from castaff.web.request import Request

View = Callable[..., HttpResponseBase]


def after_reentry(*routes: URLPattern) -> list[URLPattern]:
    """These routes of the notice `pk`, which lead such an approver to the review instead."""
    return [URLPattern(e.pattern, _guarded(e.callback), e.default_args, e.name) for e in routes]


def _guarded(view: View) -> View:
    @wraps(view)
    def guarded(request: Request, pk: int, **more: Any) -> HttpResponseBase:
        if request.method != "POST":
            return _detour(request, pk) or view(request, pk, **more)
        # A comment must not be lost, so only a page that would answer a post is withheld.
        response = view(request, pk, **more)
        if isinstance(response, HttpResponseRedirect):
            return response
        return _detour(request, pk) or response

    return guarded


def _detour(request: Request, pk: int) -> HttpResponseBase | None:
    waiting = Notice.objects.filter(pk=pk, state=State.IN_REVIEW)
    notice = waiting.first() if request.user.can_approve else None
    return redirect("review", pk) if notice and reentry.due_from(request.user, notice) else None
