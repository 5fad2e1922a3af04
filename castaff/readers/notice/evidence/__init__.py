"""Step two: how much speaks for each candidate having each role."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from castaff.readers.limits import NOTICE_CANDIDATES
from castaff.readers.notice.candidates.mention import Mention, Weight
from castaff.readers.notice.evidence.labels import labelled, labelled_without_colon, pieces_of
from castaff.readers.notice.evidence.outline import Outline
from castaff.readers.notice.evidence.roles import roles_of
from castaff.readers.notice.evidence.timetables import entries_after
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Found, Passage
from castaff.readers.notice.phrasebook import sign

_KINDS = ("date", "amount", "number", "percent", "pair", "isin", "name", "code", "event")
_ONE_ROLE_EACH = ("date", "amount", "number", "isin")
_A_WORD = re.compile(r"[A-Za-z]{4}|=")
_NEAR = 70


class Evidence:
    def __init__(self, layout: Layout, sentences: Iterable[list[Mention]]) -> None:
        text = layout.text
        self.mentions: dict[str, list[Mention]] = defaultdict(list)
        """By kind, in the order of the text."""
        self.for_others: list[Mention] = []
        """The amounts that are for something else than the underlying. No term can take them."""
        self._for_other = "not_per_receipt" if layout.is_on_receipts else "not_per_share"
        self.is_cut_short = False
        for mentions in filter(None, sentences):
            self._take(mentions)
        self._listed = dict(entries_after(text, self.mentions["date"]))
        for day, entry in self._listed.items():
            day.context = f"{entry.lower().rstrip('. ')}: @"
        pieces = pieces_of(text)
        for kind in _KINDS:
            self._weigh(text, pieces, kind)

    def _take(self, mentions: list[Mention]) -> None:
        outline = Outline(mentions[0].sentence, mentions)
        kept = [each for each in mentions if self._has_room(each)]
        for each in _set_aside(kept, outline, self._for_other):
            self.mentions["amount"].remove(each)
            self.for_others.append(each)
        _set_aside(kept, outline, "set_aside")
        for each in kept:
            each.context = outline.around(each)

    def _has_room(self, mention: Mention) -> bool:
        others, words = self.mentions[mention.kind], mention.sentence.text
        if len(others) >= NOTICE_CANDIDATES:
            self.is_cut_short |= mention.kind in ("date", "amount", "pair")
            return False
        # A table of strikes has nothing to offer.
        is_bare = not _A_WORD.search(words, max(mention.start - _NEAR, 0), mention.end + _NEAR)
        if is_bare and mention.kind in ("number", "pair"):
            return False
        others.append(mention)
        return True

    def _weigh(self, text: str, pieces: list[Passage], kind: str) -> None:
        roles, mentions = roles_of(kind), [m for m in self.mentions[kind] if m.kind == kind]
        loose = [each for each in mentions if each not in self._listed]
        patterns = {role.name: role.label for role in roles}
        labels = dict(labelled(text, pieces, loose, patterns))
        # Only a date shows where its label ends: "Issuer Services" names no issuer.
        if kind == "date":
            labels |= labelled_without_colon(pieces, loose, patterns)
        for mention in mentions:
            label = labels.get(mention)
            weights = {r.name: r.weigh(mention, has_label=r.name == label) for r in roles}
            best = max(weights[role.name] for role in roles if not role.yields)
            mention.weights = {
                role: Weight.HINT if weight < best and kind in _ONE_ROLE_EACH else weight
                for role, weight in weights.items()
                if weight
            }

    @property
    def currencies(self) -> set[str]:
        return {each.value.currency for each in self.mentions["amount"] if each.value}

    def having(self, role: str, least: Weight = Weight.LIKELY) -> list[Mention]:
        """In the order of the text."""
        mentions = (each for kind in _KINDS for each in self.mentions[kind])
        found = (each for each in mentions if each.weights.get(role, Weight.NONE) >= least)
        return sorted(found, key=lambda each: each.span)

    def leading(self, role: str, fits: Callable[[Mention], object] = bool) -> list[Mention]:
        """Those that fit and that nothing outweighs. A label does not silence a sure phrase."""
        mentions = [each for each in self.having(role) if fits(each)]
        mentions.sort(key=lambda each: each.weights[role], reverse=True)
        least = min(mentions[0].weights[role], Weight.SURE) if mentions else Weight.NONE
        return [each for each in mentions if each.weights[role] >= least]

    def undisputed(self, role: str, fits: Callable[[Mention], object] = bool) -> Found[Any] | None:
        leading = self.leading(role, fits)
        is_clear = len({each.value for each in leading}) == 1 and leading[0].value is not None
        return leading[0].found() if is_clear else None


def _set_aside(mentions: list[Mention], outline: Outline, name: str) -> list[Mention]:
    """The amounts that show a sign. Phrases then reach over them, to the one that counts."""
    pattern = sign(name, fence="<amount>")
    amounts = [m for m in mentions if m.kind == "amount" and pattern.search(outline.around(m))]
    for each in amounts:
        each.kind = "aside"
    return amounts


def says(mention: Mention, name: str) -> bool:
    """Whether the words around it show one of the phrase book's signs."""
    return sign(name).search(mention.context) is not None


def beside(mention: Mention, others: Iterable[Mention]) -> list[Mention]:
    """Those in its sentence."""
    return [each for each in others if each.sentence is mention.sentence]
