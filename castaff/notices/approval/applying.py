"""Turning an approved outcome into changes of the reference data."""

from decimal import Decimal

from castaff.documents.outcome import ContractOutcome, Outcome
from castaff.market.book import posting
from castaff.market.book.posting import Cause, SeriesMove
from castaff.market.book.terms import Identity, Part, Terms
from castaff.market.models import Contract, Share
from castaff.rules.events.base import Method
from castaff.rules.numbers import EXACT, trimmed


def apply_outcome(outcome: Outcome, cause: Cause) -> None:
    case, facts = outcome.snapshot.case, outcome.snapshot.facts
    share = underlying = Share.objects.get(isin=case.isin)
    if outcome.closed_out:
        for contract in Contract.objects.filter(pk__in=[each.facts.id for each in outcome]):
            closed = Terms.of(contract).model_copy(update={"listed": False})
            posting.change_contract(contract, closed, cause, ratio=None, moves=[])
        return
    if case.event.moves_to_other_share:
        underlying = Share.objects.get(isin=case.new_isin)
    else:
        identity = Identity(case.new_isin or share.isin, facts.new_company or share.name)
        posting.rename_share(share, identity, cause)
    for each in (each for each in outcome if each.after.method is not Method.NONE):
        contract = Contract.objects.get(pk=each.facts.id)
        share_id = underlying.pk if contract.share == share else contract.share.pk
        _apply(each, contract, share_id, outcome.result.ratio if each.by_ratio else None, cause)


def _apply(
    outcome: ContractOutcome, contract: Contract, share_id: int, ratio: Decimal | None, cause: Cause
) -> None:
    moves = _moves(outcome, ratio) if ratio else []
    if o_class := outcome.o_class:
        terms = Terms(share_id=share_id, lot=o_class.lot)
        posting.list_o_class(o_class.code, contract, terms, cause, ratio=ratio, moves=moves)
    kept = outcome.after.holding("same")
    if kept is None and contract.is_option:
        # Every position has moved to the O-class, and the standard series keep their strikes.
        moves = [SeriesMove(move.series_id, None, move.price) for move in moves]
    package = tuple(
        Part(share_id=Share.objects.get(isin=part.isin).pk, weight=part.exact_weight)
        for part in outcome.after.package or ()
    )
    lot = kept.lot if kept else outcome.before.standard
    terms = Terms(share_id=share_id, lot=lot, package=package)
    multiple = kept.count if kept else 0
    posting.change_contract(contract, terms, cause, ratio=ratio, moves=moves, multiple=multiple)


def _moves(outcome: ContractOutcome, ratio: Decimal) -> list[SeriesMove]:
    moves = []
    for series in outcome.series:
        price = series.after.reference_price
        if outcome.before.is_option and series.before.settlement_price is not None:
            price = trimmed(EXACT.multiply(series.before.settlement_price, ratio))
        moves.append(SeriesMove(series.id, series.after.adjusted_strike, price))
    return moves
