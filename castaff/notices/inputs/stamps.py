"""A cheap way to tell that a notice's inputs are as they were, for what pages show of them.

Every write leaves an entry in the audit trail, in its own transaction. So while the trail has
nothing new that could bear on a notice, what was worked out for it still holds. Submitting,
approving and issuing never rely on this: they gather the inputs and hash them.
"""

from collections.abc import Callable, Collection
from functools import cached_property, lru_cache
from typing import Any, Protocol, TypeVar

from django.db.models import Exists, Max, OuterRef, Q, Sum
from django.utils import timezone

from castaff.audit.models import Entry
from castaff.documents.snapshot import digest
from castaff.market.models import EntryComponent, PackageComponent, Posting
from castaff.notices.models import Calculation, Notice

T = TypeVar("T")

# The evening's routine, which bears on no notice but those on the same share.
_ON_ONE_SHARE = (
    *("ratio_confirmed", "condition_marked", "calculation_requested", "calculated", "submitted"),
    *("reentered", "reentry_mismatch", "approved", "comment", "assigned"),
)
_PLAIN: dict[str, object] = {"other_share_id": None, "new_isin": "", "o_class_codes": {}}
# Transactions do not commit in the order of their ids, so the newest entry alone would not do.
_ENTRIES_COMPARED = 100
_STAMPS_KEPT = 500


def stamps(notices: Collection[Notice]) -> dict[int, str]:
    """By notice id. Take them before reading the inputs."""
    if not notices:
        return {}
    shared = Entry.objects.exclude(action__in=_ON_ONE_SHARE)
    trails = {False: shared, True: shared.exclude(_issued_on_one_share())}
    common = {
        plain: (
            timezone.localdate(),
            list(trails[plain].values_list("pk", "at")[:_ENTRIES_COMPARED]),
        )
        for plain in set(map(_is_plain, notices))
    }
    on_shares = Notice.objects.filter(share__in={each.share_id for each in notices}).order_by()
    revisions = dict(on_shares.values_list("share").annotate(Sum("revision")))
    calculations = Calculation.objects.filter(notice__in=notices).order_by()
    newest = dict(calculations.values_list("notice").annotate(Max("pk")))
    own = {e.pk: (e.revision, revisions.get(e.share_id), newest.get(e.pk)) for e in notices}
    return {e.pk: digest(f"{common[_is_plain(e)]} {e.pk} {own[e.pk]}") for e in notices}


def _is_plain(notice: Notice) -> bool:
    """It names no share, ISIN or code that a notice on another share could change or take."""
    return all(getattr(notice, name) == value for name, value in _PLAIN.items())


def _issued_on_one_share() -> Q:
    """The entries for a plain notice's first documents, unless its share is part of a package."""
    share = OuterRef("share")
    plain = Notice.objects.events().filter(
        ~Exists(EntryComponent.objects.filter(share=share)),
        ~Exists(PackageComponent.objects.filter(share=share)),
        ~Exists(Posting.objects.filter(notice_id=OuterRef("pk")).exclude(supersedes=None)),
        pk=OuterRef("subject_id"),
        **_PLAIN,
    )
    # Only issuing changes a dividend on nobody's word, and its own entry then stands for that.
    recorded = Q(action="changed", subject_type="dividend", actor=None)
    return Q(Exists(plain), action="issued") | recorded


@lru_cache(maxsize=_STAMPS_KEPT)
def _memory(stamp: str) -> dict[str, Any]:
    """Each process has its own. Its values are shared between requests, so leave them unchanged."""
    return {}


def remembered(stamp: str, name: str, work_out: Callable[[], T]) -> T:
    """Without a stamp nothing is remembered."""
    memory = _memory(stamp) if stamp else {}
    if name not in memory:
        memory[name] = work_out()
    value: T = memory[name]
    return value


class Stamped(Protocol):
    stamp: str


S = TypeVar("S", bound=Stamped)


def kept(work_out: Callable[[S], T]) -> "cached_property[T]":
    """A cached property that outlives its request, for what takes reading every series."""
    name = work_out.__qualname__
    return cached_property(lambda self: remembered(self.stamp, name, lambda: work_out(self)))


def stamp_of(notice: Notice) -> str:
    return stamps([notice])[notice.pk]
