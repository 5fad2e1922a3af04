"""A source's text, cut up where its values stand."""

from collections import defaultdict
from collections.abc import Iterator

from castaff.readers.reading import Reading


def highlighted(reading: Reading) -> Iterator[tuple[str, str]]:
    """Each stretch of text, with the space-separated names of the fields read from it."""
    starts, ends = defaultdict(set), defaultdict(set)
    for name, (start, end) in reading.origins.items():
        starts[start].add(name)
        ends[end].add(name)
    position = 0
    inside: set[str] = set()
    for cut in sorted({*starts, *ends, len(reading.text)}):
        if cut > position:
            yield reading.text[position:cut], " ".join(sorted(inside))
        inside = (inside | starts[cut]) - ends[cut]
        position = cut
