"""Candidate sinusoids from pairs of segments and of branches, ranked by how much of each lies on edges."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from fmi.core.filters import count_by_row
from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.core.measures import AXIAL
from fmi.planes import candidate_loops as loops
from fmi.planes.candidate_loops import BINS
from fmi.planes.edges import Points, Segments, link_segments
from fmi.planes.least_squares import best_planes, moments_by
from fmi.segmentation.classes import SURE, THRESHOLDS

_ANGLE_ERROR = np.radians(3.5)  # of a segment
_STEEPEST_SEGMENT = 1.52  # radians; keeps a slope finite
_PAIRED_WITHIN = 5.0  # hole radii; two segments of a steeper trace are enough for it to grow from
_LEAST_SCORE = 7.0
_UNAIDED = 3, 1.7  # times that, where the network saw nothing: along the hole, as streaks run, and across it
_FEWEST_POINTS, _PARTNERS = 20, 12  # of a branch, about 5 cm; and the branches that each is tried with
_ROUGHNESS = 0.12  # hole radii by which a real fracture may stray from its plane
_BATCH = 256


def _angle_bin(angle: np.ndarray) -> np.ndarray:
    return (angle * (BINS / np.pi) + BINS).astype(np.uint16) & (BINS - 1)


class EdgeMap:
    """For each small cell of the wall, one bit for each direction in which an edge runs near it."""

    def __init__(self, points: Points) -> None:
        grid, tile, measured = points.grid, points.tile, points.measured
        self._points = points
        self._rows_a_cell = max(
            rows for rows in (1, 2, 4, 8) if tile % rows == 0 and (rows == 1 or rows * grid.step < 2.6 * points.scale)
        )
        self._width = min(grid.columns, max(12, round(TAU * grid.radius / (2 * points.scale))))
        centres = ((np.arange(self._width) + 0.5) * grid.columns / self._width).astype(int)
        # The map has an unmeasured row above and below, where curves that leave the image are sent.
        self._seen = np.pad(measured[:: self._rows_a_cell].take(centres, axis=1), ((1, 1), (0, 0)))
        self._bits = np.zeros(self._seen.shape, np.uint16)
        angle, half = points.angle[points.free], np.pi / BINS / 2
        bits = (1 << _angle_bin(angle - half)) | (1 << _angle_bin(angle + half))  # its own, and the nearer neighbour
        rows, columns = points.row[points.free] // self._rows_a_cell + 1, points.theta[points.free] / TAU * self._width
        loops.mark_cells(self._bits, rows, columns, bits)

        home = (np.arange(len(self._bits)) - 1).clip(0, len(self._bits) - 3) // (tile // self._rows_a_cell)
        area = np.bincount(home, count_by_row(self._seen))
        counts = [np.bincount(home, count_by_row((self._bits & (1 << bit) > 0) & self._seen)) for bit in range(BINS)]
        chance = np.transpose(counts) / np.maximum(area, 1)[:, None]
        self._chance = chance.astype(np.float32).take(home, axis=0)
        self._column = (loops.THETA / TAU * self._width).astype(int)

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


def candidates_of(points: Points, max_dip: float) -> Iterator[tuple[Sinusoid, list[int]]]:
    """The best first, each with a point of the two segments or branches that gave it."""
    edges, found = EdgeMap(points), [(np.empty((0, 3)), np.empty((0, 2), np.intp), np.empty(0))]
    for curves, parents in chain(_through_segments(link_segments(points), points.grid), _through_branches(points)):
        score = edges.score(curves)
        dip = np.degrees(np.arctan2(np.hypot(curves[:, 1], curves[:, 2]), points.grid.radius))
        is_aided = SURE * points.probability[parents].min(axis=1) > THRESHOLDS.line.possible
        is_good = (dip <= max_dip) & (score >= _LEAST_SCORE * np.where(is_aided, 1, np.where(dip > AXIAL, *_UNAIDED)))
        found.append((curves[is_good], parents[is_good], score[is_good]))
    curves, parents, score = (np.concatenate(part) for part in zip(*found, strict=True))
    best = _best_two_of_each(parents, score)
    best = best[np.argsort(-score[best], kind="stable")]
    return zip(map(Sinusoid._make, curves[best].tolist()), parents[best].tolist(), strict=True)


def _through_segments(segments: Segments, grid: Grid) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    slope = grid.radius * np.tan(np.clip(segments.angle, -_STEEPEST_SEGMENT, _STEEPEST_SEGMENT))
    variance = ((grid.radius + slope**2 / grid.radius) * _ANGLE_ERROR) ** 2
    reach = np.searchsorted(segments.depth, segments.depth + max(_PAIRED_WITHIN * grid.radius, 0.3))
    for start in range(0, len(slope), _BATCH):
        stop = min(start + _BATCH, len(slope))
        pairs, curves = loops.fitting_pairs(segments.depth, segments.theta, slope, variance, reach, start, stop)
        yield curves, segments.point[pairs]


def _through_branches(points: Points) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Through each long branch of the network's lines, alone and with each of the next few down the hole."""
    own, grid = np.flatnonzero(points.free & (points.branch >= 0)), points.grid
    if not own.size:
        return
    branch, count = np.unique(points.branch[own], return_inverse=True, return_counts=True)[1:]
    moments = moments_by(branch, points.places[own])
    middle = own[np.argsort(branch, kind="stable")[np.cumsum(count) - count // 2 - 1]]
    long = np.flatnonzero(count >= _FEWEST_POINTS)
    long = long[np.argsort(middle[long])]
    pairs = np.concatenate([np.c_[long[: max(len(long) - skip, 0)], long[skip:]] for skip in range(_PARTNERS + 1)])
    planes = best_planes(moments[pairs].sum(axis=1), grid.radius)
    is_plane = planes[:, 3] < _ROUGHNESS * grid.radius
    yield planes[is_plane, :3] + [grid.top, 0, 0], middle[pairs[is_plane]]
