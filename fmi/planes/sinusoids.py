"""Fitting sinusoids to edge points, best first, and keeping those that chance cannot explain."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fmi.planes.candidates import EdgeMap, pair_candidates
from fmi.planes.edges import Points, link_segments
from fmi.wall.filters import is_measured
from fmi.wall.geometry import TAU, Grid, Sinusoid

# Distances are in multiples of the scale at which the points were found.
_FIT_TOLERANCES = (5.0, 4.0, 3.0, 2.2, 1.8)
_CELL = 4.0  # along the trace: far enough apart to be nearly independent trials
_LANE = 2.6  # across it
_LANES = 6  # each side, for the chance rate
_WANDER_TOLERANCE = 1.6
_ANGLE_TOLERANCE = np.radians(22)
_HIT_RATE = 0.75  # expected along a trace that is there
_LEAST_CANDIDATE_SCORE = 7.0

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

    def cell_at(self, theta: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(self.edges, theta % TAU, side="right"), len(self.wander)) - 1

    def wander_at(self, theta: np.ndarray) -> np.ndarray:
        centres, wander = self.theta, self.wander
        centres = np.concatenate([centres[-1:] - TAU, centres, centres[:1] + TAU])
        return np.interp(theta, centres, np.concatenate([wander[-1:], wander, wander[:1]]))


def whole_path(sinusoid: Sinusoid) -> Path:
    """A trace that keeps to its sinusoid all the way round."""
    return Path(sinusoid, np.array([0, TAU]), np.zeros(1), np.ones(1, bool), np.zeros(1, bool), np.ones(1, bool), 0.0)


_THETA = np.linspace(0, TAU, 241)
_COS, _SIN = (wave((_THETA[1:] + _THETA[:-1]) / 2) for wave in (np.cos, np.sin))


def equal_steps(sinusoid: Sinusoid, radius: float, length: float) -> tuple[np.ndarray, float]:
    """Theta at the ends of equal steps of about `length` metres along the curve, and their true length."""
    along = np.zeros(len(_THETA))
    np.cumsum(np.sqrt((sinusoid.sin * _COS - sinusoid.cos * _SIN) ** 2 + radius**2), out=along[1:])
    count = max(16, round(along[-1] * _THETA[1] / length))
    return np.interp(np.arange(count + 1) * (along[-1] / count), along, _THETA), along[-1] * _THETA[1] / count


def _offsets(points: Points, index: np.ndarray | slice, curve: Sinusoid) -> tuple[np.ndarray, np.ndarray]:
    """Each point's distance below the curve, at right angles to it, and the curve's slope there."""
    cos, sin, radius = points.cos[index], points.sin[index], points.grid.radius
    slope = curve.sin / radius * cos - curve.cos / radius * sin
    return (points.depth[index] - curve.depth - curve.cos * cos - curve.sin * sin) / np.sqrt(1 + slope * slope), slope


def _near(points: Points, curve: Sinusoid, reach: float, turn: float = _ANGLE_TOLERANCE) -> np.ndarray:
    """The free points within `reach` metres of the curve that run its way."""
    middle, rows = (curve.depth - points.grid.top) / points.grid.step, (curve.amplitude + reach) / points.grid.step
    span = slice(*points.row.searchsorted((int(middle - rows), int(middle + rows))))
    distance, slope = _offsets(points, span, curve)
    index = ((np.abs(distance) < reach) & points.free[span]).nonzero()[0]
    return span.start + index[np.abs(np.sin(points.angle[span][index] - np.arctan(slope[index]))) < math.sin(turn)]


def refit(points: Points, curve: Sinusoid, tolerances: tuple[float, ...] = _FIT_TOLERANCES) -> Sinusoid | None:
    """Least squares on perpendicular distance, with a shrinking tolerance."""
    index = _near(points, curve, 3 * tolerances[0] * points.scale)
    design = np.ones((4, len(index)))  # the three terms of a sinusoid, then the depths to be fitted
    design[1], design[2], design[3] = points.cos[index], points.sin[index], points.depth[index] - curve.depth
    trust, radius = np.minimum(points.strength[index], 6), points.grid.radius
    offset, cos, sin = 0.0, curve.cos, curve.sin
    for tolerance in tolerances:
        miss, slope = np.array([[-offset, -cos, -sin, 1], [0, sin / radius, -cos / radius, 0]]) @ design
        level = 1 / (1 + slope * slope)  # turns a squared miss in depth into one at right angles
        weight = np.maximum(1 - miss * miss * level / (tolerance * points.scale) ** 2, 0)
        sums = ((design[:3] * (weight * weight * trust * level)) @ design.T).tolist()
        if np.count_nonzero(weight) < 8 or (solution := _solve(sums)) is None:
            return None
        offset, cos, sin = solution
    return Sinusoid(curve.depth + offset, cos, sin)


def _solve(sums: list[list[float]]) -> tuple[float, float, float] | None:
    """The normal equations, each row ending in its right side; by hand, as a library call costs ten times more."""
    (n, c, s, z), (_, cc, cs, cz), (_, _, ss, sz) = sums
    if n <= 0:
        return None
    cc, cs, ss, cz, sz = cc - c * c / n, cs - c * s / n, ss - s * s / n, cz - c * z / n, sz - s * z / n
    determinant = cc * ss - cs * cs
    if determinant < 1e-7 * n * n:
        return None
    cos, sin = (cz * ss - sz * cs) / determinant, (sz * cc - cz * cs) / determinant
    return (z - c * cos - s * sin) / n, cos, sin


def _best_arc(gain: np.ndarray) -> tuple[float, np.ndarray]:
    """The greatest sum over consecutive cells of a circle, and those cells."""
    total = np.zeros(len(gain) + 1)
    gain.cumsum(out=total[1:])
    cells = np.arange(len(gain))
    stop = int((total - np.minimum.accumulate(total)).argmax())
    start = int(total[: stop + 1].argmin())
    skip_stop = int((total - np.maximum.accumulate(total)).argmin())
    skip_start = int(total[: skip_stop + 1].argmax())
    inside, outside = total[stop] - total[start], total[-1] - total[skip_stop] + total[skip_start]
    if inside > outside:
        return float(inside), (cells >= start) & (cells < stop)
    return float(outside), (cells < skip_start) | (cells >= skip_stop)


def _bell(sigma: float, reach: int = 12) -> np.ndarray:
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return weights / weights.sum()


_CHANCE_KERNEL = _bell(4)
_WANDER_KERNEL = _bell(1.5) + 0.05 * _bell(4)  # the wide part carries a trace across a gap


def _smooth_round(values: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    reach = len(kernel) // 2
    return np.correlate(np.concatenate([values[-reach:], values, values[:reach]]), kernel)


def _cells(curve: Sinusoid, grid: Grid, scale: float, measured: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ends of the curve's cells, and which cells are measured."""
    edges = equal_steps(curve, grid.radius, _CELL * scale)[0]
    theta = (edges[1:] + edges[:-1]) / 2
    return edges, is_measured(measured, grid.row_at(curve.at(theta)), grid.column_at(theta))


def follow(points: Points, curve: Sinusoid, measured: np.ndarray, least: float = -np.inf) -> Path | None:
    """Follow the trace near a sinusoid. None if the sinusoid itself is less significant than `least`."""
    scale = points.scale
    edges, seen = _cells(curve, points.grid, scale, measured)
    index = _near(points, curve, (_LANES + 0.5) * _LANE * scale)
    distance = _offsets(points, index, curve)[0] / scale
    cell = np.clip(np.searchsorted(edges, points.theta[index]) - 1, 0, len(seen) - 1)

    lanes = np.zeros((2 * _LANES + 1, len(seen)), bool)
    lanes[np.clip(np.rint(distance / _LANE).astype(int) + _LANES, 0, 2 * _LANES), cell] = True
    beside = (lanes[: _LANES - 1].sum(axis=0) + lanes[_LANES + 2 :].sum(axis=0)) / (2 * _LANES - 2)
    overall = (beside * seen).sum() / max(seen.sum(), 1)
    local = _smooth_round(beside * seen, _CHANCE_KERNEL) / (_smooth_round(seen.astype(float), _CHANCE_KERNEL) + 1e-6)
    chance = np.clip(np.maximum(overall, local) + 0.03, 0, 0.6)

    def best_arc(hit: np.ndarray) -> tuple[float, np.ndarray]:
        return _best_arc(seen * np.where(hit, np.log(_HIT_RATE / chance), np.log((1 - _HIT_RATE) / (1 - chance))))

    significance = best_arc(lanes[_LANES])[0]
    if significance < least:
        return None

    wander = np.zeros(len(seen))
    for _ in range(6):
        miss = distance - wander[cell]
        weight = np.maximum(1 - (miss / (1.6 * _WANDER_TOLERANCE)) ** 2, 0) ** 2
        total, count = np.bincount(cell, weight * distance, len(seen)), np.bincount(cell, weight, len(seen))
        before, wander = wander, _smooth_round(total, _WANDER_KERNEL) / (_smooth_round(count, _WANDER_KERNEL) + 0.02)
        if np.abs(wander - before).max() < 0.2:
            break
    hit = np.bincount(cell[np.abs(distance - wander[cell]) < _LANE / 2], minlength=len(seen)) > 0
    return Path(curve, edges, wander * scale, seen, hit & seen, best_arc(hit)[1], significance)


def _extend(points: Points, path: Path, measured: np.ndarray) -> Path:
    """A fit to one part of a trace can miss the rest by a wide margin: reach further, for as long as that pays."""
    reaches = (8.0, 25.0) if path.sinusoid.amplitude > 3 * points.grid.radius else (8.0,)
    for _ in range(4):
        if path.share(path.visible) > 0.9:
            break
        wider = (refit(points, path.sinusoid, (reach, 0.6 * reach, *_FIT_TOLERANCES)) for reach in reaches)
        better = [
            found for curve in wider if curve and (found := follow(points, curve, measured, 1.05 * path.significance))
        ]
        if not better:
            break
        path = max(better, key=lambda found: found.significance)
    return path


def claim(points: Points, path: Path, reach: float) -> np.ndarray:
    """Take the points within `reach` metres of a trace out of further searches, and return them."""
    index = _near(points, path.sinusoid, reach + np.abs(path.wander).max(), 1.6 * _ANGLE_TOLERANCE)
    theta = points.theta[index]
    close = np.abs(_offsets(points, index, path.sinusoid)[0] - path.wander_at(theta)) < reach
    index = index[close & path.visible[path.cell_at(theta)]]
    points.free[index] = False
    return index


def find_sinusoids(
    points: Points,
    measured: np.ndarray,
    tile: int,
    confirm: Callable[[Path], T | None],
    *,
    max_dip: float,
    significance: float,
    least_share: float,
) -> list[T]:
    """What `confirm` makes of each significant sinusoid among the points. It returns None to refuse one.

    `least_share` is the part of the measured circumference along which a trace must show.
    """
    radius = points.grid.radius
    segments = link_segments(points, tile)
    edges = EdgeMap(points, measured, tile)
    candidates = pair_candidates(segments, edges, radius, radius * np.tan(np.radians(max_dip)), _LEAST_CANDIDATE_SCORE)
    queue = [(-score, index) for index, score in enumerate(candidates.score.tolist())]
    heapq.heapify(queue)
    refused_with = np.full(len(points.row), -1)
    found = []
    while queue:
        score, index = heapq.heappop(queue)
        first, second = candidates.parents[index]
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
        if path and curve.amplitude > radius:
            path = _extend(points, path, measured)
        result = confirm(path) if path and path.share(path.hit & path.visible) >= least_share else None
        if path and result is not None:
            found.append(result)
            edges.erase(claim(points, path, 2 * points.scale))
        else:
            refused_with[_near(points, curve, 2 * points.scale)] = index
    return found
