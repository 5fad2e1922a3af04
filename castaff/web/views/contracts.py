"""Contracts as of any date, their history, and the EDSP of each maturity."""

from collections.abc import Callable
from datetime import date
from functools import partial

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from castaff.accounts.models import Role
from castaff.market.book import catalogue, codes, history
from castaff.market.book.reading import Book
from castaff.market.data.settlement import closed_out_by, settlement
from castaff.market.models import Contract
from castaff.notices.preparing import share_data
from castaff.rules.contracts import Kind
from castaff.rules.errors import InputError
from castaff.rules.expiries import nominal_day
from castaff.web.downloads import table_download
from castaff.web.forms.contract_filter import AsOfForm, ContractFilter
from castaff.web.forms.share_data import DividendForm, PriceForm
from castaff.web.request import Request

PAGE_SIZE = 30


def contract_or_404(code: str, day: date, pk: int | None = None) -> Contract:
    """By its id, or else the one that has the code on a day."""
    if pk is not None:
        return get_object_or_404(Contract, pk=pk)
    if (contract := codes.named(code, day)) is None:
        raise Http404
    return contract


@require_safe
def index(request: Request) -> HttpResponse:
    form = ContractFilter(request.GET)
    day = form.day
    contracts = catalogue.search(form.cleaned_data.get("q", ""))
    if form.cleaned_data.get("show"):
        odd = [each.contract.pk for each in catalogue.non_standard(contracts, day)]
        contracts = contracts.filter(pk__in=odd)
    page = Paginator(contracts.values_list("pk", flat=True), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    profiles = catalogue.profiles(Contract.objects.filter(pk__in=list(page)), day)
    context = {"filter": form, "day": day, "page": page, "profiles": profiles}
    return render(request, "contracts/index.html", context)


@require_safe
def non_standard(request: Request, extension: str) -> HttpResponseBase:
    form = AsOfForm(request.GET)
    if not form.is_valid():
        raise Http404
    odd = catalogue.non_standard(Contract.objects.all(), form.day)
    rows = (row for each in odd for row in each.rows())
    return table_download(f"non-standard-lots-{form.day}", extension, catalogue.HEADING, rows)


@require_safe
def detail(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    form = AsOfForm(request.GET)
    contract = contract_or_404(code, form.day, pk)
    (profile,) = catalogue.profiles(Contract.objects.filter(pk=contract.pk), form.day)
    context = {
        "contract": contract,
        "profile": profile,
        "filter": form,
        "history": history.of_contract(contract),
        "o_classes": contract.o_classes.all(),
        "expiries": contract.series.values("expiry").annotate(count=Count("*")).order_by("expiry"),
    }
    return render(request, "contracts/detail.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def edsp(request: Request, code: str, expiry: str) -> HttpResponse:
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
