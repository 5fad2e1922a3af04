"""The forms beside an EDSP."""

from django import forms

from castaff.market.models import Listing, Share
from castaff.rules.schema import positive_money
from castaff.web.forms.base import DayField, Form, number_field


class DividendForm(Form):
    share = forms.ModelChoiceField(Share.objects.none(), label="Share", empty_label=None)
    ex_date = DayField("Ex-date", required=True)
    amount = number_field(
        "Gross amount", "As declared, before any ratio.", positive_money, required=True
    )
    special = forms.BooleanField(label="A special dividend", required=False)

    def offer(self, listings: list[Listing]) -> None:
        choices = Share.objects.filter(pk__in=[each.share_id for each in listings])
        self.fields["share"].queryset = choices  # type: ignore[attr-defined]


class PriceForm(Form):
    listing = forms.ModelChoiceField(Listing.objects.none(), label="Share", empty_label=None)
    price = number_field("Price", "In the share's quote unit.", required=True)

    def offer(self, listings: list[Listing]) -> None:
        choices = Listing.objects.filter(pk__in=[each.pk for each in listings])
        self.fields["listing"].queryset = choices  # type: ignore[attr-defined]
