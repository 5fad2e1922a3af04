"""ISINs, with their check digit."""


def to_isin(text: str) -> str:
    """The ISIN in its standard form, or ValueError with the cause."""
    # Imported here, so that a case without an ISIN does not wait for it.
    from stdnum import isin
    from stdnum.exceptions import InvalidChecksum, ValidationError

    try:
        return isin.validate(text)
    except InvalidChecksum:
        raise ValueError(f"{text.strip()} fails its check digit, so a character is wrong") from None
    except ValidationError:
        raise ValueError(
            f"{text.strip()[:20]!r} is not an ISIN: a country code, nine letters or digits, "
            "and a check digit"
        ) from None
