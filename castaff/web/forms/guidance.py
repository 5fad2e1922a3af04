"""What stands under a field of the terms form: how its value is known, and what could fill it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.utils.text import Truncator

from castaff.documents.days_and_places import city, day
from castaff.notices.checks.against_sources import same_value
from castaff.notices.inputs.passages import Offer, offers_in
from castaff.notices.models import Source
from castaff.web.forms import proposals
from castaff.web.forms.base import DayField
from castaff.web.forms.terms import TermsForms

MOST_OFFERS = 4

_KINDS = {
    **dict.fromkeys(("isin", "new_isin", "other_isin"), "isin"),
    **dict.fromkeys(("company", "other_company", "new_name"), "name"),
    **dict.fromkeys(("currency", "other_currency"), "unit"),
    **dict.fromkeys(("stated_ratio", "package_weight", "standard_lot", "lot", "tick"), "number"),
    "code": "code",
}
# Most notices leave these empty, so offers without evidence wait until the field has the focus.
_SELDOM_FILLED = {
    *("new_isin", "other_currency", "stated_ratio"),
    *("suspended_on", "orders_from", "issue_date"),
}
_NEVER_READ = {"policy", "kind"}


@dataclass(frozen=True)
class Basis:
    way: str = ""
    """`pointed`, `book`, `read` or `typed`."""
    text: str = ""


@dataclass(frozen=True)
class Choice:
    number: int
    """Its place among the source's offers."""
    text: str
    has_evidence: bool


@dataclass(frozen=True)
class Guide:
    basis: Basis
    choices: list[Choice]
    waits_for_focus: bool


class Guidance:
    def __init__(self, terms: TermsForms, sources: list[Source]) -> None:
        """`sources` come oldest first, and the last is the one on the page."""
        self.terms = terms
        self.sources = {each.pk: each for each in sources}
        self.offers = list(offers_in(sources[-1].reading)) if sources else []
        self.read = [(each, _by_key(proposals.as_read(each.reading))) for each in sources[::-1]]
        origins = sources[-1].reading.origins if sources else {}
        keys = (self._as_read(key) for key, field in terms.keyed_fields if field.value())
        self.placed = {key: origins[key] for key in keys if key in origins}
        self.pointed = terms.pointed
        self.book = terms.main.from_the_book()

    def attach(self) -> list[forms.BoundField]:
        """Give each field its guide, once the forms have all their errors."""
        fields = [(k, each) for k, each in self.terms.keyed_fields if each.name not in _NEVER_READ]
        for key, field in fields:
            kind, attrs = self._kind(field), field.field.widget.attrs
            if kind and self.sources:
                attrs |= {"data-takes": kind, "data-key": self._as_read(key)}
            attrs["aria-describedby"] = (
                f"{field.aria_describedby or ''} {field.auto_id}_basis".strip()
            )
            choices = self._choices(self._as_read(key), kind)
            waits = field.name in _SELDOM_FILLED and not any(c.has_evidence for c in choices)
            guide = Guide(self._basis(key, field), choices, waits)
            field.field.guide = guide  # type: ignore[attr-defined]
        return [field for _, field in fields]

    def _kind(self, field: forms.BoundField) -> str:
        """That of the offers which fit. A list is chosen from, and takes none."""
        if isinstance(field.field, forms.ChoiceField):
            return ""
        if isinstance(field.field, DayField):
            return "date"
        event = self.terms.event
        if field.form is event and event.event_type and field.name not in _KINDS:
            return event.event_type.terms()[field.name].kind
        return _KINDS.get(field.name, "text")

    def _as_read(self, key: str) -> str:
        """A reading has the other company's ISIN as the new one, or as a term."""
        event = self.terms.event.event_type
        if key != "other_isin" or event is None:
            return key
        terms = (f"event.{name}" for name, term in event.terms().items() if term.kind == "isin")
        return "new_isin" if event.moves_to_other_share else next(terms, key)

    def _choices(self, key: str, kind: str) -> list[Choice]:
        listed = {row.typed_code for row in self.terms.contracts} if kind == "code" else set()
        taken = {span for other, span in self.placed.items() if other != key and kind != "unit"}
        # A contract's current lot and tick are nearly always the usual ones.
        needs_evidence = key.endswith((".lot", ".tick"))
        ranked = []
        for number, offer in enumerate(self.offers if kind else ()):
            has_evidence = any(_speaks_for(field, key) for field in offer.fields)
            is_free = offer.value not in listed and offer.span not in taken
            if needs_evidence and not has_evidence:
                continue
            if is_free and _fits(offer, kind, has_evidence):
                rank = not has_evidence, offer.kind != kind, bool(offer.fields)
                ranked.append((rank, number, Choice(number, _shown(offer), has_evidence)))
        distinct: dict[str, Choice] = {}
        for *_, choice in sorted(ranked):
            distinct.setdefault(choice.text, choice)
        return list(distinct.values())[:MOST_OFFERS]

    def _basis(self, key: str, field: forms.BoundField) -> Basis:
        value, held = _parsed(field, field.value()), self.book.get(key)
        if field.value() in (None, ""):
            name = city(held) if held and key.endswith("market") else held
            return Basis("book", f"From the book: {name}") if held else Basis()
        if words := list(self._pointed_at(field, value)):
            return Basis("pointed", f"Pointed at “{Truncator(' … '.join(words)).chars(60)}”")
        if held and held == value and key in proposals.BOOK_COMES_FIRST:
            return Basis("book", "From the book")
        for source, read in self.read:
            if value is not None and same_value(value, _parsed(field, read.get(key))):
                grounds = source.reading.grounds.get(self._as_read(key))
                return Basis("read", grounds or "Read from the source")
        if held and held == value:
            return Basis("book", "From the book")
        if not self.sources:
            return Basis()
        return Basis("typed", "Typed in" if self._kind(field) else "Chosen")

    def _pointed_at(self, field: forms.BoundField, value: object) -> Iterator[str]:
        values: Sequence[object] = [value]
        if field.name == "conditions":
            values = str(value).splitlines()
        for passage in (each for each in self.pointed if each.field == field.html_name):
            source = self.sources.get(passage.source)
            if source and any(passage.gives(each, source.reading) for each in values):
                yield passage.words(source.reading)


def _by_key(initial: dict[str, Any]) -> dict[str, Any]:
    values = initial | {f"event.{name}": each for name, each in initial["event"].items()}
    for row in initial["contracts"]:
        key = f"contracts.{row['code']}"
        values |= {key: row["code"], f"{key}.standard_lot": row["standard_lot"]}
    return values


def _parsed(field: forms.BoundField, value: object) -> object:
    try:
        parsed = field.field.to_python(value)
    except forms.ValidationError:
        return None
    # A browser sends a text area's lines with carriage returns.
    return "\n".join(parsed.splitlines()) if isinstance(parsed, str) else parsed


def _speaks_for(field: str, key: str) -> bool:
    """Any code's evidence counts for a row that has none yet."""
    return field == key or (key == "contracts." and field.startswith("contracts"))


def _fits(offer: Offer, kind: str, has_evidence: bool) -> bool:
    if kind == "amount" and offer.kind == "number":
        # Without a unit or decimals, it is far more often a count.
        return has_evidence or "." in offer.value
    return offer.kind == kind or (kind == "text" and has_evidence)


def _shown(offer: Offer) -> str:
    return day(date.fromisoformat(offer.value)) if offer.kind == "date" else offer.value
