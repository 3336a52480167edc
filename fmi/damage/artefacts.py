"""The list of artefacts: patches of damage as rows of a table, joined where one continues another."""

from dataclasses import dataclass, replace
from itertools import compress

import cv2
import numpy as np

from fmi.core.filters import label_around, morph, pixels_of
from fmi.core.geometry import Grid
from fmi.core.measures import DAMAGE_REACH

OPPOSITE_TOLERANCE = 20.0  # degrees


@dataclass(frozen=True)
class Artefact:
    """Depths are in metres and angles in degrees. What runs all round the hole has no azimuth."""

    type: str
    top: float
    bottom: float
    azimuth: float | None = None
    width_deg: float = 360.0
    is_given: bool = False  # by the user


def opposite(mask: np.ndarray) -> np.ndarray:
    """Where a mask has something across the hole; or the most that an image has there."""
    columns = mask.shape[1]
    return morph(np.roll(mask, columns // 2, axis=1), cv2.MORPH_DILATE, 1, round(OPPOSITE_TOLERANCE * columns / 180))


def list_patches(mask: np.ndarray, grid: Grid, kind: str) -> list[Artefact]:
    """One artefact for each connected patch."""
    rows, columns = pixels_of(mask)
    if not rows.size:
        return []
    region = label_around(mask)[0][rows, columns]
    order = np.argsort(region, kind="stable")
    patches, directions = [], np.exp(1j * grid.theta)
    for pixels in np.split(order, np.flatnonzero(np.diff(region[order])) + 1):
        first, last = rows[pixels[[0, -1]]]
        azimuth = np.degrees(np.angle(directions.take(columns[pixels]).sum())) % 360
        top, bottom = grid.top + (first - 0.5) * grid.step, grid.top + (last + 0.5) * grid.step
        patches.append(
            Artefact(kind, top, bottom, float(azimuth), len(pixels) / (last - first + 1) * 360 / grid.columns)
        )
    return patches


def list_runs(rows: np.ndarray, grid: Grid, kind: str) -> list[Artefact]:
    """One artefact, all round the hole, for each run of marked rows."""
    ends = grid.top + (np.flatnonzero(np.diff(np.r_[0, rows, 0])) - 0.5) * grid.step
    return [Artefact(kind, top, bottom) for top, bottom in ends.reshape(-1, 2).tolist()]


def _turn(first: Artefact, second: Artefact) -> float:
    """Degrees clockwise from one to the other, between -180 and 180."""
    return ((second.azimuth or 0) - (first.azimuth or 0) + 180) % 360 - 180


def join_artefacts(pieces: list[Artefact], reach: float) -> list[Artefact]:
    """Join pieces that continue each other within `reach` metres."""
    joined: list[Artefact] = []
    active: list[int] = []
    for piece in sorted(pieces, key=lambda piece: (round(piece.top, 6), piece.azimuth or 0)):
        active = [index for index in active if joined[index].bottom + reach >= piece.top]
        for index in active:
            above = joined[index]
            if above.type == piece.type and abs(_turn(above, piece)) < (above.width_deg + piece.width_deg) / 2 + 4:
                areas = [part.width_deg * (part.bottom - part.top) for part in (above, piece)]
                bottom = max(above.bottom, piece.bottom)
                turn = _turn(above, piece) * areas[1] / sum(areas)
                azimuth = None if above.azimuth is None else (above.azimuth + turn) % 360
                width, is_given = sum(areas) / (bottom - above.top), above.is_given or piece.is_given
                joined[index] = Artefact(above.type, above.top, bottom, azimuth, width, is_given)
                break
        else:
            active.append(len(joined))
            joined.append(piece)
    return [
        one for one in joined if one.type not in ("induced_fracture", "poor_contact") or one.bottom - one.top > reach
    ]


def with_lone_lines_as_marks(artefacts: list[Artefact]) -> list[Artefact]:
    """One side of an induced fracture cannot be told from a groove."""
    lines = [one for one in artefacts if one.type == "induced_fracture" and not one.is_given]
    lone = set(compress(lines, ~are_paired(lines, DAMAGE_REACH)))
    return [replace(one, type="tool_mark") if one in lone else one for one in artefacts]


def are_paired(damage: list[Artefact], reach: float) -> np.ndarray:
    """Whether each faces another of its type across the hole, within `reach` metres of its depths."""
    top, bottom, azimuth = np.reshape([(one.top, one.bottom, one.azimuth) for one in damage], (-1, 3)).T
    kind, facing = np.array([one.type for one in damage]), -np.cos(np.radians(1.5 * OPPOSITE_TOLERANCE))

    def has_twin(one: Artefact) -> bool:
        near = np.flatnonzero((top < one.bottom + reach) & (bottom > one.top - reach))
        return bool(((kind[near] == one.type) & (np.cos(np.radians(azimuth[near] - one.azimuth)) < facing)).any())

    return np.array([has_twin(one) for one in damage], bool)
