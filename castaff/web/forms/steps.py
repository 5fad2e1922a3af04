"""The small forms of the notice and review pages."""

from decimal import Decimal
from typing import Any

from django import forms

from castaff.accounts.models import User
from castaff.market.fields import ParsedField
from castaff.market.models.contracts import validate_code
from castaff.market.models.policies import treatment_choices
from castaff.rules.contracts import SmallLot
from castaff.rules.numbers import show
from castaff.web.forms.base import NoticeForm, note_field, or_empty, text_field


class ConditionForm(NoticeForm):
    condition = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)
    met = forms.BooleanField(required=False)
    evidence = text_field("Evidence", 500, "Such as the announcement of the vote.")


class ScenarioForm(NoticeForm):
    scenario = forms.IntegerField(label="Scenario", error_messages={"required": "Choose one."})
    reason = note_field("Reason for the scenario", "The approver sees it.")


class CodesForm(NoticeForm):
    code_label = "New code for"

    def __init__(self, *args: Any, proposed: dict[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.proposed = proposed
        for parent, code in proposed.items():
            self.fields[f"code_{parent}"] = ParsedField(
                str.upper,
                label=f"{self.code_label} {parent}",
                required=False,
                validators=[validate_code],
            )
            self.initial[f"code_{parent}"] = code

    @property
    def code_fields(self) -> list[forms.BoundField]:
        return [self[f"code_{parent}"] for parent in self.proposed]

    @property
    def codes(self) -> dict[str, str]:
        typed = {parent: self.cleaned_data[f"code_{parent}"] for parent in self.proposed}
        return {parent: code for parent, code in typed.items() if code}


class LotsForm(CodesForm):
    code_label = "O-class of"
    treatment = forms.ChoiceField(
        label="Lot treatment", choices=treatment_choices, error_messages={"required": "Choose one."}
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["treatment"] = self.notice.lot_treatment


class SmallLotsForm(NoticeForm):
    def __init__(self, *args: Any, lots: dict[str, Decimal], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lots = lots
        for code, lot in lots.items():
            self.fields[f"small_{code}"] = forms.TypedChoiceField(
                label=f"{code}, with a lot of {show(lot)}",
                choices=or_empty([(each.value, each.label) for each in SmallLot]),
                coerce=SmallLot,
                error_messages={"required": "Choose one."},
            )
            self.initial[f"small_{code}"] = self.notice.small_lots.get(code)

    @property
    def choices(self) -> dict[str, SmallLot]:
        return {code: self.cleaned_data[f"small_{code}"] for code in self.lots}


class Ticks(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        """Which ticks count is for the service to say, under its lock."""
        return True


class AnnounceForm(NoticeForm):
    paragraph = note_field("Paragraph for members", "Optional. It is printed in the document.")


class SubmitForm(AnnounceForm):
    calculation = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)
    acknowledged = Ticks(label="Warnings", required=False)
    note = note_field("Note to the approver", "Optional. It is not printed.")


class ReasonForm(NoticeForm):
    reason = note_field("Reason")


class DismissForm(ReasonForm):
    revision = None  # type: ignore[assignment]
    facts = Ticks(required=False, widget=forms.MultipleHiddenInput)

    @property
    def ids(self) -> list[int]:
        return [
            int(each) for each in self.cleaned_data["facts"] if each.isdecimal() and not each[18:]
        ]


class SettleSourceForm(NoticeForm):
    accepted = Ticks(label="Differences", required=False)


class CommentForm(NoticeForm):
    revision = None  # type: ignore[assignment]
    text = note_field("Comment", rows=1)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # What is being typed survives the page's refresh at the end of a job.
        self.fields["text"].widget.attrs["hx-preserve"] = "true"


class AssignForm(NoticeForm):
    revision = None  # type: ignore[assignment]
    owner = forms.ModelChoiceField(
        User.at_the_desk(), label="Owner", required=False, empty_label="Nobody"
    )
