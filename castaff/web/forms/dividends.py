"""Adding a dividend, and changing one."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Any

from django import forms

from castaff.errors import RefusedError
from castaff.market.book.reading import Book
from castaff.market.data.declarations import Declaration, with_unit
from castaff.market.fields import ParsedField
from castaff.market.models import Dividend, Share
from castaff.market.models.dividends import kind_choices
from castaff.notices.preparing.dividend_edits import require_revision
from castaff.readers.companies import same_company
from castaff.rules.dividends import DividendKind
from castaff.rules.isin import to_isin
from castaff.rules.money import Money
from castaff.rules.numbers import EXACT
from castaff.rules.schema import positive_money
from castaff.web.forms.base import DayField, Form, note_field, number_field, text_field

BLANK_PARTS = 2


class DividendForm(Form):
    ex_date = DayField("Ex-date", required=True)
    amount = number_field(
        "Gross amount",
        "As declared, in any currency, before any ratio.",
        positive_money,
        required=True,
    )
    converted = number_field(
        "Issuer's converted amount", "If it is declared in another currency.", positive_money
    )
    kind = forms.ChoiceField(label="Kind", choices=kind_choices, required=False)
    status = forms.ChoiceField(
        label="Status", choices=[("declared", "Declared"), ("forecast", "Forecast")], required=False
    )
    source = text_field("Source", 300, "Such as the company's announcement.")

    def declaration(self, share: Share) -> Declaration:
        data = self.cleaned_data
        return Declaration(
            share=share,
            ex_date=data["ex_date"],
            amount=with_unit(share, data["amount"]),
            kind=DividendKind(data["kind"] or DividendKind.ORDINARY),
            forecast=data["status"] == "forecast",
            converted=data["converted"] and with_unit(share, data["converted"], "converted"),
            source=data["source"],
        )


class ShareDividendForm(DividendForm):
    """For one of several shares."""

    share = forms.ModelChoiceField(Share.objects.none(), label="Share", empty_label=None)
    field_order = ["share"]

    def offer(self, share_ids: Iterable[int]) -> None:
        self.fields["share"].queryset = Share.objects.filter(pk__in=share_ids)  # type: ignore[attr-defined]


class OfferedDividendForm(DividendForm):
    """For a source with no ISIN, the share is picked from those that are listed."""

    isin = ParsedField(to_isin, label="ISIN")
    field_order = ["isin"]

    def __init__(self, data: Any, *, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        if not initial.get("isin"):
            book, ids = Book(), list(Share.objects.values_list("pk", flat=True))
            book.load_shares(ids)
            shares = sorted(map(book.identity, ids), key=lambda each: each.name.casefold())
            choices = [("", "Choose a share"), *((each.isin, str(each)) for each in shares)]
            self.fields["isin"].widget = forms.Select(choices=choices)
            self.fields["isin"].label = "Share"
            named = [
                each.isin for each in shares if same_company(each.name, initial.get("company"))
            ]
            self.initial["isin"] = named[0] if len(named) == 1 else ""

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "isin" in data:
            data["share"] = Book().share_with(data["isin"])
            if data["share"] is None:
                self.add_error("isin", "castaff has no contract on this share.")
        return data


class DividendActForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    reason = note_field("Reason", rows=1)

    def __init__(self, data: Any, *, dividend: Dividend, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.dividend = dividend

    def clean(self) -> dict[str, Any]:
        # Any other fault would bring the page back with the new revision and the old figures.
        if (revision := self.cleaned_data.get("revision")) is not None:
            try:
                require_revision(self.dividend, revision)
            except RefusedError as refusal:
                self.add_error(None, refusal.message)
        return self.cleaned_data


class AmendForm(DividendForm, DividendActForm):
    def __init__(self, data: Any, *, dividend: Dividend) -> None:
        stated = dividend.in_parts and dividend.parts
        initial = {
            name: getattr(dividend, name) for name in ("ex_date", "kind", "status", "source")
        }
        initial |= {"amount": dividend.money, "converted": dividend.converted}
        super().__init__(data, dividend=dividend, initial=initial)
        self.parts = []
        for n, (label, amount) in enumerate(
            [*(stated or ()), *[("", None)] * BLANK_PARTS], start=1
        ):
            row = {
                f"part{n}-label": text_field(f"Name of part {n}", 200),
                f"part{n}-amount": number_field(f"Part {n}"),
            }
            for (name, field), value in zip(row.items(), (label, amount), strict=True):
                field.widget.attrs["aria-label"] = field.label
                self.fields[name], self.initial[name] = field, value
            self.parts.append([self[name] for name in row])

    def declaration(self, share: Share) -> Declaration:
        data, amount = self.cleaned_data, self.cleaned_data["amount"]
        # A bare figure is in the unit that the field showed.
        data["amount"] = amount = Money(amount.value, amount.currency or self.dividend.currency)
        parts = [(data[a.name], data[b.name]) for a, b in self.parts if data[b.name]]
        total = reduce(EXACT.add, (each for _, each in parts), Decimal(0))
        if parts and total != amount.value:
            raise RefusedError(
                f"The parts add up to {Money(total, amount.currency)}.", field="amount"
            )
        named = (
            Declaration.of(self.dividend).parts
            if amount == self.dividend.money and not self.dividend.in_parts
            else ()
        )
        return replace(super().declaration(share), parts=parts or named)
