from datetime import date

from django import forms
from django.utils import timezone

from castaff.web.forms.base import DayField, Form, search_field


class AsOfForm(Form):
    as_of = DayField("As of")

    @property
    def day(self) -> date:
        self.is_valid()
        return self.cleaned_data.get("as_of") or timezone.localdate()


class ContractFilter(AsOfForm):
    q = search_field("Code, company or ISIN")
    show = forms.ChoiceField(
        label="Show",
        required=False,
        choices=[("", "All contracts"), ("non_standard", "Non-standard lots")],
    )
    field_order = ("q", "show", "as_of")
