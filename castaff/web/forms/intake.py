from typing import Any

from django import forms

from castaff.web.forms.base import Form


class SourceForm(Form):
    text = forms.CharField(
        label="Paste the notice", required=False, strip=False, widget=forms.Textarea({"rows": 12})
    )
    file = forms.FileField(label="Or choose a file", required=False, help_text="Text or Markdown.")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["text"].strip()) == bool(data["file"]):
            self.add_error("text", "Paste a notice or choose a file: one of the two.")
        return data
