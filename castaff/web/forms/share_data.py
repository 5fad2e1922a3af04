"""The forms beside an EDSP."""

from django import forms

from castaff.market.models import Share
from castaff.rules.schema import positive_money
from castaff.web.forms.base import DayField, Form, number_field


class ShareForm(Form):
    share = forms.ModelChoiceField(Share.objects.none(), label="Share", empty_label=None)

    def offer(self, shares: list[Share]) -> None:
        choices = Share.objects.filter(pk__in=[share.pk for share in shares])
        self.fields["share"].queryset = choices  # type: ignore[attr-defined]


class DividendForm(ShareForm):
    ex_date = DayField("Ex-date", required=True)
    amount = number_field(
        "Gross amount", "As declared, before any ratio.", positive_money, required=True
    )
    special = forms.BooleanField(label="A special dividend", required=False)


class CloseForm(ShareForm):
    price = number_field("Official close", "In the share's quote unit.", required=True)
