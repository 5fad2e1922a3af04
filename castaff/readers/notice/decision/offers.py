"""The candidates that staff are offered, each with the fields for which something speaks."""

from collections.abc import Iterator

from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.candidates.names import has_legal_form
from castaff.readers.notice.evidence import Evidence
from castaff.readers.notice.phrasebook import table
from castaff.readers.reading import Candidate
from castaff.rules.numbers import plain

_COUNTS = ["event.new_shares", "event.old_shares", "event.extra_shares", "event.held_shares"]


def offers(evidence: Evidence) -> list[Candidate]:
    by_span: dict[tuple[int, int], Candidate] = {}
    for mention, fields in _offered(evidence):
        kind = {"aside": "amount", "one": "number"}.get(mention.kind, mention.kind)
        value = plain(mention.value) if kind == "number" else str(mention.value)
        new = Candidate.model_validate({"kind": kind, "value": value, "span": mention.span})
        candidate = by_span.setdefault(mention.span, new)
        candidate.fields = list(dict.fromkeys([*candidate.fields, *fields]))
    return sorted(by_span.values(), key=lambda each: each.span)


def _offered(evidence: Evidence) -> Iterator[tuple[Mention, list[str]]]:
    for pair in evidence.mentions["pair"]:
        yield from ((count, _COUNTS) for count in pair.value if pair.weights and count.count)
    yield from ((amount, []) for amount in evidence.for_others if amount.value)
    for kind in ("date", "amount", "isin", "number", "code", "name"):
        for mention in (each for each in evidence.mentions[kind] if each.value is not None):
            roles = sorted(mention.weights, key=mention.weights.__getitem__, reverse=True)
            fields = [field for role in roles for field in table("fields").get(role, [])]
            if fields or _shows_what_it_is(mention):
                yield mention, fields


def _shows_what_it_is(mention: Mention) -> bool:
    """Most capitalised words are neither a company nor a code."""
    if mention.kind == "name":
        return has_legal_form(mention.value)
    return mention.kind != "code" or any(map(str.isdigit, mention.value))
