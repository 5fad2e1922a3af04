"""The rulebook's sums: exact, and rounded once."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor

RATIO_EVENTS = ("split", "bonus_issue", "special_dividend", "share_offer")
RATIO_PLACES = {"euronext": 8, "eurex": 8, "ice": 5}
TREATMENTS = {"euronext": "split", "eurex": "in_place", "ice": "in_place"}
EUREX_WHOLE_OPTION_LOTS = date(2025, 11, 14)
LOW_EXERCISE_PRICE = Decimal("0.01")


def to_step(value: Fraction, step: Decimal) -> Decimal:
    """The nearest multiple of a step, with halves going away from zero."""
    steps = floor(abs(value) / Fraction(step) + Fraction(1, 2))
    return step * (steps if value >= 0 else -steps)


def to_places(value: Fraction, places: int) -> Decimal:
    return to_step(value, Decimal(1).scaleb(-places))


def ratio(event: dict, policy: str) -> Fraction:
    """R as the policy rounds it, which is the R of every later sum."""
    term = {name: Fraction(value) for name, value in event.items() if name != "type"}
    match event["type"]:
        case "split" | "share_offer":
            exact = term["old_shares"] / term["new_shares"]
        case "bonus_issue":
            exact = term["held_shares"] / (term["held_shares"] + term["extra_shares"])
        case "special_dividend":
            exact = (term["cum_price"] - term["special_dividend"]) / term["cum_price"]
        case other:
            raise ValueError(f"A {other} has no ratio.")
    return Fraction(to_places(exact, RATIO_PLACES[policy]))


def lot_places(policy: str, kind: str, effective: date) -> int:
    if policy != "eurex" or (kind == "option" and effective >= EUREX_WHOLE_OPTION_LOTS):
        return 0
    return 4


def new_strike(strike: Decimal, r: Fraction, step: Decimal, policy: str) -> Decimal:
    if policy == "eurex" and strike == LOW_EXERCISE_PRICE:
        return strike
    return to_step(Fraction(strike) * r, step)


def equalisation(price: Fraction, old_lot: Decimal, new_lot: Decimal, r: Fraction) -> Decimal:
    """What the buyer of one option pays its seller for the rounding of the lot."""
    return to_places(price * (Fraction(new_lot) * r - Fraction(old_lot)), 2)


def treat(
    lot: Decimal, standard: Decimal, treatment: str, kind: str
) -> tuple[int, Decimal, Decimal]:
    """What one standard contract with this adjusted lot becomes.

    That is: how many contracts under its own code, their lot, and the lot of one more in an
    O-class (zero for none).
    """
    if treatment in ("in_place", "unchanged") or lot == standard:
        return 1, lot, Decimal(0)
    if treatment == "move":
        return 0, standard, lot
    if lot < standard and kind != "option":
        return 1, lot, Decimal(0)
    count, rest = divmod(lot, standard)
    return int(count), standard, rest
