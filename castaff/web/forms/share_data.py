"""The forms beside an EDSP."""

from datetime import date

from django import forms

from castaff.documents.days_and_places import day
from castaff.market.models import Listing
from castaff.web.forms.base import Form, number_field


class PriceForm(Form):
    listing = forms.ModelChoiceField(Listing.objects.none(), label="Share", empty_label=None)
    price = number_field("Price", "In the share's quote unit.", required=True)

    def offer(self, listings: list[Listing]) -> None:
        choices = Listing.objects.filter(pk__in=[each.pk for each in listings])
        self.fields["listing"].queryset = choices  # type: ignore[attr-defined]


class ExchangeRateForm(Form):
    needed = forms.ChoiceField(label="Rate and day")
    rate = number_field(
        "Rate", "How many of the second currency one of the first buys.", required=True
    )

    def offer(self, lacking: list[tuple[str, date]]) -> None:
        self._lacking = {f"{pair} {on}": (pair, on) for pair, on in lacking}
        choices = [(key, f"{pair} on {day(on)}") for key, (pair, on) in self._lacking.items()]
        self.fields["needed"].choices = choices  # type: ignore[attr-defined]

    @property
    def chosen(self) -> tuple[str, date]:
        return self._lacking[self.cleaned_data["needed"]]
