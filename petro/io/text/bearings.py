"""Angles as surveyors and geologists write them: N45E, 10°30', and a dip with its side, 40SE."""

import re

COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
QUADRANTS = ("NE", "SE", "SW", "NW")

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = "[°o\u030a]"  # the last two are what Unicode's normal form makes of look-alikes
_SEXAGESIMAL = re.compile(
    rf"(\d{{1,3}})\s*{_DEGREES}\s*({_NUMBER})\s*['\u2019\u2032](?:\s*({_NUMBER})\s*(?:\"|''|\u201d|\u2032\u2032))?"
)
_BEARING = re.compile(r"([NS])\s*(\d.*?)\s*([EW])", re.IGNORECASE)
_PLAIN = re.compile(rf"({_NUMBER})\s*{_DEGREES}?")
_WITH_SIDE = re.compile(rf"({_NUMBER})\s*{_DEGREES}?\s*({'|'.join(COMPASS)})")


def from_quadrant(angle: float, quadrant: str) -> float:
    """The azimuth that lies `angle` from north or south, toward east or west."""
    return {"NE": angle, "SE": 180 - angle, "SW": 180 + angle, "NW": 360 - angle}[quadrant] % 360


def _sexagesimal(cell: str) -> float | None:
    if not (match := _SEXAGESIMAL.fullmatch(cell)):
        return None
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return degrees + minutes / 60 + seconds / 3600 if max(minutes, seconds) <= 60 else None


def is_bearing(cell: str) -> bool:
    return bool(_BEARING.fullmatch(cell))


def written_degrees(cell: str) -> float | None:
    """Of a bearing, or of an angle with minutes. None for any other cell."""
    if not (match := _BEARING.fullmatch(cell)):
        return _sexagesimal(cell)
    plain = _PLAIN.fullmatch(match[2])
    angle = float(plain[1].replace(",", ".")) if plain else _sexagesimal(match[2])
    return None if angle is None or angle > 90 else from_quadrant(angle, (match[1] + match[3]).upper())


def split_side(cell: str) -> tuple[str, str]:
    """The number and the point of the compass. Any other cell comes back whole, with no side."""
    match = _WITH_SIDE.fullmatch(cell.strip())
    return (match[1], match[2]) if match else (cell, "")
