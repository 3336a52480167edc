"""What the rest of a table suggests of the unit of its depths, where they state none."""

import re
from collections.abc import Iterator, Sequence

from petro.core.units import length_unit
from petro.io.columns.headings import parse_heading
from petro.io.text.quantities import LENGTH

_COORDINATES = {"x", "y", "easting", "northing", "east", "north"}
_PER_LENGTH = re.compile(r"/\s*(?:10|30|100)\s*(m|ft|usft)\b", re.IGNORECASE)  # as a dogleg is given
_OF_DEPTHS = re.compile(r"\b(r?kb|td|md|tvd|depths?|elevation|^\W*units?)\b", re.IGNORECASE)
_OF_THE_MAP = re.compile(r"\b(x|y|map|coordinates?|easting|northing)\b", re.IGNORECASE)
_LENGTH_WORD = re.compile(r"(?<![a-z/])(feet|usft|ft|met(?:er|re)s)\b|\d ?(m)\b", re.IGNORECASE)


def _hints(headings: Sequence[str], lines: Sequence[str]) -> Iterator[tuple[int, str | None, str]]:
    """How sure each is (0 is the surest), its unit, and where it stands."""
    for text in headings:
        heading = parse_heading(text, LENGTH)
        unit = length_unit(heading.unit)
        if heading.words & {"tvd", "depth", "md"}:
            yield 0, unit, text
        elif match := _PER_LENGTH.search(text):
            yield 1, length_unit(match[1]), text
        elif not heading.words & _COORDINATES:
            yield 1, unit, text
        elif unit == "ft":  # maps are often in metres where wells are in feet, but not the other way round
            yield 3, unit, text
    for line in (line[:300] for line in lines):
        if _OF_DEPTHS.search(line) and not _OF_THE_MAP.search(line):
            for match in _LENGTH_WORD.finditer(line):
                yield 2, length_unit(match[1] or match[2]), line.strip(" \t,;#")[:40]


def hinted_unit(headings: Sequence[str], lines: Sequence[str]) -> tuple[str, str] | None:
    """Metres or feet, and the heading or line that suggests it; None if the surest hints disagree."""
    hints = [(rank, unit, place) for rank, unit, place in _hints(headings, lines) if unit in ("m", "ft")]
    surest = min((rank for rank, _, _ in hints), default=0)
    found = {unit: place for rank, unit, place in hints if unit and rank == surest}
    return found.popitem() if len(found) == 1 else None
