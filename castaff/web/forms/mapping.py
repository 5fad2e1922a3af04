"""The mapping step: which heading is which column, what words mean, and how values are written."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms

from castaff.imports.models import Upload
from castaff.imports.previewing import Trial
from castaff.market.fields import market_choices
from castaff.readers.grids.cells import HEADING_ROWS
from castaff.readers.tables import KINDS, Column, Options
from castaff.readers.tables.conventions import CODE_PAGES, LABELS
from castaff.readers.tables.options import CHOICES, KEEP, SKIP
from castaff.readers.tables.sieve import MARKS, MEANINGS
from castaff.web.forms.base import Form, or_empty, text_field
from castaff.web.forms.imports import KIND_CHOICES

_AS_SHOWN = "As the file shows"
_SETTINGS = {
    "dates": ("Dates", None, [(each, LABELS[each]) for each in CHOICES["dates"]]),
    "decimal": ("Decimals", None, [(each, LABELS[each]) for each in CHOICES["decimal"]]),
    "rates": ("Unit of the rates", "percent", [("percent", "Percent"), ("fraction", "Fractions")]),
    "expiries": (
        "A month's first or last day",
        "expiry",
        [("days", "A day"), ("months", "The month")],
    ),
    "repeats": ("Rows for one dividend", "part", [("parts", "Add up"), ("once", "Count once")]),
    "zone": ("Times in UTC fall on the day of", None, market_choices()),
}


@dataclass(frozen=True)
class ColumnRow:
    column: Column
    heading: forms.BoundField
    value: forms.BoundField


class MappingForm(Form):
    kind = forms.ChoiceField(label="Table", choices=KIND_CHOICES)
    heading_row = forms.IntegerField(
        label="Row of the headings",
        required=False,
        min_value=0,
        max_value=HEADING_ROWS,
        help_text="0 if there are none.",
    )
    skip_unknown = forms.BooleanField(
        label="Pass over rows of shares and contracts that are not listed", required=False
    )

    def __init__(self, data: Any, *, upload: Upload, trial: Trial) -> None:
        options = trial.options
        super().__init__(data, initial=options.to_json() | {"kind": upload.kind})
        self.trial, self.table = trial, KINDS[upload.kind]
        self.fields["heading_row"].widget.attrs["placeholder"] = trial.header.number
        self._headings = [(text, text) for text in trial.header.texts if text]
        self.columns = [self._column_row(each) for each in self.table.assignable.values()]
        asked = {
            f"{heading}:{word}": "" for heading, word in upload.report.get("unknown_words", ())
        }
        self.words = [
            self._word_row(n, *each)
            for n, each in enumerate([*(asked | dict(options.words)).items(), ("", "")])
        ]
        self.settings = [self["kind"], *self._settings(), self["heading_row"]]

    def _column_row(self, column: Column) -> ColumnRow:
        name, options = column.name, self.trial.options
        choice = forms.ChoiceField(
            choices=or_empty(self._headings, "Not in the file"), required=False
        )
        value = text_field("", 200)
        if name not in options.values and name in self.trial.header.fixed:
            value.widget.attrs["placeholder"] = self.trial.header.fixed[name]
        given = options.values.get(name) or (str(options.day or "") if name == "date" else "")
        return ColumnRow(
            column,
            self.add_cell(
                f"column-{name}", f"Heading of {name}", choice, self.trial.assigned.get(name, "")
            ),
            self.add_cell(f"value-{name}", f"Fixed value of {name}", value, given),
        )

    def _word_row(self, number: int, key: str, meaning: str) -> list[forms.BoundField]:
        fitting = (
            text for text, _ in self._headings if key.casefold().startswith(f"{text.casefold()}:")
        )
        heading = max(fitting, key=len, default="")
        word, called = key[len(heading) + 1 :] if heading else "", f"word {number + 1}"
        headings = forms.ChoiceField(choices=or_empty(self._headings), required=False)
        return [
            self.add_cell(f"word{number}-heading", f"Heading of {called}", headings, heading),
            self.add_cell(f"word{number}-word", called.capitalize(), text_field("", 300), word),
            self.add_cell(
                f"word{number}-meaning",
                f"Meaning of {word or called}",
                self._meaning(heading, meaning),
                meaning if heading else "",
            ),
        ]

    def _meaning(self, heading: str, current: str) -> forms.Field:
        """A choice, where the column knows only a few."""
        used = next((e.column for e in self.trial.header.headings if e.text == heading), None)
        if not heading or (used and not used.field.meanings and used.name != "part"):
            field = text_field("", 200)
            field.widget.attrs["placeholder"] = f"{SKIP}, or a value"
            return field
        own = used.field.meanings if used else ()
        marks = MARKS if self.table.name == "dividends" and not own else ()
        offered = dict.fromkeys(filter(None, [*own, *marks, SKIP, KEEP, current]))
        choices = [
            (each, (each if each in own else MEANINGS.get(each, each)).capitalize())
            for each in offered
        ]
        return forms.ChoiceField(choices=or_empty(choices), required=False)

    def _settings(self) -> list[forms.BoundField]:
        offered = {
            n: (label, c)
            for n, (label, needs, c) in _SETTINGS.items()
            if needs in (None, *self.table.assignable)
        }
        sheets, chosen = self.trial.excerpt.sheets, self.trial.options
        if sheets[1:]:
            offered["sheet"] = "Sheet", [(each, each) for each in sheets]
        elif not sheets:
            pages = {chosen.encoding: chosen.encoding} if chosen.encoding else {}
            offered["encoding"] = "Code page", list((pages | dict(CODE_PAGES)).items())
        for name, (label, choices) in offered.items():
            shown = [(value, text[0].upper() + text[1:]) for value, text in choices]
            self.fields[name] = forms.ChoiceField(
                label=label, choices=or_empty(shown, _AS_SHOWN), required=False
            )
        return [self[name] for name in offered]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for heading, _, meaning in self.words:
            if data.get(meaning.name) and not data.get(heading.name):
                self.add_error(heading.name, "Choose the heading under which this word stands.")
        return data

    @property
    def options(self) -> Options:
        """Of a form that is valid."""
        data, stored = self.cleaned_data, self.trial.options
        if not self.has_changed():
            return stored
        names = (each.name for each in self.settings if each.name != "kind")
        settings: dict[str, Any] = {n: None if data[n] == "" else data[n] for n in names}
        options = replace(stored, skip_unknown=data["skip_unknown"], **settings)
        # These change what the headings are, or which columns there can be.
        if {"kind", "sheet", "heading_row"}.intersection(self.changed_data):
            return replace(
                options,
                columns={},
                words={},
                values={} if "kind" in self.changed_data else stored.values,
            )
        return replace(
            options,
            day=None,
            columns=self._columns(),
            values={e.column.name: data[e.value.name] for e in self.columns if data[e.value.name]},
            words={
                f"{data[h.name]}:{data[w.name]}": data[m.name]
                for h, w, m in self.words
                if data[m.name]
            },
        )

    def _columns(self) -> dict[str, str]:
        """Only what the proposal does not come to, so that a rival is still asked about."""
        wanted = {each.column.name: self.cleaned_data[each.heading.name] for each in self.columns}
        said = {name: wanted[name] for name in self.trial.options.columns if name in wanted}
        while True:
            assigned = self.trial.with_columns(said).assigned
            more = {
                n: text
                for n, text in wanted.items()
                if n not in said and assigned.get(n, "") != text
            }
            if not more:
                return said
            said |= more
