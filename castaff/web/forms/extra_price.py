"""The form for a price that is no term of the event."""

from typing import Any

from castaff.documents.days_and_places import day
from castaff.notices.inputs.closes import close_of
from castaff.notices.inputs.ratio import RatioInputs
from castaff.notices.models import ExtraPrice
from castaff.rules.numbers import show
from castaff.web.forms.base import NoticeForm, number_field, text_field


class ExtraPriceForm(NoticeForm):
    price = number_field("Price of one share")
    source = text_field("Source", 200, "The approver sees it.")

    def __init__(self, *args: Any, which: ExtraPrice, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.which = which
        inputs = RatioInputs(self.notice)
        field = self.fields["price"]
        field.unit = inputs.quote.unit  # type: ignore[attr-defined]
        price, source = self.notice.extra_price(which), self.notice.extra_price_source(which)
        if which is ExtraPrice.EXPIRY and (close := close_of(inputs.listing, inputs.cum_date)):
            recorded = f"Close on record for {day(close.day)}"
            field.help_text = f"{recorded}: {show(close.price.value, 2)}."
            if price is None:
                price, source = close.price.value, recorded
        self.initial = {"price": price, "source": source}
