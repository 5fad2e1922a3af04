"""Parts of patterns that several subjects of a notice are built from."""

NOTICE_NUMBER = r"\b(?-i:CA ?[0-9]{6} ?[A-Z]{2}[0-9]{0,2})\b"

NUMBERED_CODE = r"\b(?-i:[A-Z][A-Z0-9][0-9]|[0-9][A-Z][0-9])\b"
"""A contract code that can be told from a word wherever it stands."""
CODE = r"\b(?!(?:ISIN|EDSP|TB[ACD]|NEW|OLD|AND|[AE]GM)\b)(?-i:[0-9]?[A-Z][A-Z0-9]{1,3})\b"
"""Any contract code. It looks like an abbreviation, so only its place shows that it is one."""

CONTRACT_KIND = (
    r"\b(?:(?:single|individual|american|european|weekly|daily|flex|style)[ -]){0,3}"
    r"(?:(?:stock|equity|share) )?(?:dividend futures?|futures?|options?)\b"
)
DIVIDEND_CLAUSE = r"\b(?:dividend futures?|ordinary dividends)\b"

ITEM_LETTER = r"\(?(?:[a-z]|[ivx]{2,4}|[0-9]{1,2})\)"
"""What marks an item of a list: "a)", "(iv)" or "(12)"."""

SENTENCE_OPENER = (
    r"(?-i:The|This|These|Its?|Each|Every|For|All|As|No|There|From|On|In|If|After|Trading"
    r"|(?:Shareh|H)olders)\b"
)
"""Words which show that the point of an "N.V." before them also ends a sentence."""
