"""Fitting sinusoids to edge points, best first, and keeping those that chance cannot explain."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TypeVar

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from fmi.planes import path_loops as loops
from fmi.planes.candidates import EdgeMap, pair_candidates
from fmi.planes.edges import Points, Segments
from fmi.planes.path_loops import ANGLE_TOLERANCE
from fmi.wall.geometry import TAU, Sinusoid
from fmi.wall.measures import AXIAL

# The first and last tolerances of a fit, in multiples of the scale at which the points were found, and the first of
# one that reaches for the other limb of a steep trace.
_LOOSE, _TIGHT, _FAR = 5.0, 1.8, 25.0
_LEAST_CANDIDATE_SCORE = 7.0
_LONGEST_BLANK = 9  # cells, or 8 cm; a vug or a thin dark bed hides less

T = TypeVar("T")


@dataclass(frozen=True)
class Path:
    """A sinusoid cut into cells of equal length, with the trace's departure from it and where the trace shows."""

    sinusoid: Sinusoid
    edges: np.ndarray  # theta of the cells' ends
    wander: np.ndarray  # metres at right angles to the sinusoid, positive downward
    measured: np.ndarray
    hit: np.ndarray  # an edge point lies in the cell
    visible: np.ndarray  # the cell belongs to the stretch along which the trace exists
    significance: float  # log-likelihood ratio of a trace against chance

    @property
    def theta(self) -> np.ndarray:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def share(self, cells: np.ndarray) -> float:
        """The part of the measured circumference that these cells make."""
        width = (self.edges[1:] - self.edges[:-1]) * self.measured
        return float(width[cells].sum() / max(width.sum(), 1e-9))

    @cached_property
    def shown(self) -> float:
        """The `share` on which the trace exists and has edge points."""
        return self.share(self.hit & self.visible)

    def cell_at(self, theta: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(self.edges, theta % TAU, side="right"), len(self.wander)) - 1

    def wander_at(self, theta: np.ndarray) -> np.ndarray:
        return np.interp(theta, *self.wander_knots)

    @property
    def wander_knots(self) -> tuple[np.ndarray, np.ndarray]:
        """The middle of each cell and its wander, with one more at each end from across the seam."""
        centres, wander = self.theta, self.wander
        centres = np.concatenate([centres[-1:] - TAU, centres, centres[:1] + TAU])
        return centres, np.concatenate([wander[-1:], wander, wander[:1]])


def whole_path(sinusoid: Sinusoid) -> Path:
    """A trace that keeps to its sinusoid all the way round."""
    return Path(sinusoid, np.array([0, TAU]), np.zeros(1), np.ones(1, bool), np.zeros(1, bool), np.ones(1, bool), 0.0)


def plain(curve: Sinusoid) -> tuple[float, float, float]:
    """As kernels take it."""
    return float(curve.depth), float(curve.cos), float(curve.sin)


def equal_steps(sinusoid: Sinusoid, radius: float, length: float) -> tuple[np.ndarray, float]:
    """Theta at the ends of equal steps of about `length` metres along the curve, and their true length."""
    return loops.equal_steps(plain(sinusoid), radius, length)


def _near(
    points: Points, curve: Sinusoid, reach: float, turn: float = ANGLE_TOLERANCE
) -> tuple[np.ndarray, np.ndarray]:
    """The free points within `reach` metres of the curve that run its way; and how far below it, at right angles."""
    return loops.points_near(points.table, points.row, points.free, points.wall, plain(curve), reach, turn)


@cache
def _tolerances(loose: float) -> np.ndarray:
    return np.geomspace(loose, _TIGHT, round(3 * math.log(loose)))


def refit(points: Points, curve: Sinusoid, loose: float = _LOOSE) -> Sinusoid | None:
    """Least squares on perpendicular distance, with a shrinking tolerance."""
    tolerances = points.scale * _tolerances(loose)
    index = _near(points, curve, 3 * tolerances[0])[0]
    fit = loops.reweighted_fit(points.table, index, plain(curve), points.grid.radius, tolerances)
    return None if math.isnan(fit[0]) else Sinusoid(*fit)


def follow(points: Points, curve: Sinusoid, measured: np.ndarray, least: float = -np.inf) -> Path | None:
    """Follow the trace near a sinusoid. None if the sinusoid itself is less significant than `least`."""
    scale = points.scale
    edges = loops.cell_edges(plain(curve), points.grid.radius, scale)
    index, below = _near(points, curve, loops.lanes_reach(scale))
    significance, wander, seen, hit, visible = loops.trace_along(
        points.table, index, below / scale, edges, measured, points.wall, plain(curve), least
    )
    return Path(curve, edges, wander * scale, seen, hit > 0, visible, significance) if significance >= least else None


def _extended(points: Points, path: Path, measured: np.ndarray) -> Path:
    """A fit to one part of a steep trace can miss the rest by a wide margin: reach further while that pays."""
    while (wider := refit(points, path.sinusoid, _FAR)) and (
        better := follow(points, wider, measured, path.significance + 1)
    ):
        path = better
    return path


def _without_blanks(path: Path) -> Path:
    """A plane along the hole may fit joints in several beds. It does not run on through the blank rock between them."""
    near = maximum_filter1d(path.hit | ~path.measured, _LONGEST_BLANK, mode="wrap")
    return replace(path, visible=path.visible & minimum_filter1d(near, _LONGEST_BLANK, mode="wrap"))


def claim(points: Points, path: Path, reach: float) -> np.ndarray:
    """Take the points within `reach` metres of a trace out of further searches, and return them."""
    index, below = _near(points, path.sinusoid, reach + np.abs(path.wander).max(), 1.6 * ANGLE_TOLERANCE)
    theta = points.theta[index]
    close = np.abs(below - path.wander_at(theta)) < reach
    index = index[close & path.visible[path.cell_at(theta)]]
    points.free[index] = False
    return index


def find_sinusoids(
    points: Points,
    segments: Segments,
    measured: np.ndarray,
    confirm: Callable[[Path], T | None],
    *,
    max_dip: float,
    significance: float,
    least_share: float,
) -> list[T]:
    """What `confirm` makes of each significant sinusoid through two `segments`. It returns None to refuse one.

    `least_share` is the part of the measured circumference along which a trace must show.
    """
    radius = points.grid.radius
    edges = EdgeMap(points, measured)
    candidates = pair_candidates(segments, edges, radius, radius * np.tan(np.radians(max_dip)), _LEAST_CANDIDATE_SCORE)
    queue = [(-score, index) for index, score in enumerate(candidates.score.tolist())]
    heapq.heapify(queue)
    refused_with = np.full(len(points.row), -1)
    found = []
    parents = candidates.parents.tolist()
    while queue:
        score, index = heapq.heappop(queue)
        first, second = parents[index]
        if not (points.free[first] and points.free[second]) or refused_with[first] == refused_with[second] >= 0:
            continue
        now = float(edges.score(candidates.curves[index : index + 1])[0])
        if now < -0.9 * score:  # part of its support has gone to another trace
            if now >= _LEAST_CANDIDATE_SCORE:
                heapq.heappush(queue, (-now, index))
            continue
        curve = refit(points, Sinusoid(*candidates.curves[index].tolist()))
        if curve is None or curve.dip(radius) > max_dip + 1:
            continue
        path = follow(points, curve, measured, significance)
        if path and curve.amplitude > 3 * radius:
            path = _extended(points, path, measured)
        if path and path.sinusoid.dip(radius) > AXIAL:
            path = _without_blanks(path)
        result = confirm(path) if path and path.shown >= least_share else None
        if path and result is not None:
            found.append(result)
            edges.erase(claim(points, path, 2 * points.scale))
        else:
            refused_with[_near(points, curve, 2 * points.scale)[0]] = index
    return found
