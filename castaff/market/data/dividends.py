"""The one way to change dividends. The caller holds the transaction and the shares' locks."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.data.declarations import Declaration
from castaff.market.models import Dividend, DividendStatus
from castaff.rules.currencies import same_currency
from castaff.rules.dividends import DividendKind, alike, pairs_in_one_unit
from castaff.rules.money import Money
from castaff.rules.numbers import trimmed

_STATED = (
    *("status", "amount", "currency", "parts", "source"),
    *("converted_amount", "converted_currency", "converted_at"),
)


class Answer(StrEnum):
    """To whether a dividend that is in question repeats its twin."""

    REPLACES = "replaces"
    BOTH = "both"
    WRONG = "wrong"


@dataclass(frozen=True)
class Taken:
    """What became of a declaration."""

    dividend: Dividend
    is_new: bool = False
    changes: Sequence[Change] = ()
    remark: str = ""


class DividendList:
    """Some shares' dividends. Nothing is written before `save`, so a preview costs no lock."""

    def __init__(self, share_ids: Collection[int]) -> None:
        self._rows: defaultdict[int, list[Dividend]] = defaultdict(list)
        rows = Dividend.objects.filter(share__in=share_ids).prefetch_related("share")
        by_id = {each.pk: each for each in rows}
        for each in by_id.values():
            each.twin = by_id.get(each.twin_id or 0)
            self._rows[each.share_id].append(each)
        self._log: list[tuple[Dividend, str, list[Change]]] = []

    def get(self, dividend: Dividend) -> Dividend:
        """As it is now."""
        return next(each for each in self._rows[dividend.share_id] if each == dividend)

    def find(self, share_id: int, ex_date: date, kind: str) -> Dividend | None:
        live = (each for each in self._rows[share_id] if each.ex_date == ex_date and each.is_live)
        return next((each for each in live if each.kind == kind), None)

    def _change(self, dividend: Dividend, summary: str, fields: Mapping[str, Any]) -> list[Change]:
        before = describe(dividend) if dividend.amount else {}
        for name, value in fields.items():
            setattr(dividend, name, value)
        changes = trail.changes_between(before, describe(dividend))
        self._log.append((dividend, summary, changes))
        return changes

    def _add(self, declared: Declaration, summary: str, **more: Any) -> Dividend:
        dividend = Dividend(share=declared.share)
        self._change(dividend, summary, declared.in_full() | more)
        self._rows[declared.share.pk].append(dividend)
        return dividend

    def _like(self, declared: Declaration, stated_with: Collection[object]) -> list[Dividend]:
        """Nearest first. What one source gives for one day under two kinds is two dividends."""
        like = (
            each
            for each in self._rows[declared.share.pk]
            if declared.resembles(each) and each.stands
            if each.ex_date != declared.ex_date
            or (each.share_id, each.ex_date, each.kind) not in stated_with
        )
        return sorted(like, key=lambda each: abs(each.ex_date - declared.ex_date))

    # From files, messages and forms

    def take(self, declared: Declaration, stated_with: Collection[object] = ()) -> Taken:
        """`stated_with` has the keys of all that its source declares."""
        declared.check()
        if stored := self.find(*declared.key):
            return self._restate(stored, declared)
        twin = next(iter(self._like(declared, stated_with)), None)
        dividend = self._add(declared, "Recorded", twin=twin)
        return Taken(dividend, is_new=True, remark=question(dividend) if twin else "")

    def rejection_of(self, declared: Declaration) -> Dividend | None:
        """The dividend that staff have cancelled or moved, if this only repeats it as it was."""
        day = declared.ex_date.isoformat()
        rejected = (each for each in self._rows[declared.share.pk] if day in each.rejected_dates)
        same = (each for each in rejected if each.kind == declared.kind)
        found = next((each for each in same if _alike(declared.amounts, each.amounts)), None)
        return None if self.find(*declared.key) else found

    def _restate(self, stored: Dividend, declared: Declaration) -> Taken:
        if declared.forecast and not stored.is_forecast:
            raise RefusedError(
                f"A forecast cannot replace the declared {stored.summary}.", field="forecast"
            )
        if declared.differs_from(stored) and (special := self._special_in(declared, stored)):
            remark = (
                f"{declared.amount} for {stored.share.name} seems to be or to include the "
                f"{special.summary}. The {stored.summary}, stays as it is."
            )
            return Taken(stored, remark=remark)
        labels, summary = {label for label, _ in stored.parts if label}, stored.summary
        news = declared.news_for(stored)
        if (own := stored.issuers_amount) and _only_other_conversion(news, stored):
            remark = (
                f"{stored}, keeps the issuer's {own}. It holds one converted amount, so contracts "
                f"in {news['converted_currency']} take the exchange rate on record."
            )
            return Taken(stored, remark=remark)
        changed = any(getattr(stored, name) != news[name] for name in news.keys() - {"source"})
        changes = self._change(stored, "Restated", news) if changed else []
        if stored.notice_id and stored.without_notice != _stated(stored):
            self._change(stored, "", {"without_notice": _stated(stored)})
        if declared.parts and (lost := sorted(labels - {label for label, _ in declared.parts})):
            remark = (
                f"{stored.share.name}: this replaces the {summary}, and leaves out “{lost[0]}”. If "
                "that is still a part of it, give all parts in one file, or on its page."
            )
            return Taken(stored, changes=changes, remark=remark)
        return Taken(stored, changes=changes)

    def _special_in(self, declared: Declaration, ordinary: Dividend) -> Dividend | None:
        """Sources that know no kinds give a day's special dividend, or its total, as ordinary."""
        if not ordinary.is_ordinary or _alike(declared.amounts, ordinary.amounts):
            return None
        for kind in (DividendKind.SPECIAL, DividendKind.CAPITAL_RETURN):
            special = self.find(ordinary.share_id, ordinary.ex_date, kind)
            if special and _alike(
                declared.amounts, [*special.amounts, *_sums(special.amounts, ordinary.amounts)]
            ):
                return special
        return None

    # From notices

    def follow_notice(self, share_id: int, notice_id: int, named: Sequence[Declaration]) -> None:
        """Make the list say what a notice now names. After a reversal that is nothing."""
        keys = {each.key for each in named}
        own = [each for each in self._rows[share_id] if each.notice_id == notice_id]
        dropped = [each for each in own if (share_id, each.ex_date, each.kind) not in keys]
        for each in dropped:
            gone = {"status": DividendStatus.CANCELLED, "twin": None}
            restored = (
                _restored(each.without_notice) if each.without_notice and each.is_live else gone
            )
            self._change(
                each,
                "Taken back with its notice",
                restored | {"notice_id": None, "without_notice": None},
            )
        for declared in named:
            stored = self.find(*declared.key)
            rivals = [] if stored and stored.notice_id else self._like(declared, keys)
            rivals += (
                e for e in dropped if e.stands and e.kind == declared.kind and e not in rivals
            )
            dividend = self._named(declared, notice_id)
            for rival in (each for each in rivals if each.notice_id is None):
                self._change(rival, "Put in question by a notice", {"twin": dividend})

    def _named(self, declared: Declaration, notice_id: int) -> Dividend:
        summary = f"Named by {declared.source}"
        if (stored := self.find(*declared.key)) is None:
            return self._add(declared, summary, notice_id=notice_id)
        if stored.notice_id in (None, notice_id):
            before = stored.without_notice if stored.notice_id else _stated(stored)
            link = {"notice_id": notice_id, "without_notice": before, "source": declared.source}
            # What only this notice has said, its correction replaces in full.
            retold = not before and declared.amount != stored.money
            news = declared.in_full() if retold else declared.news_for(stored)
            self._change(stored, summary, news | link | {"twin": None})
        return stored

    # By staff

    def amend(self, dividend: Dividend, declared: Declaration, reason: str) -> None:
        """Also moves it, and brings back one that is cancelled."""
        declared.check()
        if (other := self.find(*declared.key)) and other is not dividend:
            raise RefusedError(
                f"There is already the {other.summary}. Change that one, and cancel this.",
                field="ex_date",
            )
        fields = declared.in_full() | self._rejecting(dividend, unless=declared.ex_date)
        if declared.converted == dividend.converted:
            fields["converted_at"] = dividend.converted_at
        verb = "Changed" if declared.ex_date == dividend.ex_date else "Moved"
        if (declared.ex_date, declared.kind) != (dividend.ex_date, dividend.kind):
            fields |= {"notice_id": None, "without_notice": None}
        vouched_for = dividend.without_notice or declared.amount != dividend.money
        if not self._change(dividend, f"{verb}. {reason}", fields):
            raise RefusedError("Nothing has changed.")
        if dividend.notice_id and vouched_for:
            dividend.without_notice = _stated(dividend)

    def cancel(self, dividend: Dividend, reason: str) -> None:
        if not dividend.is_live:
            raise RefusedError("It is cancelled already.")
        fields = self._rejecting(dividend) | {"status": DividendStatus.CANCELLED, "twin": None}
        self._change(dividend, f"Cancelled. {reason}".strip(), fields)

    @staticmethod
    def _rejecting(dividend: Dividend, unless: date | None = None) -> dict[str, Any]:
        """A forecast that was wrong says nothing about what may still be declared."""
        days = set(dividend.rejected_dates)
        if not dividend.is_forecast:
            days.add(str(dividend.ex_date))
        return {"rejected_dates": sorted(days - {str(unless)})}

    def answer(self, dividend: Dividend, answer: Answer) -> None:
        if (twin := dividend.twin) is None:
            raise RefusedError("This has been answered meanwhile.")
        if answer is Answer.BOTH:
            self._change(dividend, "Confirmed as a dividend of its own", {"twin": None})
            return
        newer, known = Declaration.of(dividend), Declaration.of(twin)
        if newer.amount == known.amount and not (newer.parts or newer.converted):
            newer = replace(
                known,
                ex_date=newer.ex_date,
                kind=newer.kind,
                source=newer.source,
                forecast=newer.forecast,
            )
        self.cancel(dividend, f"It repeats the {twin.summary}." if twin.is_live else "")
        if answer is Answer.REPLACES:
            dividend.rejected_dates = []
            self.amend(twin, newer, "Another source says so.")

    def save(self, actor: User | None, action: str = "changed") -> None:
        """In the order of each one's last change, which frees a date before it is taken."""
        last = {id(each): each for each, _, _ in reversed(self._log)}
        for dividend in reversed(last.values()):
            dividend.save()
        for dividend, summary, changes in (each for each in self._log if each[2]):
            trail.record(
                actor=actor, action=action, subject=dividend, summary=summary, changes=changes
            )
        self._log.clear()


def question(dividend: Dividend) -> str:
    twin, name = dividend.twin, dividend.share.name
    if twin is None or not twin.is_live:
        return f"{name}: the {dividend.summary}, was like one that is now cancelled. Is it paid?"
    doubt = "Did the date move?" if twin.kind == dividend.kind else "Are they one dividend?"
    return f"{name}: the {dividend.summary}, is like the {twin.summary}. {doubt}"


def describe(dividend: Dividend) -> dict[str, str]:
    converted = dividend.converted
    return {
        "Ex-date": as_text(dividend.ex_date),
        "Kind": dividend.get_kind_display(),
        "Status": dividend.get_status_display(),
        "Amount": f"{dividend.currency} {as_text(dividend.amount)}",
        "Parts": " + ".join(f"{each} {label}".strip() for label, each in dividend.parts),
        "Converted": f"{converted.currency} {as_text(converted.value)}" if converted else "",
        "Source": dividend.source,
        "In question": "yes" if dividend.twin else "",
    }


def _only_other_conversion(news: Mapping[str, Any], stored: Dividend) -> bool:
    unit = news.get("converted_currency") or stored.converted_currency
    return news.get("amount", stored.amount) == stored.amount and not same_currency(
        unit, stored.converted_currency
    )


def _alike(first: Iterable[Money], second: Iterable[Money]) -> bool:
    return any(alike(*each) for each in pairs_in_one_unit(first, second))


def _sums(first: list[Money], second: list[Money]) -> list[Money]:
    return [
        Money(trimmed(a + b), each.currency)
        for each in first
        for a, b in pairs_in_one_unit([each], second)
    ]


def _stated(dividend: Dividend) -> dict[str, Any]:
    values = {name: getattr(dividend, name) for name in _STATED}
    return values | {name: as_text(values[name]) for name in ("amount", "converted_amount")}


def _restored(stated: dict[str, Any]) -> dict[str, Any]:
    return stated | {
        n: Decimal(stated[n]) if stated[n] else None for n in ("amount", "converted_amount")
    }
