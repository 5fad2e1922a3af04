from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from castaff.notices.intake.receiving import PASTED
from castaff.readers.limits import CONTAINER_BYTES
from castaff.web.forms.base import Form


def named_files(text: str, uploads: Iterable[UploadedFile]) -> Iterator[tuple[str, bytes]]:
    """One in memory at a time. A byte over the limit is enough for the reader to refuse it."""
    if text.strip():
        yield PASTED, text.encode()
    for each in uploads:
        yield str(each.name), each.read(CONTAINER_BYTES + 1)


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class SourceForm(Form):
    text = forms.CharField(
        label="Paste the notice",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 12}),
    )
    uploads = forms.Field(
        label="Or drop files here",
        required=False,
        widget=_SeveralFiles,
        help_text=(
            "PDF, Word, text, Markdown, HTML, MT564 or seev.031, also in a saved mail (.eml) or a "
            "ZIP. Several at once are fine."
        ),
    )
    always_draft = forms.BooleanField(
        label="Make a draft even of an ordinary dividend", required=False
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and not data["text"].strip() and not data["uploads"]:
            self.add_error("text", "Paste a notice, or choose a file.")
        return data
