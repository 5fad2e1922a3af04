"""The company that a text is about, and the other company that its event involves."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from castaff.readers.companies import words_of
from castaff.readers.notice.candidates.mention import Mention, Weight
from castaff.readers.notice.candidates.names import begin_alike, has_legal_form, name_key
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.passage import Found
from castaff.readers.notice.phrasebook import sign

Key = tuple[str, ...]

_OFFERS = ("share_offer", "cash_offer")
_SHORT_NAMES = re.compile(r"(?:,? ?\([^()]{1,120}\)){1,4}")
_POINTS = {Weight.LABEL: 100, Weight.SURE: 3, Weight.LIKELY: 1}
_CLEAR_LEAD = 2
"""A name needs so many times the points of its nearest rival."""


@dataclass(eq=False)
class Party:
    """One company, under all the names that a text has for it."""

    mentions: list[Mention]

    @property
    def is_formal(self) -> bool:
        return any(has_legal_form(each.value) for each in self.mentions)

    def points(self, role: str) -> int:
        return sum(_POINTS.get(each.weights.get(role, Weight.NONE), 0) for each in self.mentions)

    def name(self, role: str, *, is_form: bool) -> Found[str]:
        """As a form labels it, or else in full, which a text does once and not always first."""
        best = max(self.mentions, key=lambda each: each.weights.get(role, Weight.NONE))
        fullest = max(self.mentions, key=_fullness)
        chosen = best if is_form and best.weights.get(role) is Weight.LABEL else fullest
        return Found(chosen.value, chosen.span, best.found().ground)


def _fullness(name: Mention) -> tuple[bool, int, bool]:
    return has_legal_form(name.value), len(name_key(name.value)), not name.value.isupper()


def read_parties(proposal: Proposal, known: Collection[Key]) -> None:
    reading, event_type = proposal.reading, proposal.event_type
    parties, is_form = _parties(proposal), proposal.layout.is_form
    labelled = [each for each in parties if each.points("company") >= _POINTS[Weight.LABEL]]
    first = next((each.value for each in proposal.evidence.having("named")), None)
    is_offer = event_type in _OFFERS or (first == "offer" and event_type in (None, "no_adjustment"))
    role = "target" if is_offer and not labelled else "company"
    other_role = "other" if is_offer or event_type == "demerger" else "renamed"
    subjects = [
        each
        for each in parties
        if each.points(role) >= max(each.points(other_role), each.points("renamed"))
    ]
    subject = _clear(labelled or subjects, role, known, least=2)
    if subject is None and event_type and other_role == "renamed":
        subject = _only_one(subjects)
    reading.company = proposal.take(
        "company", subject.name(role, is_form=is_form) if subject else None
    )
    other = _clear([each for each in parties if each is not subject], other_role, ())
    reading.other_company = proposal.take(
        "other_company", other.name(other_role, is_form=is_form) if other else None
    )
    proposal.names = {
        name: party is subject for party in (subject, other) if party for name in party.mentions
    }


def _clear(parties: list[Party], role: str, known: Collection[Key], least: int = 1) -> Party | None:
    def points(party: Party) -> int:
        is_known = any(words_of(each.value) in known for each in party.mentions)
        return party.points(role) * (1 + party.is_formal) * (1 + is_known) + is_known

    first, second, *_ = [*sorted(map(points, parties), reverse=True), 0, 0]
    return max(parties, key=points) if first >= least and first >= second * _CLEAR_LEAD else None


def _only_one(parties: list[Party]) -> Party | None:
    """Of an event that has no second company, the only name with a legal form."""
    formal = [p for p in parties if p.is_formal]
    rivals = [each for each in parties if each not in formal and each.points("company")]
    return formal[0] if len(formal) == 1 and not rivals else None


def _parties(proposal: Proposal) -> list[Party]:
    by_key: dict[Key, list[Mention]] = defaultdict(list)
    for name in proposal.evidence.mentions["name"]:
        if name.weights.get("company") is Weight.LABEL or not sign("institution").search(
            name.value
        ):
            by_key[name_key(name.value)].append(name)
    formal = [key for key, names in by_key.items() if any(has_legal_form(n.value) for n in names)]
    for key in sorted(by_key.keys() - formal, key=len):
        if full := _full_name(key, by_key, formal):
            by_key[full] += by_key.pop(key)
    for key in sorted(by_key.keys() & formal, key=len):
        # The end of a name that a line break has cut.
        whole = (other for other in by_key if len(other) > len(key) and other[-len(key) :] == key)
        if len(by_key[key]) == 1 and (full := next(whole, None)):
            by_key[full] += by_key.pop(key)
    for names in by_key.values():
        # A heading or a letterhead, which the prose bears out.
        alone = [each for each in names if not proposal.layout.rest_of_line(each.span).strip()]
        if alone and (len(names) > len(alone) or has_legal_form(alone[0].value)):
            is_sure = has_legal_form(alone[0].value) or proposal.layout.is_form
            alone[0].weights.setdefault("company", Weight.SURE if is_sure else Weight.LIKELY)
    return [Party(sorted(names, key=lambda name: name.span)) for names in by_key.values()]


def _full_name(key: Key, by_key: dict[Key, list[Mention]], formal: list[Key]) -> Key | None:
    """That for which a short name or a ticker stands: it says so in brackets, or begins alike."""
    short = by_key[key][0]
    others = {other: names for other, names in by_key.items() if other != key}
    for other, names in others.items():
        for name in names:
            brackets = _SHORT_NAMES.match(name.sentence.text, name.end)
            if brackets and any(
                each.sentence is name.sentence and brackets.start() < each.start < brackets.end()
                for each in by_key[key]
            ):
                return other
    alike = (other for other in formal if len(other) > len(key))
    return next((other for other in alike if begin_alike(short.value, " ".join(other))), None)
