"""The form on the night: the late figures, and which ratio to use."""

from typing import Any

from django import forms
from django.utils.text import capfirst

from castaff.documents.days_and_places import day
from castaff.market.data.exchange_rates import fixing
from castaff.notices.inputs.closes import close_for
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.ratio import missing_terms
from castaff.notices.models import RatioSource
from castaff.notices.preparing.decisions import LateFigures
from castaff.rules.events.base import Method
from castaff.rules.money import Money
from castaff.rules.numbers import plain
from castaff.rules.policy import Rule
from castaff.web.forms.base import NoticeForm, note_field, number_field, term_field, text_field


class RatioForm(NoticeForm):
    price_source = text_field("Source", 200, "Where these figures come from.")
    source = forms.ChoiceField(label="Ratio to use", choices=RatioSource, required=False)
    entered = number_field("Entered ratio")
    reason = note_field("Reason", "Needed for a ratio other than the computed one.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        notice = self.notice
        inputs = Inputs(notice)
        event, self.quote = inputs.event, inputs.quote
        terms = event.terms()
        policy = inputs.base_policy
        closing = {name: None for name, term in terms.items() if term.at_close}
        asked = missing_terms(event.model_copy(update=closing), self.quote, policy)
        self.term_names = [name for name in asked if terms[name].kind != "isin"]
        rule = policy.rule_for(event.kind)
        self.has_formula = rule is not Rule.UNKNOWN
        self.has_choice = inputs.method is Method.RATIO and rule not in (Rule.FACTOR, Rule.DELIVER)
        for name in self.term_names:
            self.fields[name] = field = term_field(terms[name])
            on_record = close_for(notice, name, inputs.cum_date)
            close = on_record and on_record.price
            if name == "cum_price" and policy.cum_price_name:
                field.label = capfirst(policy.cum_price_name)
                field.help_text = "Of the last cum day."
                field.help_text += f" It is not the close, which was {close}." if close else ""
                close = None
            value = getattr(event, name) or notice.read_term(name) or close
            if terms[name].is_amount:
                field.unit = self.quote.unit  # type: ignore[attr-defined]
            if isinstance(value, Money) and value.currency == self.quote.unit:
                value = plain(value.value)
            self.initial[name] = value
        valued = inputs.valuing.valuation.amounts(self.quote) if inputs.valuing else []
        self.pairs = self._foreign_pairs([*event.amounts().values(), *valued])
        source = notice.price_source
        for name, pair in self.pairs.items():
            hint = f"How many {pair[4:]} one {pair[:3]} buys."
            self.initial[name] = notice.fx.get(pair)
            if inputs.cum_date and (recorded := fixing(pair[:3], pair[4:], inputs.cum_date)):
                hint += f" On record for {day(recorded.day)}: {recorded.rate(pair):f}."
                if pair not in notice.fx:
                    self.initial[name] = recorded.rate(pair)
                    source = source or f"Exchange rate on record for {day(recorded.day)}"
            self.fields[name] = number_field(f"Rate {pair}", hint)
        self.fields["entered"].widget.attrs["aria-label"] = "Entered ratio"
        usual = RatioSource.COMPUTED if self.has_formula else RatioSource.ENTERED
        if not self.has_formula:
            self.fields["reason"].help_text = "Say where the venue published it."
        self.initial = dict(self.initial) | {
            "price_source": source,
            "source": notice.ratio_source or usual,
            "entered": notice.ratio if notice.ratio_source == RatioSource.ENTERED else None,
            "reason": notice.ratio_reason,
        }

    def _foreign_pairs(self, amounts: list[Money]) -> dict[str, str]:
        """By field name, the rates that the stored amounts and those just typed need."""
        for name in self.term_names:
            try:
                amounts.append(Money.parse(self.data.get(name, "")))
            except ValueError:
                continue
        return {f"fx_{pair[4:]}": pair for pair in sorted(self.quote.pairs_for(amounts))}

    @property
    def figure_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*self.term_names, *self.pairs)]

    @property
    def figures(self) -> LateFigures:
        data = self.cleaned_data
        typed = {name: data.get(name) for name in self.term_names}
        return LateFigures(
            terms={name: None if each in (None, "") else str(each) for name, each in typed.items()},
            fx={pair: data[name] for name, pair in self.pairs.items() if data.get(name)},
            source=data.get("price_source", ""),
        )
