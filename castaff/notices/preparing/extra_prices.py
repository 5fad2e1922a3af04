"""Entering a price that is no term of the event."""

from decimal import Decimal

from django.db import transaction

from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.notices.approval.retracting import start_correction
from castaff.notices.inputs.ratio import RatioInputs
from castaff.notices.lifecycle.transitions import transition
from castaff.notices.models import ExtraPrice, Notice


def enter_extra_price(
    notice: Notice,
    *,
    user: User,
    revision: int,
    which: ExtraPrice,
    price: Decimal | None,
    source: str,
) -> None:
    """In the share's quote unit. None removes it."""
    name = which.label.lower()
    with transition(notice, user=user, revision=revision) as step:
        if price is not None and not RatioInputs(step.notice).uses(which):
            raise RefusedError(f"Under its policy this event has no use for a {name}.")
        if price is not None and not source.strip():
            raise RefusedError("Say where the price comes from.", field="source")
        step.notice.set_extra_price(which, price, source)
        if price is None and not step.changes():
            raise RefusedError("Give the price of one share.", field="price")
        if step.changes():
            step.record_edit(
                "extra_price_entered", f"{'Entered' if price else 'Removed'} the {name}"
            )


@transaction.atomic
def fix_fractions(
    notice: Notice, *, user: User, revision: int, price: Decimal | None, source: str
) -> None:
    """Start the correction of a Final Notice that turns its fractions of a share into cash."""
    if price is None:
        raise RefusedError("Give the price of one whole share.", field="price")
    reason = "The cash for fractions of a share is now fixed."
    start_correction(notice, user=user, revision=revision, reason=reason)
    opened = Notice.objects.get(pk=notice.pk)
    enter_extra_price(
        opened,
        user=user,
        revision=opened.revision,
        which=ExtraPrice.IN_LIEU,
        price=price,
        source=source,
    )
