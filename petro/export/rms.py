"""A well and its fractures in the ASCII formats of RMS, which most geomodelling packages import."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from petro.core.fracture_list import FractureList
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.survey import Survey
from petro.export.deck import Units
from petro.export.doubts import flags_of
from petro.export.layering import Tops

_PLACE_FORMAT = "%.4f %.4f %.4f"
_LETTERS = str.maketrans({"ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ß": "ss"})
_REPLACED = ("MD", "TVD", "ZONE", "X_UTME", "Y_UTMN", "Z_TVDSS")


@dataclass(frozen=True)
class WellPath:
    """`wellhead` is X, Y and the height of the depth datum above sea level, in metres."""

    survey: Survey
    wellhead: tuple[float, float, float]
    units: Units

    def places(self, depth: np.ndarray) -> np.ndarray:
        """(depths, 3): X, Y and TVDSS in the unit of the export."""
        (north, east, down), (x, y, height) = self.survey.from_wellhead(depth).T, self.wellhead
        return np.c_[x + east, y + north, down - height] / self.units.metres


def _word(text: str, otherwise: str, notes: Notes) -> str:
    """The formats part their fields by spaces, and have no quotes."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.translate(_LETTERS)) if not unicodedata.combining(c))
    word = re.sub(r"[^\w./+-]+", "_", plain, flags=re.ASCII).strip("_") or otherwise
    if text and word != text:
        notes.assume(f"'{text}' is written as {word}: a name in an RMS file is one word of plain letters.")
    return word


def _distinct_words(texts: Sequence[str], otherwise: str, notes: Notes) -> list[str]:
    words: list[str] = []
    for number, text in enumerate(texts, 1):
        word = _word(text, f"{otherwise}_{number}", notes)
        words.append(f"{word}_{number}" if word in words else word)
    return words


def _lines(places: np.ndarray, columns: Sequence[np.ndarray], undefined: str) -> Iterator[str]:
    layout = _PLACE_FORMAT + " %.10g" * len(columns) + "\n"
    table = np.column_stack([places.round(4), *columns]) + 0.0
    return (
        (layout % tuple(row)).replace("nan", undefined) for row in np.where(np.isinf(table), np.nan, table).tolist()
    )


def zone_numbers(depth: np.ndarray, tops: Tops) -> np.ndarray:
    """From 1; NaN outside every zone."""
    numbers = np.full(len(depth), np.nan)
    for number, (_, top, bottom) in enumerate(tops, 1):
        numbers[(depth >= top) & (depth < bottom)] = number
    return numbers


def well_file(curves: LogTable, path: WellPath, tops: Tops, notes: Notes) -> str:
    """The curves at their own depths, each with its place."""
    metres = path.units.metres
    values = {name: curves[name] for name in curves if name not in _REPLACED} | {"FLAG": flags_of(curves)}
    logs = {"MD UNK lin": curves.depth / metres, "TVD UNK lin": path.survey.vertical_depth(curves.depth) / metres}
    for word, (name, part) in zip(_distinct_words(list(values), "CURVE", notes), values.items(), strict=True):
        logs[f"{word} UNK {'log' if name in ('PERM', 'PERM_MEAN', 'PERM_FRAC') else 'lin'}"] = part
    if tops:
        names = _distinct_words([name for name, _, _ in tops], "zone", notes)
        codes = " ".join(f"{number} {name}" for number, name in enumerate(names, 1))
        logs[f"ZONE DISC {codes}"] = zone_numbers(curves.depth, tops)
    wellhead = " ".join(f"{part / metres:.4f}" for part in path.wellhead)
    head = ["1.0", "Undefined", f"{_word(curves.well, 'WELL', notes)} {wellhead}", str(len(logs)), *logs, ""]
    return "\n".join(head) + "".join(_lines(path.places(curves.depth), list(logs.values()), "-999"))


def point_columns(fractures: FractureList, weights: np.ndarray, path: WellPath, tops: Tops) -> dict[str, np.ndarray]:
    """The attributes of each fracture, after its place."""
    x, y, z = path.places(fractures.depth).round(4).T
    return {
        "X": x,
        "Y": y,
        "TVDSS": z,
        "MD": fractures.depth / path.units.metres,
        "DIP": fractures.dip,
        "AZIMUTH": fractures.azimuth,
        "APERTURE": fractures.aperture_mm,
        "QUALITY": fractures.quality,
        "WEIGHT": weights,
        "OPEN": fractures.is_open.astype(int),
        "SET": fractures.set,
    } | ({"ZONE": np.nan_to_num(zone_numbers(fractures.depth, tops)).astype(int)} if tops else {})


def points_file(columns: dict[str, np.ndarray]) -> str:
    names, values = list(columns), list(columns.values())
    head = "".join(f"{'Discrete' if columns[name].dtype.kind == 'i' else 'Float'} {name}\n" for name in names[3:])
    return head + "".join(_lines(np.column_stack(values[:3]), values[3:], "UNDEF"))
