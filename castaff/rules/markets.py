"""The markets that castaff has a calendar for, by MIC."""

from dataclasses import dataclass
from datetime import time


@dataclass(frozen=True)
class Market:
    city: str
    zone: str
    close: time
    currency: str
    country: str
    operator: str = ""
    """Named where a convention of its contracts depends on it."""


MARKETS = {
    "XAMS": Market("Amsterdam", "Europe/Amsterdam", time(17, 30), "EUR", "NL", "euronext"),
    "XBRU": Market("Brussels", "Europe/Brussels", time(17, 30), "EUR", "BE", "euronext"),
    "XCSE": Market("Copenhagen", "Europe/Copenhagen", time(17), "DKK", "DK"),
    "XDUB": Market("Dublin", "Europe/Dublin", time(16, 30), "EUR", "IE", "euronext"),
    "XETR": Market("Frankfurt", "Europe/Berlin", time(17, 30), "EUR", "DE"),
    "XEUR": Market("Eurex", "Europe/Berlin", time(17, 30), "EUR", "", "eurex"),
    "XHEL": Market("Helsinki", "Europe/Helsinki", time(18, 30), "EUR", "FI"),
    "XLIS": Market("Lisbon", "Europe/Lisbon", time(16, 30), "EUR", "PT", "euronext"),
    "XLON": Market("London", "Europe/London", time(16, 30), "GBX", "GB"),
    "XMAD": Market("Madrid", "Europe/Madrid", time(17, 30), "EUR", "ES"),
    "XMIL": Market("Milan", "Europe/Rome", time(17, 30), "EUR", "IT", "idem"),
    "XNYS": Market("New York", "America/New_York", time(16), "USD", "US"),
    "XOSL": Market("Oslo", "Europe/Oslo", time(16, 20), "NOK", "NO", "euronext"),
    "XPAR": Market("Paris", "Europe/Paris", time(17, 30), "EUR", "FR", "euronext"),
    "XSTO": Market("Stockholm", "Europe/Stockholm", time(17, 30), "SEK", "SE"),
    "XSWX": Market("Zurich", "Europe/Zurich", time(17, 30), "CHF", "CH"),
    "XWAR": Market("Warsaw", "Europe/Warsaw", time(17), "PLN", "PL"),
    "XWBO": Market("Vienna", "Europe/Vienna", time(17, 30), "EUR", "AT"),
}
