"""Trading days."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from castaff.rules.expiries import third_friday
from castaff.rules.schema import FIRST_YEAR, LAST_YEAR


@cache
def _sessions(mic: str) -> frozenset[date]:
    # Imported here because it takes two seconds. Its default range ends a year ahead.
    import exchange_calendars

    start, end = f"{FIRST_YEAR - 1}-01-01", f"{LAST_YEAR + 1}-12-31"
    return frozenset(exchange_calendars.get_calendar(mic, start=start, end=end).sessions.date)


@dataclass(frozen=True)
class Calendar:
    """A market's sessions, less the days on which it is closed out of turn."""

    mic: str
    closures: frozenset[date] = frozenset()

    def is_open(self, day: date) -> bool:
        return day in _sessions(self.mic) and day not in self.closures

    def session_before(self, day: date) -> date:
        return self._nearest_session(day, -1)

    def session_after(self, day: date) -> date:
        return self._nearest_session(day, 1)

    def last_trading_day(self, expiry: str) -> date:
        """The third Friday, or the session before it."""
        return self.session_before(third_friday(expiry) + timedelta(1))

    def _nearest_session(self, day: date, direction: int) -> date:
        for distance in range(1, 366):
            if self.is_open(candidate := day + timedelta(direction * distance)):
                return candidate
        raise LookupError(f"{self.mic} has no session within a year of {day}")
