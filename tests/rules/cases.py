from castaff.rules.adjust import adjust
from castaff.rules.case import Case


def future(price="10", **more):
    contract = {"code": "AB6", "kind": "future", "lot": "100"}
    return contract | {"series": [{"settlement_price": price}]} | more


def option(*strikes, price="1", **more):
    series = [
        {"expiry": "2040-06", "right": "call", "strike": strike, "settlement_price": price}
        for strike in strikes
    ]
    return {"code": "AB", "kind": "option", "lot": "100", "series": series} | more


def adjusted(event, contract, **more):
    return calculate(event, contract, **more).contracts[0]


def ratio(value):
    return {"type": "ratio", "ratio": value}


def calculate(event, *contracts, **more):
    return adjust(Case.parse({"currency": "EUR", "event": event, "contracts": contracts} | more))


def codes(result):
    return [warning.code for warning in result.warnings]
