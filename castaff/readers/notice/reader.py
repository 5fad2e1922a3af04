"""The order in which a notice is read."""

from collections.abc import Collection, Sequence

from castaff.readers.errors import ReadError
from castaff.readers.known import KnownShare
from castaff.readers.limits import NOTICE_CHARACTERS, SEARCHED_CHARACTERS
from castaff.readers.markup import plain_text
from castaff.readers.notice.candidates import find_mentions
from castaff.readers.notice.clauses.conditions import read_conditions
from castaff.readers.notice.clauses.contracts import read_contracts
from castaff.readers.notice.clauses.formula import check_formula
from castaff.readers.notice.clauses.lots import read_lot_treatment, read_standard_lots
from castaff.readers.notice.clauses.revisions import read_function
from castaff.readers.notice.clauses.scenarios import read_scenarios
from castaff.readers.notice.clauses.stray_codes import check_stray_codes
from castaff.readers.notice.decision.arithmetic import point_out_unread_ratio, read_stated_ratio
from castaff.readers.notice.decision.codes import read_adjusted_lots, read_codes
from castaff.readers.notice.decision.days import read_days
from castaff.readers.notice.decision.event_type import read_event_type
from castaff.readers.notice.decision.heading import read_heading
from castaff.readers.notice.decision.isins import read_isins
from castaff.readers.notice.decision.known_share import keys_of, read_known_share
from castaff.readers.notice.decision.offers import offers
from castaff.readers.notice.decision.parties import read_parties
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.decision.terms import read_terms
from castaff.readers.notice.evidence import Evidence
from castaff.readers.notice.layout import Layout, with_colons
from castaff.readers.reading import Reading
from castaff.rules.errors import Finding

_CUT_SHORT = Finding("not_read", "This text is so long that only its first part was searched.")


def read_notice_text(text: str, known: Sequence[KnownShare] = ()) -> Reading:
    """Propose the fields of a notice. Any text gives a reading, if only an empty one."""
    if len(text) > NOTICE_CHARACTERS:
        raise ReadError(
            f"This text has over {NOTICE_CHARACTERS:,} characters, the limit for a notice."
        )
    text = with_colons(plain_text(text))
    if not text:
        raise ReadError("There is no text to read.")
    layout = Layout(text[:SEARCHED_CHARACTERS])
    reading, share = _read(layout, known, ())
    if share and "$" in text:
        # Only once the share is found does its currency say what "$" means.
        reading, _ = _read(layout, known, share.currencies)
    reading.text = text
    if len(text) > SEARCHED_CHARACTERS and _CUT_SHORT not in reading.warnings:
        reading.warnings.append(_CUT_SHORT)
    return reading


def _read(
    layout: Layout, known: Sequence[KnownShare], quoted_in: Collection[str]
) -> tuple[Reading, KnownShare | None]:
    evidence = Evidence(layout, find_mentions(layout, quoted_in))
    proposal = Proposal(layout, evidence)
    # A step may use what the steps before it have proposed.
    for step in (read_heading, read_function, read_stated_ratio, read_event_type, read_days):
        step(proposal)
    read_parties(proposal, {key for share in known for key in keys_of(share)})
    read_isins(proposal)
    read_contracts(proposal)
    read_codes(proposal, {code for share in known for code in share.codes})
    read_standard_lots(proposal)
    read_adjusted_lots(proposal)
    share = read_known_share(proposal, known)
    read_terms(proposal)
    for step in (
        point_out_unread_ratio,
        read_scenarios,
        read_lot_treatment,
        read_conditions,
        check_stray_codes,
        check_formula,
    ):
        step(proposal)
    reading = proposal.reading
    for field, what in (("company", "the company"), ("isin", "the ISIN")):
        if getattr(reading, field) is None:
            proposal.not_read(what)
    if evidence.is_cut_short:
        reading.warnings.append(_CUT_SHORT)
    reading.candidates = offers(evidence)
    return reading, share
