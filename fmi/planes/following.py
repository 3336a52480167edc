"""Following a trace among the points near a sinusoid, and fitting the sinusoid to that trace."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, minimum_filter1d

from fmi.core.geometry import Sinusoid
from fmi.planes import path_loops as loops
from fmi.planes.edges import Points
from fmi.planes.least_squares import fitted, pole_error
from fmi.planes.path import Path, plain
from fmi.traces.points import ALONG

# In scales: multiples of the blur at which the points were found.
CELL = 4.0  # along the trace: far enough apart to be nearly independent trials
_LANE = 1.3  # across it
_TURN = np.radians(24)  # by which a point's direction may differ from the sinusoid's
_ROUNDS, _GROWTH = 6, 1.05  # of following and fitting; and the gain in points that is worth another
_SMOOTH = 1.5  # cells over which the wander is averaged
_BLANK = 7  # cells, or 6 cm; a vug or a thin dark bed hides less of a trace
_FEWEST_POINTS = 8


@dataclass(frozen=True)
class Course:
    """The likeliest trace near a sinusoid. The arrays after `index` are by point, and those before it by cell."""

    sinusoid: Sinusoid
    significance: float
    edges: np.ndarray
    measured: np.ndarray
    exists: np.ndarray
    index: np.ndarray
    cell: np.ndarray
    below: np.ndarray  # metres

    @property
    def shown(self) -> float:
        """The share of its measured cells that hold a point."""
        return float(np.count_nonzero(np.bincount(self.cell)) / (np.count_nonzero(self.measured) + 1e-9))


def _near(points: Points, curve: Sinusoid, reach: float, turn: float) -> tuple[np.ndarray, np.ndarray]:
    grid, height = points.grid, curve.amplitude + 2 * reach
    start, stop = points.row.searchsorted([int(grid.row_at(curve.depth + way * height)) for way in (-1, 1)])
    return loops.points_near(points.table, points.free, start, stop, plain(curve), grid.radius, reach, turn)


def follow(points: Points, curve: Sinusoid) -> Course:
    grid, lane = points.grid, _LANE * points.scale
    edges = loops.equal_steps(plain(curve), grid.radius, CELL * points.scale)[0]
    measured = loops.measured_cells(edges, points.measured, grid.top, grid.step, plain(curve))
    index, (below, foot) = _near(points, curve, (loops.LANES + 1) * lane, _TURN)
    cell = np.asarray(edges[1:-1].searchsorted(foot))
    significance, exists, is_on = loops.likeliest_course(points.table, index, cell, below, measured, lane)
    return Course(curve, significance, edges, measured, exists, index[is_on], cell[is_on], below[is_on])


def settle(points: Points, curve: Sinusoid, steepest: float, promising: float = 0.0) -> Course:
    """Follow and fit in turn, for as long as the trace grows.

    It has no significance if it is not at once so `promising`, or comes to dip by more than `steepest` degrees.
    """
    course = follow(points, curve)
    for _ in range(_ROUNDS):
        if course.significance < promising or len(course.index) < _FEWEST_POINTS:
            return replace(course, significance=0)
        curve = fitted(points.places[course.index], points.table[loops.TRUST, course.index], points.grid)
        if not curve.dip(points.grid.radius) <= steepest:
            return replace(course, significance=0)
        before, course = course, follow(points, curve)
        if len(course.index) < _GROWTH * len(before.index):
            break
    return course


def path_of(course: Course, points: Points) -> Path:
    curve, cells, grid = course.sinusoid, len(course.exists), points.grid
    count, total = (np.bincount(course.cell, part, cells).astype(float) for part in (None, course.below))
    hit, theta, support = count > 0, (course.edges[1:] + course.edges[:-1]) / 2, np.zeros(cells)
    error = pole_error(curve, theta[hit], total[hit] / count[hit], grid)
    filled = np.interp(np.arange(cells), np.flatnonzero(hit), total[hit] / count[hit], period=cells)
    row = grid.row_at(curve.at(theta))
    is_blank = minimum_filter1d(maximum_filter1d(hit | ~course.measured, _BLANK, mode="wrap"), _BLANK, mode="wrap") == 0
    visible = _between_hits(hit, course.exists & ~is_blank & (row > -1) & (row < len(points.measured)))
    np.maximum.at(support, course.cell, points.table[loops.PROBABILITY, course.index])
    return Path(
        curve, course.edges, gaussian_filter1d(filled, _SMOOTH, mode="wrap"), course.measured, hit, visible,
        course.significance, float(support.sum() / max((visible & course.measured).sum(), 1)), error,
    )  # fmt: skip


def _between_hits(hit: np.ndarray, exists: np.ndarray) -> np.ndarray:
    """The cells of a trace less its ends, where those lie in a gap: nothing says how far it goes on there."""
    known = np.flatnonzero(hit | ~exists)
    before = np.searchsorted(known, np.arange(len(hit)), side="right") - 1
    return hit | (hit[known[before]] & hit[known[(before + 1) % len(known)]])


def claim(points: Points, path: Path, reach: float) -> None:
    """Take the points within `reach` metres of a trace out of further searches."""
    index, (below, foot) = _near(points, path.sinusoid, reach + np.abs(path.wander).max(), 1.2 * ALONG)
    is_close = np.abs(below - path.wander_at(foot)) < reach + points.table[loops.SLACK, index]
    points.free[index[is_close & path.visible[path.cell_at(foot)]]] = False
