from django import forms
from django.db.models import F, Q, QuerySet

from castaff.accounts.models import User
from castaff.notices.models import Document, Notice, State
from castaff.web.forms.base import EVENT_CHOICES, DayField, Form, or_empty, search_field


class NoticeFilter(Form):
    q = search_field("Company, ISIN, code or number")
    state = forms.ChoiceField(
        label="State", required=False, choices=or_empty([("open", "Open"), *State.choices], "All")
    )
    event = forms.ChoiceField(
        label="Event",
        required=False,
        choices=or_empty(EVENT_CHOICES, "All"),
    )
    owner = forms.ModelChoiceField(
        User.at_the_desk(), label="Owner", required=False, empty_label="Anyone"
    )
    effective = DayField("Effective")

    def narrow(self, notices: QuerySet[Notice]) -> QuerySet[Notice]:
        """A filter that is not valid is shown as such, and ignored."""
        self.is_valid()
        data = self.cleaned_data
        notices = notices.filter(mentions(data.get("q", "")))
        for name, field in (("owner", "owner"), ("effective", "effective_date")):
            if data.get(name):
                notices = notices.filter(**{field: data[name]})
        if state := data.get("state"):
            notices = notices.filter(state__in=Notice.OPEN if state == "open" else [state])
        if state in ("open", *Notice.OPEN):
            notices = notices.order_by(F("effective_date").asc(nulls_last=True), "pk")
        if event := data.get("event"):
            notices = notices.filter(terms__type=event)
        return notices


def mentions(words: str) -> Q:
    return Q(*map(_mentions, words.split()[:6]))


def _mentions(word: str) -> Q:
    contracts = Notice.contracts.through.objects.filter(contract__code=word.upper())
    documents = Document.objects.filter(number__icontains=word)
    match = Q(pk__in=contracts.values("notice")) | Q(pk__in=documents.values("notice"))
    for field in ("company", "other_name", "isin", "new_isin", "number"):
        match |= Q(**{f"{field}__icontains": word})
    return match
