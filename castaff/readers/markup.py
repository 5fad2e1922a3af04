"""Removes the Markdown, LaTeX and HTML marks that extractors leave in a notice."""

import html
import re

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\ufeff", "")
    | dict.fromkeys("\u2010\u2011", "-")
    | dict.fromkeys("\uf0a7\uf0b7", "•")
    | {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
)
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff]")
# UTF-8 that was taken for the Western code page, which one stray byte in a file brings about.
_GARBLED = re.compile(r"[ÂÃ][^\x00-\x7f]|â[€‚][^\x00-\x7f]")
_ENTITY = re.compile(r"&#?\w{1,8};")

_INLINE_MATH = re.compile(r"(?<![\\A-Z])\$([^$\\\n]{0,300}\\[^$\n]{1,600})\$")
_ARGUMENT = r"\{((?:[^{}]|\{[^{}]{0,20}\}){0,300})\}"
_FRACTION = re.compile(rf"\\[dt]?frac ?{_ARGUMENT}\s?{_ARGUMENT}")
_ENCLOSED = re.compile(r"\([^()]*\)|[\w.,]+")

_BEFORE_FRACTIONS = (
    (r"\\(?:text[a-z]{0,2}|math[a-z]{2}|mbox|operatorname) ?\{([^{}]{0,300})\}", r"\1"),
    (r"\\(?:times|cdot)\b", "×"),
    (r"\\div\b", "/"),
    (r"\\pounds\b", "£"),
    (r"\\euro\b", "€"),
    (r"\\(?:left|right)\b|\\[()]|\$\$|\$(?! ?\.?[0-9])", ""),
    (r"\\[,;: ]|\\q?quad\b", " "),
)
_AFTER_FRACTIONS = (
    (r"<br ?/?>|</(?:p|div|tr|li|h[1-6])>", "\n"),
    (r"</t[dh]>", "\t"),
    # Struck-out text is what a correction has replaced.
    (r"~~[^~\n]{1,200}~~|<(del|s|strike)>[^\n]{0,200}?</\1>", ""),
    (r"<((?:https?|mailto):[^<>\s]{1,300})>", r"\1"),
    (r"</?[A-Za-z][A-Za-z0-9]{0,10}(?: [^<>]{0,500})?/?>|<!--[^<>]{0,500}-->", ""),
    (r"!?\[([^\[\]]{0,300})\]\([^()\s]{0,500}\)", r"\1"),
    (r"\\([-*_#.$&%|+])", r"\1"),
    (r"\*{2,}|_{2,}|\\[\[\]]|[{}`]", ""),
    (r"(?<![\w)])([*_])(\w[^*_\n]{0,200})(?<! )\1(?![\w(])", r"\2"),
    (r"(?m)^ {0,8}(?:#{1,6}|>) ", ""),
    (r"(?m)^[-=|: ]{3,}$", ""),
    (r"\|", "\t"),
    (r"(?m)^([A-Z][A-Za-z ]{1,30}) \.{2,80}:? ", r"\1: "),
    # In a narrow column a label wraps, and its value comes between the two halves.
    (r"(?m)^(Corporate|Effective|Issue)\t(.{1,200})\n([Aa]ction:?|[Dd]ate:?)(?=\s)", r"\1 \3\t\2"),
)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUPERSCRIPT = re.compile(r"<sup>([^<>]{1,8})</sup>")
_GAP = re.compile(r"\s+")


def plain_text(source: str) -> str:
    """The text as a person would want to see it, line for line."""
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _GARBLED.sub(_restored, source))
    text = "\n".join(_UNPRINTABLE.sub("", text).translate(_LOOK_ALIKES).splitlines())
    text = _SUPERSCRIPT.sub(lambda raised: as_footnote_mark(raised[1]), text)
    text = _replace(_BEFORE_FRACTIONS, _INLINE_MATH.sub(r"\1", text))
    # Twice, for a fraction within a fraction.
    text = _FRACTION.sub(_on_one_line, _FRACTION.sub(_on_one_line, text))
    return _GAP.sub(_narrowed, _replace(_AFTER_FRACTIONS, text)).strip()


def as_footnote_mark(text: str) -> str:
    """With its digits raised, so that they cannot run on from the figure before them."""
    return text.translate(_RAISED)


def _restored(garbled: re.Match[str]) -> str:
    try:
        return garbled[0].encode("cp1252").decode("utf-8")
    except UnicodeError:
        return garbled[0]


def _replace(rules: tuple[tuple[str, str], ...], text: str) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def _on_one_line(fraction: re.Match[str]) -> str:
    halves = (half.strip() for half in fraction.groups())
    return " / ".join(half if _ENCLOSED.fullmatch(half) else f"({half})" for half in halves)


def _narrowed(gap: re.Match[str]) -> str:
    if breaks := gap[0].count("\n"):
        return "\n" * min(breaks, 2)
    return "\t" if "\t" in gap[0] else " "
