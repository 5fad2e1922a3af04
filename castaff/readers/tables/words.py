"""Cells that hold a code, a name or one of a few words."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from castaff.readers.grids.cells import folded, quoted
from castaff.rules.contracts import Exercise, Kind
from castaff.rules.conventions import ExpiryRule, SettlementBasis
from castaff.rules.expiries import DividendCycle
from castaff.rules.markets import MARKETS

T = TypeVar("T")

ACCOUNT_LENGTH = 60
NAME_LENGTH = 200


def code(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]{1,12}", text):
        raise ValueError(f"{quoted(text)} is not a code of up to 12 letters and digits")
    return text.upper()


def account(text: str) -> str:
    if re.fullmatch(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+", text):
        raise ValueError(f"{quoted(text)} has lost digits in a spreadsheet; format it as text")
    # A no-break space would make a second account that looks the same as the first.
    return _one_line(text.replace("\xa0", " "), ACCOUNT_LENGTH)


def name(text: str) -> str:
    return _one_line(" ".join(text.split()), NAME_LENGTH)


def _one_line(text: str, longest: int) -> str:
    if len(text) > longest:
        raise ValueError(f"{quoted(text)} is longer than {longest} characters")
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffd]", text):
        raise ValueError(f"{quoted(text)} holds a line break or an unreadable character")
    return text


@dataclass(frozen=True)
class Vocabulary(Generic[T]):
    expected: str
    meanings: Mapping[str, T]
    offered: tuple[str, ...]
    """One spelling of each meaning."""

    def __call__(self, text: str) -> T:
        try:
            return self.meanings[folded(text) or text]
        except KeyError:
            raise ValueError(f"{quoted(text)} is not {self.expected}") from None

    def words_for(self, *meanings: T) -> list[str]:
        return [word for word, meaning in self.meanings.items() if meaning in meanings]


def _vocabulary(expected: str, spellings: Mapping[T, str]) -> Vocabulary[T]:
    meanings = {word: value for value, words in spellings.items() for word in words.split()}
    return Vocabulary(expected, meanings, tuple(each.split()[0] for each in spellings.values()))


kind = _vocabulary(
    "future, dividend future or option",
    {
        Kind.FUTURE.value: "future futures f fut fstk futstk ssf stockfuture stockfutures "
        "singlestockfuture singlestockfutures equityfuture equityfutures aandelenfuture "
        "aktienfuture contrataterme",
        Kind.DIVIDEND_FUTURE.value: "dividendfuture dividendfutures ssdf dividendenfuture "
        "singlestockdividendfuture singlestockdividendfutures stockdividendfuture",
        Kind.OPTION.value: "option options o opt ostk optstk stockoption stockoptions equityoption "
        "individualequityoption optie opties aandelenoptie aktienoption optionen",
    },
)
right = _vocabulary(
    "call or put",
    {
        "call": "call c ce calls calloption achat kaufoption",
        "put": "put p pe puts putoption vente verkaufsoption",
        None: " ".join([*kind.words_for(Kind.FUTURE, Kind.DIVIDEND_FUTURE), "xx"]),
    },
)
exercise = _vocabulary(
    "American or European",
    {
        Exercise.AMERICAN.value: "american a americanstyle amerikaans americaine amerikanisch",
        Exercise.EUROPEAN.value: "european e europeanstyle europees europeenne europaisch",
    },
)
expiry_rule = _vocabulary(
    "third_friday, day_before or as_given",
    {rule.value: folded(rule.value) for rule in ExpiryRule},
)
settlement_basis = _vocabulary(
    "close or open",
    {
        SettlementBasis.CLOSE.value: "close closing officialclose",
        SettlementBasis.OPEN.value: "open opening openingauction",
    },
)
dividend_cycle = _vocabulary(
    "December or January",
    {DividendCycle.DECEMBER.value: "december dec", DividendCycle.JANUARY.value: "january jan"},
)
flag = _vocabulary(
    "yes or no",
    {
        True: "yes y true t 1 x ✓ ja j waar wahr oui vrai",
        False: "no n false f 0 nee nein onwaar falsch non faux",
    },
)
side = _vocabulary(
    "long or short",
    {
        1: "long l + buy b bought koop achat kauf",
        -1: "short s - sell sold verkoop vente verkauf",
    },
)
dividend_type = _vocabulary(
    "ordinary, final, interim, special, capital return or forecast",
    {
        "ordinary": "ordinary final interim regular annual quarterly gewoon slot slotdividend "
        "ordinaire acompte solde ordentlich ordinarydividend finaldividend interimdividend "
        "regularcash regulardividend semiannual q1 q2 q3 q4 1stinterim 2ndinterim 3rdinterim "
        "4thinterim firstinterim secondinterim thirdinterim fourthinterim",
        "special": "special extra extraordinary speciaal buitengewoon exceptionnel "
        "sonderdividende specialdividend specialcash exceptional extraordinarydividend",
        None: "cash cashdividend",
        "capital_return": "capitalreturn returnofcapital capitalrepayment",
        "forecast": "forecast estimate estimated expected verwacht prevision prognose",
    },
)


def _flag_of(name: str, opposites: list[str]) -> Vocabulary[bool]:
    """Yes or no, or the words that a column of that name holds in their place."""
    meanings = dict.fromkeys(dividend_type.words_for(name), True) | dict.fromkeys(opposites, False)
    return Vocabulary(flag.expected, {**flag.meanings, **meanings}, flag.offered)


special = _flag_of("special", dividend_type.words_for("ordinary"))
forecast = _flag_of("forecast", ["declared", "announced", "confirmed", "actual", "paid"])


# Not plain Nasdaq or BSE, which several markets go by.
_EXCHANGES = {
    "XASX": "asx",
    "XBOM": "bseindia",
    "XCBO": "cboe",
    "XJSE": "jse",
    "XNAS": "nasdaqgs nasdaqgm nasdaqcm nasdaqus",
    "XNSE": "nse nseindia",
    "XTSE": "tsx",
}


def _markets() -> Vocabulary[str]:
    """A city stands for the market that is named after it, or for its only one."""
    in_city = Counter(each.city for each in MARKETS.values())
    spellings = {}
    for mic, each in MARKETS.items():
        names = [mic, each.name, each.by_city]
        if each.name == each.city or in_city[each.city] == 1:
            names += [each.city, f"Euronext {each.city}"]
        spellings[mic] = " ".join([*map(folded, names), _EXCHANGES.get(mic, "")])
    return _vocabulary("a known market, such as XAMS or Amsterdam", spellings)


market = _markets()
