"""Candidate sinusoids from pairs of segments, ranked by how much of each lies on edges."""

from dataclasses import dataclass

import numpy as np

from fmi.planes.edges import Points, Segments
from fmi.wall.geometry import TAU

_PAIR_SEPARATION = np.radians((30, 150))
_ANGLE_ERROR = np.radians(3.5)  # of a segment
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
    """The best sinusoids through each segment that score at least `least`.

    Two segments lie on one sinusoid only if z2 - z1 = (s1 + s2) tan((theta2 - theta1) / 2), s being dz/dtheta.
    """
    slope = radius * np.tan(np.clip(segments.angle, -1.52, 1.52))
    variance = ((radius + slope**2 / radius) * _ANGLE_ERROR) ** 2
    reach = np.searchsorted(segments.depth, segments.depth + max(0.6 * max_amplitude, 0.3))
    found = [(np.empty((0, 3)), np.empty((0, 2), np.intp), np.empty(0))]
    for start in range(0, len(slope), _BATCH):
        upper = np.arange(start, min(start + _BATCH, len(slope)))
        lower = np.arange(start, reach[upper[-1]])
        turn = np.abs(
            np.pi - np.abs(segments.theta[lower].astype(np.float32) - segments.theta[upper, None].astype(np.float32))
        )
        apart = (turn < np.pi - _PAIR_SEPARATION[0]) & (turn > np.pi - _PAIR_SEPARATION[1])
        first, second = np.nonzero(apart & (lower > upper[:, None]) & (lower < reach[upper, None]))
        first, second = first + start, second + start
        gap = segments.theta[second] - segments.theta[first]
        misfit = (segments.depth[second] - segments.depth[first]) / np.tan(gap / 2) - slope[first] - slope[second]
        allowed = variance[first] + variance[second]
        fits = misfit**2 < 4 * allowed
        first, second, gap, share = first[fits], second[fits], gap[fits], (misfit / allowed)[fits]

        s1, s2 = slope[first] + share * variance[first], slope[second] + share * variance[second]
        t1, t2 = segments.theta[first], segments.theta[second]
        cos = (s1 * np.cos(t2) - s2 * np.cos(t1)) / np.sin(gap)
        sin = (s1 * np.sin(t2) - s2 * np.sin(t1)) / np.sin(gap)
        curves = np.c_[segments.depth[first] - cos * np.cos(t1) - sin * np.sin(t1), cos, sin]
        possible = np.hypot(cos, sin) < 1.2 * max_amplitude
        curves, pairs = curves[possible], np.c_[first, second][possible]
        score = edges.score(curves)
        found.append((curves[score >= least], pairs[score >= least], score[score >= least]))

    curves, pairs, score = (np.concatenate(part) for part in zip(*found, strict=True))
    owner = pairs.T.reshape(-1)
    order = np.lexsort((-np.tile(score, 2), owner))
    rank = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
    best = np.unique(order[rank < _BEST_PER_SEGMENT] % max(len(score), 1))
    return Candidates(curves[best], segments.point[pairs[best]], score[best])
