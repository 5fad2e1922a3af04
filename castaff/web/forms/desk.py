from django import forms
from django.db.models import Q, QuerySet

from castaff.notices.models import Document, Notice, State
from castaff.rules.events import EVENT_TYPES
from castaff.web.forms.base import Form, or_empty


class NoticeFilter(Form):
    q = forms.CharField(
        label="Search",
        required=False,
        max_length=200,
        widget=forms.SearchInput({"placeholder": "Company, ISIN, code or number"}),
    )
    state = forms.ChoiceField(
        label="State", required=False, choices=or_empty([("open", "Open"), *State.choices], "All")
    )
    event = forms.ChoiceField(
        label="Event",
        required=False,
        choices=or_empty([(name, each.label) for name, each in EVENT_TYPES.items()], "All"),
    )

    def narrow(self, notices: QuerySet[Notice]) -> QuerySet[Notice]:
        """A filter that is not valid is shown as such, and ignored."""
        self.is_valid()
        data = self.cleaned_data
        for word in data.get("q", "").split()[:6]:
            notices = notices.filter(_mentions(word))
        if state := data.get("state"):
            notices = notices.filter(state__in=Notice.OPEN if state == "open" else [state])
        if event := data.get("event"):
            notices = notices.filter(terms__type=event)
        return notices


def _mentions(word: str) -> Q:
    contracts = Notice.contracts.through.objects.filter(contract__code=word.upper())
    documents = Document.objects.filter(number__icontains=word)
    match = Q(pk__in=contracts.values("notice")) | Q(pk__in=documents.values("notice"))
    for field in ("company", "other_name", "isin", "new_isin", "number"):
        match |= Q(**{f"{field}__icontains": word})
    return match
