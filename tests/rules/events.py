"""The terms of made-up events, as `castaff calculate` takes them."""

OWN, NEW, OTHER = "XS0000000017", "XS0000000025", "XS0000000033"


def split(new, old=1, **more):
    return {"type": "split", "new_shares": new, "old_shares": old} | more


def dividend(amount, **more):
    return {"type": "special_dividend", "special_dividend": amount} | more


def demerger(extra, held, **more):
    terms = {"extra_shares": extra, "held_shares": held, "demerged_isin": OTHER}
    return {"type": "demerger"} | terms | more


def rights(**more):
    terms = {"extra_shares": 1, "held_shares": 4, "subscription_price": 40}
    return {"type": "rights_issue"} | terms | more
