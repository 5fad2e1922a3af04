"""The alternatives of a notice whose adjustment depends on whether a package was made."""

from castaff.readers.notice.candidates.names import NAME, begin_alike
from castaff.readers.notice.candidates.numbers import NUMBER, to_number
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage, agreed, phrase
from castaff.readers.reading import StatedScenario

_HEADING = phrase(r"\b(?-i:S)cenario (?P<name>[1-9]|(?-i:[A-D]|I{1,3}))\b(?= ?[:.–—-]|$| (?-i:I))")
_PACKAGE = phrase(r"\bpackages?\b")
_NO_PACKAGE = phrase(
    r"\b(?:no|without(?: an?| the)?) (?:ex-?event )?packages?\b",
    r"\bpackages? (?:contracts? )?(?:is|are|was|were|has|have|will)(?: not|n't)\b",
    r"\bnot (?:been |be )?(?:created? |re-?designated (?:as|into|to) )?an? package\b",
)
_COMPONENT = phrase(
    rf"(?:\+|= ?\(?) ?\(?(?P<weight>{NUMBER}) ?(?:[x×*] ?)?"
    rf"(?P<name>(?-i:{NAME})) (?:share|dividends?|price)\b"
)


def read_scenarios(proposal: Proposal) -> None:
    layout = proposal.layout
    reading = proposal.reading
    for heading, sentences in _sections(layout):
        reading.origins.setdefault("scenarios", heading.span)
        reading.scenarios.append(StatedScenario(package=_has_package(sentences)))
    if len(reading.scenarios) > 1 and len({s.package for s in reading.scenarios}) == 1:
        proposal.not_read("what tells its scenarios apart")
    if reading.scenarios:
        day = proposal.evidence.undisputed("open_interest")
        reading.open_interest_date = proposal.take("open_interest_date", day)
    # A demerger makes its package from its own terms.
    is_demerger = reading.event is not None and reading.event["type"] == "demerger"
    if layout.first(_PACKAGE) and not is_demerger:
        _read_component(layout, proposal)


def outside_packages(layout: Layout) -> list[Passage]:
    """The sentences that do not belong to a scenario with a package."""
    inside = {
        sentence.span
        for _, sentences in _sections(layout)
        if _has_package(sentences)
        for sentence in sentences
    }
    return [sentence for sentence in layout.sentences if sentence.span not in inside]


def _has_package(sentences: list[Passage]) -> bool:
    premise = next((sentence for sentence in sentences if sentence.says(_PACKAGE)), None)
    return premise is not None and not premise.says(_NO_PACKAGE)


def _sections(layout: Layout) -> list[tuple[Passage, list[Passage]]]:
    sections: dict[str, tuple[Passage, list[Passage]]] = {}
    current: list[Passage] = []
    for sentence in layout.sentences:
        if match := _HEADING.search(sentence.text):
            _, current = sections.setdefault(match["name"], (sentence.part(match), []))
        current.append(sentence)
    return list(sections.values())


def _read_component(layout: Layout, proposal: Proposal) -> None:
    """The package's other share and its weight, from the formula for the EDSP."""
    reading = proposal.reading
    components = [
        (sentence.part(match, "name"), sentence.part(match, "weight"))
        for sentence in layout.sentences
        for match in _COMPONENT.finditer(sentence.text)
        if not begin_alike(match["name"], reading.company)
    ]
    name = agreed(name.found(name.text) for name, _ in components)
    weight = agreed(weight.found(to_number(weight.text)) for _, weight in components)
    reading.other_company = proposal.take("other_company", name) or reading.other_company
    if name and weight and weight.value:
        reading.package_weight = proposal.take("package_weight", weight)
    elif any(scenario.package for scenario in reading.scenarios):
        proposal.not_read("the package's other component and its weight")
