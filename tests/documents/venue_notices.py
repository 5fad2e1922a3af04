"""Documents of made-up events, built from snapshots without the book."""

from datetime import date

from castaff.documents.content import Content, DocumentKind, Imprint
from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import ContractFacts, Facts, Snapshot
from castaff.rules.adjust import adjust
from castaff.rules.case import Case
from tests.rules.events import NEW, OTHER, OWN

NAMES = {OWN: "Acme", NEW: "Acme", OTHER: "Borealis"}
CUM_DATE = date(2040, 6, 11)
EARLIER = Imprint("CA400601DE", date(2040, 6, 1))
VENUES = {
    "euronext": ("XAMS", "XAMS", "EUR"),
    "idem": ("XMIL", "XMIL", "EUR"),
    "asx": ("XASX", "XASX", "AUD"),
    "nse": ("XNSE", "XNSE", "INR"),
    "occ": ("XCBO", "XNYS", "USD"),
}


def option(*strikes, **more):
    series = [
        {"expiry": "2040-09", "right": right, "strike": each, "settlement_price": "1.23"}
        for right in ("call", "put")
        for each in strikes or (45, 50, 55)
    ]
    return {"code": "AC", "kind": "option", "lot": 100, "series": series} | more


def future(**more):
    series = [{"expiry": "2040-09", "settlement_price": "50.10"}]
    return {"code": "ACF", "kind": "future", "lot": 100, "tick": "0.01", "series": series} | more


def snapshot(venue, event, *contracts, settings=None, **more):
    market, share_market, currency = VENUES[venue]
    case = Case.parse(
        {
            "policy": {"base": venue} | (settings or {}),
            "currency": currency,
            "isin": OWN,
            "effective_date": "2040-06-12",
            "event": event,
            "contracts": contracts or (option(), future()),
        }
        | more
    )
    ending = "1" if case.policy.has_deliverables else "O"
    facts = Facts(
        company="Acme",
        names=NAMES,
        market=market,
        share_market=share_market,
        cum_date=CUM_DATE,
        contracts=tuple(
            ContractFacts(
                id=number,
                market=market,
                cum_date=CUM_DATE,
                o_class_code=each.code + ending,
                series_ids=range(len(each.series)),
                versions=[0] * len(each.series),
            )
            for number, each in enumerate(case.contracts)
        ),
    )
    return Snapshot(facts=facts, case=case)


def outcome(taken):
    return Outcome(taken, adjust(taken.case))


def content(kind, taken, **more):
    if kind == "initial":
        return Content(kind=DocumentKind.INITIAL, snapshot=taken)
    if kind != "final":
        more = {"previous": EARLIER, "reason": "As announced."} | more
    return Content(kind=DocumentKind(kind), snapshot=taken, outcome=outcome(taken), **more)
