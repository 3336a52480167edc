"""Candidate sinusoids from pairs of segments, ranked by how much of each lies on edges."""

from dataclasses import dataclass

import numpy as np

from fmi.planes import candidate_loops as loops
from fmi.planes.candidate_loops import BINS
from fmi.planes.edges import Points, Segments
from fmi.wall.filters import count_by_row
from fmi.wall.geometry import TAU

_ANGLE_ERROR = np.radians(3.5)  # of a segment
_STEEPEST_SEGMENT = 1.52  # radians; keeps a slope finite
_BATCH = 256


@dataclass(frozen=True)
class Candidates:
    curves: np.ndarray  # (candidates, 3): depth, cos, sin
    parents: np.ndarray  # (candidates, 2): a point of each of the two segments
    score: np.ndarray


def _angle_bin(angle: np.ndarray) -> np.ndarray:
    return (angle * (BINS / np.pi) + BINS).astype(np.uint16) & (BINS - 1)


class EdgeMap:
    """For each small cell of the wall, one bit for each direction in which an edge runs near it."""

    def __init__(self, points: Points, measured: np.ndarray) -> None:
        grid, tile = points.grid, points.tile
        self._points = points
        self._rows_a_cell = max(
            rows for rows in (1, 2, 4, 8) if tile % rows == 0 and (rows == 1 or rows * grid.step < 2.6 * points.scale)
        )
        self._width = min(grid.columns, max(12, round(TAU * grid.radius / (2 * points.scale))))
        centres = ((np.arange(self._width) + 0.5) * grid.columns / self._width).astype(int)
        # The map has an unmeasured row above and below, where curves that leave the image are sent.
        self._seen = np.pad(measured[:: self._rows_a_cell].take(centres, axis=1), ((1, 1), (0, 0)))
        self._bits = np.zeros(self._seen.shape, np.uint16)
        self._mark(np.flatnonzero(points.free), on=True)

        home = (np.arange(len(self._bits)) - 1).clip(0, len(self._bits) - 3) // (tile // self._rows_a_cell)
        area = np.bincount(home, count_by_row(self._seen))
        counts = [np.bincount(home, count_by_row((self._bits & (1 << bit) > 0) & self._seen)) for bit in range(BINS)]
        chance = np.transpose(counts) / np.maximum(area, 1)[:, None]
        self._chance = chance.astype(np.float32).take(home, axis=0)
        self._column = (loops.THETA / TAU * self._width).astype(int)

    def _mark(self, index: np.ndarray, *, on: bool) -> None:
        """The cells round each point, with the bits of its direction and the nearer neighbour of that."""
        points, half = self._points, np.pi / BINS / 2
        angle, rows = points.angle[index], points.row[index] // self._rows_a_cell + 1
        bits = (1 << _angle_bin(angle - half)) | (1 << _angle_bin(angle + half))
        loops.mark_cells(self._bits, rows, points.theta[index] / TAU * self._width, bits, on)

    def erase(self, index: np.ndarray) -> None:
        self._mark(index, on=False)

    def score(self, curves: np.ndarray) -> np.ndarray:
        """How unlikely it is that so much of each curve lies on edges of its own direction by chance."""
        grid = self._points.grid
        height = grid.step * self._rows_a_cell
        top = grid.top - grid.step / 2 - height
        return loops.curve_scores(curves, self._bits, self._seen, self._chance, self._column, top, height, grid.radius)


def _best_two_of_each(pairs: np.ndarray, score: np.ndarray) -> np.ndarray:
    """The pairs that are among the two best of either of their segments."""
    order = np.lexsort((-score.repeat(2), pairs.ravel()))
    segment = pairs.ravel()[order]
    return np.unique(order[np.arange(len(order)) - np.searchsorted(segment, segment) < 2] // 2)


def pair_candidates(
    segments: Segments, edges: EdgeMap, radius: float, max_amplitude: float, least: float
) -> Candidates:
    """The best two sinusoids through each segment that score at least `least`."""
    slope = radius * np.tan(np.clip(segments.angle, -_STEEPEST_SEGMENT, _STEEPEST_SEGMENT))
    variance = ((radius + slope**2 / radius) * _ANGLE_ERROR) ** 2
    reach = np.searchsorted(segments.depth, segments.depth + max(0.6 * max_amplitude, 0.3))
    found = [(np.empty((0, 3)), np.empty((0, 2), np.intp), np.empty(0))]
    for start in range(0, len(slope), _BATCH):
        stop = min(start + _BATCH, len(slope))
        pairs, curves = loops.fitting_pairs(segments.depth, segments.theta, slope, variance, reach, start, stop)
        score = edges.score(curves)
        good = np.flatnonzero(score >= least)
        good = good[np.hypot(curves[good, 1], curves[good, 2]) < 1.2 * max_amplitude]
        found.append((curves[good], pairs[good], score[good]))
    curves, pairs, score = (np.concatenate(part) for part in zip(*found, strict=True))
    best = _best_two_of_each(pairs, score)
    return Candidates(curves[best], segments.point[pairs[best]], score[best])
