"""What all forms share: how they render, and how they call a service."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.market.fields import ParsedField, validate_day
from castaff.notices.lifecycle.transitions import require_revision
from castaff.notices.models import Notice
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Term
from castaff.rules.schema import positive_decimal, unsigned_money

EVENT_CHOICES = [(name, each.label) for name, each in EVENT_TYPES.items()]


class Renderer(TemplatesSetting):
    field_template_name = "forms/field.html"


class Form(forms.Form):
    # The server names each fault beside its field; a browser's own bubble would hide that.
    use_required_attribute = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": ""} | kwargs)

    def add_cell(
        self, name: str, label: str, field: forms.Field, value: object = None
    ) -> forms.BoundField:
        """A field in a table, where only a screen reader and the summary of errors name it."""
        field.label = field.widget.attrs["aria-label"] = label
        self.fields[name], self.initial[name] = field, value
        return self[name]

    def attempt(self, act: Callable[[dict[str, Any]], object]) -> bool:
        """Run `act` on the cleaned data. A refusal becomes an error, and what was typed stays."""
        if not self.is_valid():
            return False
        try:
            act(self.cleaned_data)
        except RefusedError as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, refusal.message)
            return False
        return True


class NoticeForm(Form):
    """A form on one notice, which knows the revision that its page was loaded with."""

    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def __init__(self, data: Any = None, *, notice: Notice, user: User, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.notice = notice
        self.user = user

    def clean(self) -> dict[str, Any]:
        # The service checks this under its lock. Checking here too tells the user even when
        # another field is wrong, because the page then comes back with the new revision.
        if (revision := self.cleaned_data.get("revision")) is not None:
            try:
                require_revision(self.notice, user=self.user, revision=revision)
            except RefusedError as refusal:
                self.add_error(None, refusal.message)
        return self.cleaned_data

    @property
    def signed(self) -> dict[str, Any]:
        """The arguments that every service takes."""
        return {"notice": self.notice, "user": self.user, "revision": self.cleaned_data["revision"]}


class DayField(forms.DateField):
    def __init__(self, label: str, *, required: bool = False, help_text: str = "") -> None:
        super().__init__(
            label=label,
            required=required,
            help_text=help_text,
            input_formats=["%Y-%m-%d"],
            widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
            validators=[validate_day],
        )


def text_field(label: str, limit: int, help_text: str = "") -> forms.CharField:
    return forms.CharField(label=label, max_length=limit, required=False, help_text=help_text)


def search_field(placeholder: str) -> forms.CharField:
    widget = forms.SearchInput({"placeholder": placeholder})
    return forms.CharField(label="Search", required=False, max_length=200, widget=widget)


def note_field(label: str, help_text: str = "", *, rows: int = 2) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    field = forms.CharField(
        label=label, max_length=4000, required=False, help_text=help_text, widget=widget
    )
    # A browser would cut pasted text at the limit without a word.
    field.widget.attrs.pop("maxlength")
    return field


def number_field(
    label: str,
    help_text: str = "",
    parse: Callable[[str], Any] = positive_decimal,
    *,
    required: bool = False,
) -> ParsedField:
    widget = forms.TextInput({"class": "number"})
    return ParsedField(parse, label=label, required=required, help_text=help_text, widget=widget)


def term_field(term: Term) -> forms.Field:
    common: dict[str, Any] = {"label": term.label, "help_text": term.hint, "required": False}
    match term.kind:
        case "amount":
            return number_field(term.label, term.hint, unsigned_money)
        case "number":
            return number_field(term.label, term.hint)
        case "choice":
            return forms.ChoiceField(choices=term.choices, **common)
        case _:
            return forms.CharField(max_length=200, **common)


def or_empty(choices: list[tuple[str, str]], label: str = "") -> list[tuple[str, str]]:
    return [("", label), *choices]
