"""The EDSP of one maturity, with a form for what it still lacks."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.market.data.expiring import dated
from castaff.market.data.settlement import Settlement
from castaff.market.models import Contract
from castaff.notices.checks.edsp_standing import EdspStanding, standings
from castaff.notices.preparing import share_data
from castaff.rules.contracts import Kind
from castaff.rules.expiries import nominal_day
from castaff.web.forms.dividends import ShareDividendForm
from castaff.web.forms.share_data import ExchangeRateForm, PriceForm
from castaff.web.request import Request
from castaff.web.views.dividends import add_from


def standing_or_404(code: str, expiry: str) -> EdspStanding:
    futures = Contract.objects.exclude(kind=Kind.OPTION).filter(code=code, series__expiry=expiry)
    book, holders = Book(), list(futures)
    if not holders or (contract := codes.nearest(book, holders, nominal_day(expiry))) is None:
        raise Http404
    series = dated(book, contract.series.get(expiry=expiry).pk, contract, expiry)
    return standings(book, [series])[0]


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: Request, code: str, expiry: str) -> HttpResponse:
    standing = standing_or_404(code, expiry)
    found, contract = standing.found, standing.series.contract
    if standing.ended and not standing.issued:
        messages.info(request, f"{standing.ended}, so {standing.series} has no EDSP.")
        return redirect(contract)
    forms = _forms(request, found)
    if request.method == "POST":
        request.user.require(Role.PREPARER)
        if response := _save(request, found, forms):
            return response
    context = {
        "contract": contract,
        "standing": standing,
        "dividends": sorted(
            {*found.dividends, *standing.questions}, key=lambda e: (e.ex_date, e.pk)
        ),
        "form": forms[0],
        "rate_form": forms[1],
        "forms": forms,
    }
    return render(request, "contracts/edsp.html", context)


def _forms(
    request: Request, found: Settlement
) -> tuple[ShareDividendForm | PriceForm, ExchangeRateForm]:
    is_rate, posted = "needed" in request.POST, request.POST or None
    rates = ExchangeRateForm(posted if is_rate else None)
    rates.offer(found.lacking_rates)
    if found.period:
        dividends = ShareDividendForm(None if is_rate else posted)
        dividends.offer(found.share_ids)
        return dividends, rates
    prices = PriceForm(
        None if is_rate else posted, initial={"listing": next(iter(found.lacking_prices), None)}
    )
    prices.offer(found.listings)
    return prices, rates


def _save(
    request: Request,
    found: Settlement,
    forms: tuple[ShareDividendForm | PriceForm, ExchangeRateForm],
) -> HttpResponse | None:
    (form, rates), user = forms, request.user

    def save(data: dict[str, Any]) -> None:
        if rates.is_bound:
            (pair, day), share = rates.chosen, found.listings[0].share
            share_data.enter_exchange_rate(share, user=user, pair=pair, day=day, rate=data["rate"])
        else:
            day = found.series.last_trading_day
            share_data.enter_price(**data, user=user, day=day, basis=found.basis)

    if isinstance(form, ShareDividendForm) and form.is_bound:
        return add_from(request, form, back=request.path)
    if not (rates if rates.is_bound else form).attempt(save):
        return None
    messages.success(request, "Saved.")
    return redirect(request.path)
