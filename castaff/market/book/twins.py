"""Series that were listed by mistake, because a file and the book disagreed about an event.

If calls at 48 and 50 are adjusted to 46.08 and 48, and the event is then put off, the next file
still has 48 and 50. Its 48 lands on the wrong series, and its 50 lists a twin of that one. The twin
gives the mistake away, and once the book is put right the day's rows can be too.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, Position, Posting, Series, SettlementPrice

_FIGURES = (SettlementPrice, Position)


@dataclass(frozen=True)
class Misfiling:
    day: date
    moves: dict[int, int]
    """By the series that has rows of that day, the one that they were meant for."""


def options_of(*postings: Posting | None) -> list[Contract]:
    """The contracts whose strikes these moved."""
    moved = {"entries__posting__in": list(filter(None, postings)), "entries__moves_strikes": True}
    return list(Contract.objects.filter(**moved).distinct())


def misfilings(
    contract: Contract, was: Book, now: Book, first: date, end: date = date.max
) -> Iterator[Misfiling]:
    """The days whose rows were filed by the names of `was`, but have those of `now`."""
    turns = {each.valid_from for book in (was, now) for each in book.entries(contract)}
    for start, stop in pairwise(sorted({first, end, *(t for t in turns if first < t < end)})):
        meant, twins, newcomers = _meanings(contract, was, now, start, first)
        traded = SettlementPrice.objects.filter(series__contract=contract, date__gte=start)
        days = traded.filter(series__in=twins, date__lt=stop).values_list("date", flat=True)
        for day in sorted(set(days)):
            filed = _series_with_rows(contract, day) - (newcomers - twins)
            targets = {pk: meant.get(pk) for pk in filed}
            # One row that has no such name, or two with the same, and the file was filed rightly.
            if None not in targets.values() and len(set(targets.values())) == len(targets):
                yield Misfiling(day, {pk: to for pk, to in targets.items() if to and to != pk})


def _meanings(
    contract: Contract, was: Book, now: Book, day: date, first: date
) -> tuple[dict[int, int], set[int], set[int]]:
    """What each series' name in `was` means in `now`; the twins; and all listed from `first`."""
    old_names = {each.id: each.key for each in was.every_series(contract, day)}
    series = now.every_series(contract, day)
    newcomers = {s.id for s in series if s.entry is None and (s.listed_on or date.min) >= first}
    named = defaultdict(list)
    for each in (each for each in series if each.id not in newcomers):
        named[each.key].append(each.id)
    meant = {pk: named[key][0] for pk, key in old_names.items() if len(named[key]) == 1}
    # A newcomer beside a series that had the same name all along was listed on purpose.
    twins = {pk for pk in newcomers & meant.keys() if old_names.get(meant[pk]) != old_names[pk]}
    return meant, twins, newcomers


def _series_with_rows(contract: Contract, day: date) -> set[int]:
    rows = (model.objects.filter(series__contract=contract, date=day) for model in _FIGURES)
    return {pk for each in rows for pk in each.values_list("series", flat=True)}


def refile(
    contract: Contract, was: Book, now: Book, first: date, end: date = date.max
) -> list[date]:
    """Move those days' prices and positions, and drop the twins. The caller holds the locks."""
    found = list(misfilings(contract, was, now, first, end))
    for each in found:
        for model in _FIGURES:
            stored = model.objects.filter(series__in=each.moves, date=each.day)
            rows = list(stored.values())
            stored.delete()
            moved = (model(**row | {"series_id": each.moves[row["series_id"]]}) for row in rows)
            model.objects.bulk_create(moved, batch_size=2000)  # type: ignore[arg-type]
    if emptied := {pk for each in found for pk in each.moves}:
        stated = {pk for each in contract.entries.all() for _, b in each.batches for pk in b.ids}
        idle = Series.objects.filter(pk__in=emptied - stated, prices=None, positions=None)
        idle.filter(listed_on__gte=first).delete()
    tell_apart(now, contract)
    return [each.day for each in found]


def tell_apart(book: Book, contract: Contract) -> None:
    """Where two series have come to share a strike and a version, the newcomer makes way."""
    series = book.every_series(contract, date.max)
    alike: defaultdict[object, list[SeriesTerms]] = defaultdict(list)
    for each in sorted(series, key=lambda each: (each.entry is None, each.id)):
        alike[each.key, each.version].append(each)
    highest = max((each.version for each in series), default=0)
    for _, *newcomers in alike.values():
        for step, newcomer in enumerate(newcomers, start=1):
            Series.objects.filter(pk=newcomer.id).update(version=highest + step)
