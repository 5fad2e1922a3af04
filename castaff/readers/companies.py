"""The legal forms of companies, and whether two spellings name one company."""

import re
import unicodedata
from collections.abc import Iterable

# Their points may be left out.
_FORMS_IN_ANY_CASE = (
    *("abp", "b.v.", "berhad", "bhd", "corp.", "gmbh", "hf.", "inc.", "ltd.", "n.v.", "nv/sa"),
    *("oy", "oyj", "p.l.c.", "s.a.", "s.a.b. de c.v.", "s.c.a.", "s.p.a.", "sa/nv"),
)
# In lower case, these would be words of the prose.
_FORMS_WITH_CAPITALS = (
    *("A/S", "AB", "AG", "AS", "ASA", "Co.", "Company", "Corporation", "Incorporated", "KGaA"),
    *("L.P.", "LLC", "Limited", "SE", "SGPS"),
)
_WORD = re.compile(r"[^\W_]+")


def _any_of(forms: Iterable[str]) -> str:
    return "|".join(sorted(set(forms), key=lambda form: (-len(form), form))).replace(".", r"\.?")


def _words(name: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", name.replace("™", "").casefold())
    joined = "".join(e for e in letters if not unicodedata.combining(e) and e not in "./'’")
    return tuple(_WORD.findall(joined.replace("&", " and ")))


LEGAL_FORM = (
    f"(?:(?i:{_any_of(_FORMS_IN_ANY_CASE)})"
    f"|(?-i:{_any_of([*_FORMS_WITH_CAPITALS, *map(str.upper, _FORMS_WITH_CAPITALS)])}))"
)
"""A pattern without groups, to build others from."""
_ENDINGS = {_words(form) for form in (*_FORMS_IN_ANY_CASE, *_FORMS_WITH_CAPITALS, "(publ)")}


def same_company(first: str | None, second: str | None) -> bool:
    """Case, accents, punctuation and the legal form apart. No name matches nothing."""
    return bool(first and second and words_of(first) and words_of(first) == words_of(second))


def words_of(name: str) -> tuple[str, ...]:
    """Without the legal forms at its end, unless nothing else is left."""
    words = _words(name)
    end = len(words)
    while form := next((e for e in _ENDINGS if words[max(end - len(e), 1) : end] == e), None):
        end -= len(form)
    return words[:end]
