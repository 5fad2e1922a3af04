"""The EDSP of one maturity, with a form for what it still lacks."""

from collections.abc import Callable
from datetime import date
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.market.data.settlement import closed_out_by, settlement
from castaff.market.models import Contract
from castaff.notices.preparing import share_data
from castaff.rules.contracts import Kind
from castaff.rules.errors import InputError
from castaff.rules.expiries import nominal_day
from castaff.web.forms.share_data import DividendForm, PriceForm
from castaff.web.request import Request


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: Request, code: str, expiry: str) -> HttpResponse:
    futures = Contract.objects.exclude(kind=Kind.OPTION).filter(code=code, series__expiry=expiry)
    book, holders = Book(), list(futures)
    if not holders or (contract := codes.nearest(book, holders, nominal_day(expiry))) is None:
        raise Http404
    if codes.span(book, contract) is None:
        why = codes.why_unlisted(book, contract, date.max)
        messages.info(request, f"{why}, so it has no EDSP.")
        return redirect(contract)
    try:
        settled = settlement(contract, expiry)
    except InputError as error:
        messages.error(request, f"No EDSP can be computed: a figure {error.cause}.")
        return redirect(contract)
    if closed := closed_out_by(contract, expiry):
        messages.info(request, f"{contract} has no EDSP: {closed} closed it out.")
        return redirect("notice", closed.notice_id)
    on_dividends = contract.kind == Kind.DIVIDEND_FUTURE
    form = DividendForm(request.POST or None) if on_dividends else PriceForm(request.POST or None)
    form.offer(settled.listings)
    if request.method == "POST":
        request.user.require(Role.PREPARER)
        save: Callable[..., None] = share_data.declare_dividend
        if not on_dividends:
            save = partial(
                share_data.enter_price, day=settled.last_trading_day, basis=settled.basis
            )
        if form.attempt(lambda data: save(user=request.user, **data)):
            messages.success(request, "Saved.")
            return redirect("edsp", code, expiry)
    context = {
        "contract": contract,
        "expiry": expiry,
        "period": settled.period,
        "settlement": settled,
        "form": form,
        "forms": [form],
    }
    return render(request, "contracts/edsp.html", context)
