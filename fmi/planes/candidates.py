"""Candidate sinusoids from pairs of segments, ranked by how much of each lies on edges."""

from dataclasses import dataclass

import numpy as np

from fmi.planes.edges import Points, Segments
from fmi.wall.geometry import TAU

_PAIR_SEPARATION = np.radians((30, 150))
_ANGLE_ERROR = np.radians(3.5)  # of a segment
_STEEPEST_SEGMENT = 1.52  # radians; keeps a slope finite
_BINS = 16  # the bits of a uint16
_SAMPLES = 60
_BEST_PER_SEGMENT = 2
_BATCH = 256


@dataclass(frozen=True)
class Candidates:
    curves: np.ndarray  # (candidates, 3): depth, cos, sin
    parents: np.ndarray  # (candidates, 2): a point of each of the two segments
    score: np.ndarray


def _angle_bin(angle: np.ndarray) -> np.ndarray:
    return (angle * (_BINS / np.pi) + _BINS).astype(np.uint16) & (_BINS - 1)


def surprise(hits: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """Log-likelihood ratio, per trial, of a hit rate above the chance rate."""
    hits, chance = (np.minimum(np.maximum(rate, 1e-3), 0.999) for rate in (hits, chance))
    ratio = hits * np.log(hits / chance) + (1 - hits) * np.log((1 - hits) / (1 - chance))
    return ratio * (hits > chance)


class EdgeMap:
    """For each small cell of the wall, one bit for each direction in which an edge runs near it."""

    def __init__(self, points: Points, measured: np.ndarray, tile: int) -> None:
        grid = points.grid
        self._points = points
        self._rows_a_cell = max(
            rows for rows in (1, 2, 4, 8) if tile % rows == 0 and (rows == 1 or rows * grid.step < 2.6 * points.scale)
        )
        self._width = min(grid.columns, max(12, round(TAU * grid.radius / (2 * points.scale))))
        centres = ((np.arange(self._width) + 0.5) * grid.columns / self._width).astype(int)
        # The map has an unmeasured row above and below, where curves that leave the image are sent.
        self._seen = np.pad(measured[:: self._rows_a_cell].take(centres, axis=1), ((1, 1), (0, 0)))
        self._bits = np.zeros(self._seen.shape, np.uint16)
        cells, bits = self._cells(np.flatnonzero(points.free))
        np.bitwise_or.at(self._bits.reshape(-1), cells, bits)

        self._tile = tile // self._rows_a_cell
        self._home = (np.arange(len(self._bits), dtype=np.int32) - 1).clip(0, len(self._bits) - 3) // self._tile
        area = np.bincount(self._home, self._seen.sum(axis=1))
        marked = np.flatnonzero((self._bits > 0) & self._seen)
        home, bits = self._home[marked // self._width], self._bits.take(marked)
        counts = [np.bincount(home[bits & (1 << bit) > 0], minlength=len(area)) for bit in range(_BINS)]
        self._chance = np.ascontiguousarray(np.transpose(counts) / np.maximum(area, 1)[:, None], np.float32)

        theta = (np.arange(_SAMPLES) + 0.5) * TAU / _SAMPLES
        self._waves = np.array([np.cos(theta), np.sin(theta)], np.float32)
        self._slopes = np.array([-np.sin(theta), np.cos(theta)], np.float32)
        self._column = (theta / TAU * self._width).astype(np.int32)

    def _cells(self, index: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The 3 by 3 cells round each point, with the bits of its direction and the nearer neighbour of that."""
        points = self._points
        half = np.pi / _BINS / 2
        bits = (1 << _angle_bin(points.angle[index] - half)) | (1 << _angle_bin(points.angle[index] + half))
        rows = points.row[index] // self._rows_a_cell + 1
        columns = (points.theta[index] / TAU * self._width).astype(np.intp)
        near = np.arange(-1, 2)
        cells = (rows + near[:, None, None]) * self._width + (columns + near[:, None]) % self._width
        return cells.reshape(-1), np.tile(bits.astype(np.uint16), 9)

    def erase(self, index: np.ndarray) -> None:
        cells, bits = self._cells(index)
        np.bitwise_and.at(self._bits.reshape(-1), cells, ~bits)

    def score(self, curves: np.ndarray) -> np.ndarray:
        """How unlikely it is that so much of each curve lies on edges of its own direction by chance."""
        grid = self._points.grid
        height = grid.step * self._rows_a_cell
        shape = curves[:, 1:].astype(np.float32)
        middle = (curves[:, :1] - grid.top + grid.step / 2) / height + 1
        whole = np.floor(middle)  # apart, so that single precision rounds alike wherever the block begins
        rise = (shape / height) @ self._waves + (middle - whole).astype(np.float32)
        rows = np.floor(rise).astype(np.int32) + whole.astype(np.int32)
        rows = np.minimum(np.maximum(rows, 0), len(self._bits) - 1)
        slope = (shape / grid.radius) @ self._slopes
        direction = _angle_bin(np.arctan(slope))
        cells = rows * self._width + self._column
        weight = self._seen.take(cells) * np.sqrt(np.sqrt(1 + slope * slope))
        hit = (self._bits.take(cells) >> direction) & 1
        chance = self._chance.take(self._home.take(rows) * _BINS + direction)
        total = weight.sum(axis=1) + 1e-6
        return total * surprise((weight * hit).sum(axis=1) / total, (weight * chance).sum(axis=1) / total + 0.02)


def pair_candidates(
    segments: Segments, edges: EdgeMap, radius: float, max_amplitude: float, least: float
) -> Candidates:
    """The best sinusoids through each segment that score at least `least`."""
    slope = radius * np.tan(np.clip(segments.angle, -_STEEPEST_SEGMENT, _STEEPEST_SEGMENT))
    variance = ((radius + slope**2 / radius) * _ANGLE_ERROR) ** 2
    reach = np.searchsorted(segments.depth, segments.depth + max(0.6 * max_amplitude, 0.3))
    found = [(np.empty((0, 3)), np.empty((0, 2), np.intp), np.empty(0))]
    for start in range(0, len(slope), _BATCH):
        pairs = _pairs_within_reach(segments, reach, start)
        pairs, slopes = _pairs_that_fit(segments, pairs, slope, variance)
        curves = _sinusoids_through(segments, pairs, slopes)
        possible = np.hypot(curves[:, 1], curves[:, 2]) < 1.2 * max_amplitude
        curves, pairs = curves[possible], pairs[possible]
        score = edges.score(curves)
        found.append((curves[score >= least], pairs[score >= least], score[score >= least]))
    curves, pairs, score = (np.concatenate(part) for part in zip(*found, strict=True))
    best = _best_of_each_segment(pairs, score)
    return Candidates(curves[best], segments.point[pairs[best]], score[best])


def _pairs_within_reach(segments: Segments, reach: np.ndarray, start: int) -> np.ndarray:
    """A batch of segments, each with those below it that are neither beside it nor opposite: (pairs, 2)."""
    upper = np.arange(start, min(start + _BATCH, len(reach)))
    lower = np.arange(start, reach[upper[-1]])
    theta = segments.theta.astype(np.float32)
    from_opposite = np.abs(np.pi - np.abs(theta[lower] - theta[upper, None]))
    apart = (from_opposite < np.pi - _PAIR_SEPARATION[0]) & (from_opposite > np.pi - _PAIR_SEPARATION[1])
    return start + np.argwhere(apart & (lower > upper[:, None]) & (lower < reach[upper, None]))


def _pairs_that_fit(
    segments: Segments, pairs: np.ndarray, slope: np.ndarray, variance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that can lie on one sinusoid, and their two slopes adjusted until they do.

    That needs z2 - z1 = (s1 + s2) tan((theta2 - theta1) / 2), s being dz/dtheta.
    """
    first, second = pairs.T
    chord = (segments.depth[second] - segments.depth[first]) / np.tan(
        (segments.theta[second] - segments.theta[first]) / 2
    )
    misfit, allowed = chord - slope[first] - slope[second], variance[first] + variance[second]
    fits = misfit**2 < 4 * allowed
    pairs = pairs[fits]
    return pairs, slope[pairs] + (misfit / allowed)[fits, None] * variance[pairs]


def _sinusoids_through(segments: Segments, pairs: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    """(pairs, 3): the depth, cos and sin of the sinusoid with these slopes at the two segments."""
    (theta, other_theta), (slope, other_slope) = segments.theta[pairs].T, slopes.T
    cos = (slope * np.cos(other_theta) - other_slope * np.cos(theta)) / np.sin(other_theta - theta)
    sin = (slope * np.sin(other_theta) - other_slope * np.sin(theta)) / np.sin(other_theta - theta)
    return np.c_[segments.depth[pairs[:, 0]] - cos * np.cos(theta) - sin * np.sin(theta), cos, sin]


def _best_of_each_segment(pairs: np.ndarray, score: np.ndarray) -> np.ndarray:
    owner = pairs.T.reshape(-1)
    order = np.lexsort((-np.tile(score, 2), owner))
    rank = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
    return np.unique(order[rank < _BEST_PER_SEGMENT] % max(len(score), 1))
