"""The list of artefacts: patches of damage as rows of a table, joined where one continues another."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from fmi.wall.filters import label_around, morph, pixels_of
from fmi.wall.geometry import Grid

_OPPOSITE_TOLERANCE = 20.0  # degrees


@dataclass(frozen=True)
class Artefact:
    """Depths are in metres and angles in degrees. What runs all round the hole has no azimuth."""

    type: str
    top: float
    bottom: float
    azimuth: float | None = None
    width_deg: float = 360.0


def opposite(mask: np.ndarray, grid: Grid) -> np.ndarray:
    """Where the mask has something across the hole."""
    tolerance = round(2 * _OPPOSITE_TOLERANCE * grid.columns / 360)
    return morph(np.roll(mask, grid.columns // 2, axis=1), cv2.MORPH_DILATE, 1, tolerance)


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
    """Join pieces that continue each other within `reach` metres, and name paired axial lines induced fractures."""
    joined = _joined(_with_pairs_induced(_joined(pieces, reach)), reach)
    return [one for one in joined if one.type != "induced_fracture" or one.bottom - one.top > reach]


def _joined(pieces: list[Artefact], reach: float) -> list[Artefact]:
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
                joined[index] = Artefact(above.type, above.top, bottom, azimuth, sum(areas) / (bottom - above.top))
                break
        else:
            active.append(len(joined))
            joined.append(piece)
    return joined


def _with_pairs_induced(joined: list[Artefact]) -> list[Artefact]:
    lines = [one for one in joined if one.type in ("tool_mark", "induced_fracture") and one.azimuth is not None]

    def is_paired(line: Artefact) -> bool:
        return line.azimuth is not None and any(
            abs(_turn(line, other)) > 180 - _OPPOSITE_TOLERANCE and other.top < line.bottom and line.top < other.bottom
            for other in lines
        )

    return [
        replace(one, type="induced_fracture") if one.type == "tool_mark" and is_paired(one) else one for one in joined
    ]
