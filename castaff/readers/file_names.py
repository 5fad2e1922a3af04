"""The name under which an uploaded file is kept."""


def stored_name(name: str) -> str:
    """Printable, and short enough for its column. The end is kept, since it has the extension."""
    return "".join(filter(str.isprintable, name))[-255:]
