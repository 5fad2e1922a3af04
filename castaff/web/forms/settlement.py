"""Submitting an expiry day's EDSPs."""

from typing import Any

from django import forms

from castaff.notices.approval.settling import Choice
from castaff.web.forms.base import Form, note_field
from castaff.web.forms.steps import Ticks


class SettlementForm(Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)
    acknowledged = Ticks(label="Warnings", required=False)
    hold_back = forms.BooleanField(
        label="Leave each series with an unticked warning for a later notice", required=False
    )
    reason = note_field("Reason for the correction", "The document states it.")
    paragraph = note_field("Paragraph for members", "Optional. It is printed in the document.")
    note = note_field("Note to the approver", "Optional. It is not printed.")

    def __init__(self, data: Any, *, correcting: bool) -> None:
        self.correcting = correcting
        is_ours = data and ("correcting" in data) == correcting
        super().__init__(
            data if is_ours else None, auto_id="correct_%s" if correcting else "submit_%s"
        )

    @property
    def choice(self) -> Choice:
        return Choice(**self.cleaned_data, correcting=self.correcting)
