"""The contracts of a text that has no list of them, and the lots that it states for each."""

from collections.abc import Collection

from castaff.readers.notice.candidates.mention import Weight
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.phrasebook import sign
from castaff.readers.reading import NamedContract
from castaff.rules.contracts import Kind

_KINDS = {"option": Kind.OPTION, "future": Kind.FUTURE, "dividend_future": Kind.DIVIDEND_FUTURE}
_FURTHEST_LOT = 400


def read_codes(proposal: Proposal, known: Collection[str]) -> None:
    """A code that the desk lists needs no more than a hint, or a digit that shows it is no word."""
    reading = proposal.reading
    if reading.contracts:
        return
    contracts: dict[str, NamedContract] = {}
    for code in proposal.evidence.mentions["code"]:
        roles = [role for role, weight in code.weights.items() if weight > Weight.HINT]
        is_known = code.value in known and (code.weights or not code.value.isalpha())
        if (roles or is_known) and not sign("not_a_code").fullmatch(code.value):
            if code.value not in contracts:
                proposal.take(f"contracts.{code.value}", code.found())
                reading.contracts.append(NamedContract(code=code.value))
                contracts[code.value] = reading.contracts[-1]
            kind = next((_KINDS[role] for role in roles if role in _KINDS), None)
            contracts[code.value].kind = contracts[code.value].kind or kind


def read_adjusted_lots(proposal: Proposal) -> None:
    """The first after each code. Later ones are of series that were adjusted before."""
    evidence, contracts = proposal.evidence, {c.code: c for c in proposal.reading.contracts}
    codes = [code for code in evidence.mentions["code"] if code.value in contracts]
    for lot in (each for each in evidence.having("new_lot") if each.value):
        before = [code for code in codes if code.span[0] < lot.span[0]]
        if before and (len(contracts) == 1 or lot.span[0] - before[-1].span[1] < _FURTHEST_LOT):
            contract = contracts[before[-1].value]
            if lot.may_be_thousands:
                proposal.not_read("the adjusted lot size")
            elif contract.adjusted_lot is None:
                key = f"contracts.{contract.code}.adjusted_lot"
                contract.adjusted_lot = proposal.take(key, lot.found())
                old = [e for e in evidence.having("old_lot") if 0 < lot.span[0] - e.span[1] < 60]
                if old and old[-1].count and old[-1].value % 1 == 0 and not contract.standard_lot:
                    key = f"contracts.{contract.code}.standard_lot"
                    contract.standard_lot = proposal.take(key, old[-1].found(old[-1].value // 1))
