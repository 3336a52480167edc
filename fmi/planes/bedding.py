"""The bedding along the well, from boundaries and fabric; and which traces are merely part of it."""

from dataclasses import dataclass, replace

import numpy as np

from fmi.core.geometry import Grid, Sinusoid, angle_between, sized
from fmi.core.hole import Hole
from fmi.planes.plane import FeatureType, Plane
from petro.core.resample import nearest_index

_NEIGHBOURHOOD = 0.4  # metres at which a piece of evidence has half its weight
_LEAST_SUPPORT = 0.7  # about one clear boundary, or half a metre of clear laminae
_AGREEMENT = 10.0  # degrees
_MOST_NEIGHBOURS = 40
_ALONG_HOLE = 75.0  # degrees of apparent dip
_KNOTS = 0.05  # metres
_PLAINLY = 0.4  # the weight of a few clear laminae
_CLEAR = 0.25  # the weight of evidence that can stand alone
REGIONAL = 3.0  # metres: a reach over which cross-bed sets and fracture zones average out
_BATCH = 1000  # depths at a time, to bound memory


def _poles(shapes: np.ndarray, radius: float) -> np.ndarray:
    normal = np.concatenate([-shapes, np.full((*shapes.shape[:-1], 1), radius)], axis=-1)
    return normal / np.linalg.norm(normal, axis=-1, keepdims=True)


def _knots(depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The few depths at which to take the bedding for these many, and the index of each one's nearest."""
    knots, nearest = np.unique(np.rint(depth / _KNOTS), return_inverse=True)
    return knots * _KNOTS, nearest


@dataclass(frozen=True)
class Bedding:
    """Evidence of bedding, in order of depth."""

    depth: np.ndarray
    shape: np.ndarray  # (evidence, 2): the cos and sin amplitudes of a sinusoid
    weight: np.ndarray
    radius: float
    expected: np.ndarray | None = None  # rows of depth, cos and sin: the bedding where there is no evidence

    @classmethod
    def of(cls, sinusoids: list[Sinusoid], weights: list[float], radius: float) -> "Bedding":
        table = np.array(sinusoids).reshape(-1, 3)
        order = np.argsort(table[:, 0], kind="stable")
        return cls(table[order, 0], table[order, 1:], np.array(weights)[order], radius)

    def at(
        self, depth: np.ndarray, *, least_support: float = _LEAST_SUPPORT, reach: float = _NEIGHBOURHOOD
    ) -> np.ndarray:
        """The (cos, sin) amplitudes of the bedding at each depth; NaN where the image shows none nearby.

        It is the weighted mean of the largest group of nearby evidence that agrees, so one stray pick cannot tilt it.
        """
        if not self.depth.size:
            return np.full((len(depth), 2), np.nan)
        if len(depth) > _BATCH:
            parts = np.array_split(depth, 1 + len(depth) // _BATCH)
            return np.concatenate([self.at(part, least_support=least_support, reach=reach) for part in parts])
        count = min(_MOST_NEIGHBOURS, len(self.depth))
        first = np.clip(np.searchsorted(self.depth, depth) - count // 2, 0, len(self.depth) - count)
        near = first[:, None] + np.arange(count)
        distance = np.abs(self.depth[near] - depth[:, None]) / sized(1, self.radius)
        weight = self.weight[near] / (1 + (distance / reach) ** 2)
        agree = self._agreement(first, count)
        leader = np.einsum("dij,dj->di", agree, weight).argmax(axis=1)
        group = agree[np.arange(len(depth)), leader]
        support = (group * self.weight[near] / (1 + (distance / (2 * REGIONAL)) ** 2)).sum(axis=1)
        weight = group * weight / (1 + (distance / (3 * reach)) ** 2)
        total = np.where(support > least_support, weight.sum(axis=1), np.nan)
        return (weight[:, None] @ self.shape.take(near, axis=0))[:, 0] / total[:, None]

    def _agreement(self, first: np.ndarray, count: int) -> np.ndarray:
        """(windows, `count`, `count`): which two agree, of the `count` pieces of evidence from each `first`."""
        starts, window = np.unique(first, return_inverse=True)
        poles = _poles(self.shape.take(starts[:, None] + np.arange(count), axis=0), self.radius).astype(np.float32)
        return (np.abs(poles @ poles.transpose(0, 2, 1).copy()) > np.cos(np.radians(_AGREEMENT))).take(window, axis=0)

    def by_row(self, grid: Grid, rows: int) -> np.ndarray:
        """`at` for each row of an image, level where there is no bedding."""
        depth = grid.top + grid.step * np.arange(rows)
        knots = depth[:: grid.tile // 4]
        return np.stack([np.interp(depth, knots, part) for part in np.nan_to_num(self.at(knots)).T], axis=1)

    def angle_to(self, sinusoids: list[Sinusoid], *, reach: float = _NEIGHBOURHOOD) -> np.ndarray:
        """The angle in degrees between each plane and the bedding at its depth; NaN where there is none."""
        table = np.array(sinusoids).reshape(-1, 3)
        return angle_between(_poles(table[:, 1:], self.radius), self._poles_at(table[:, 0], reach))

    def least_angle_to(self, sinusoids: list[Sinusoid]) -> np.ndarray:
        """The same, to whichever of `poles_near` is nearest. A cross-bed set has a bedding of its own."""
        table = np.array(sinusoids).reshape(-1, 3)
        return np.fmin.reduce(angle_between(_poles(table[:, 1:], self.radius), self.poles_near(table[:, 0])))

    def local_poles(self, depth: np.ndarray) -> np.ndarray:
        """(depths, 3): the first of `poles_near` alone."""
        knots, nearest = _knots(depth)
        return self._poles_at(knots, _NEIGHBOURHOOD)[nearest]

    def poles_near(self, depth: np.ndarray) -> np.ndarray:
        """(4, depths, 3): poles in the hole's axes, of local and regional bedding, and of clear laminae on each side.

        A cross-bed set has a bedding of its own, which changes abruptly. NaN is none.
        """
        knots, nearest = _knots(depth)
        poles = np.full((4, len(knots), 3), np.nan)
        poles[:2] = [self._poles_at(knots, reach) for reach in (_NEIGHBOURHOOD, REGIONAL)]
        clear = np.flatnonzero(self.weight >= _CLEAR)
        for side in (0, 1) if clear.size else ():
            own = clear[np.clip(np.searchsorted(self.depth[clear], knots) - side, 0, len(clear) - 1)]
            within = np.abs(self.depth[own] - knots) < 2 * self.radius + np.hypot(*self.shape[own].T)
            poles[2 + side, within] = _poles(self.shape[own[within]], self.radius)
        return poles[:, nearest]

    def shows_near(self, depth: np.ndarray) -> np.ndarray:
        """Whether the rock is plainly bedded at each depth, and the bedding not merely carried on from further off."""
        total, reach = np.r_[0, np.cumsum(self.weight)], sized(_NEIGHBOURHOOD, self.radius)
        near = total[np.searchsorted(self.depth, depth + reach)] - total[np.searchsorted(self.depth, depth - reach)]
        return (near > _PLAINLY) | self.runs_along_hole(depth)

    def runs_along_hole(self, depth: np.ndarray) -> np.ndarray:
        return self.local_poles(depth)[:, 2] < np.cos(np.radians(_ALONG_HOLE))

    def _poles_at(self, depth: np.ndarray, reach: float) -> np.ndarray:
        shape = self.at(depth, reach=reach)
        if self.expected is not None:
            level = self.expected[nearest_index(self.expected[:, 0], depth), 1:]
            # Along a level hole the fractures make most of the fabric, so level beds stay the regional ones.
            shape = np.where(np.isnan(shape) | (np.isfinite(level) & (reach >= REGIONAL)), level, shape)
        return _poles(shape, self.radius)

    def between(self, top: float, bottom: float) -> "Bedding":
        """All of it that bears on these depths."""
        first, stop = np.searchsorted(self.depth, [top, bottom]) + np.array([-1, 1]) * _MOST_NEIGHBOURS
        part = slice(max(first, 0), stop)
        return replace(self, depth=self.depth[part], shape=self.shape[part], weight=self.weight[part])


def find_bedding(planes: list[Plane], radius: float) -> Bedding:
    """The bedding that steps and fabric show. Thin traces have no say: parallel ones may be a fracture set."""
    evidence = [
        plane for plane in planes if not plane.feature.is_trace and plane.feature is not FeatureType.LONE_LAMINA
    ]
    # A weak step may be the rims of vugs in a row, so it counts for very little.
    weights = [
        2 * plane.quality**4 if plane.feature is FeatureType.BED_BOUNDARY else plane.quality**2 for plane in evidence
    ]
    return Bedding.of([plane.sinusoid for plane in evidence], weights, radius)


def beds_along_hole(hole: Hole, top: float, bottom: float, radius: float) -> np.ndarray:
    """`Bedding.expected`: level beds, where the hole is so nearly level too that they may never close on its wall."""
    depth = np.linspace(top, bottom, 2 + int(bottom - top))
    dip, azimuth = np.radians(hole.apparent_dips(depth, 0 * depth, 0 * depth))
    amplitude = np.where(dip > np.radians(_ALONG_HOLE), radius * np.tan(dip.clip(max=np.radians(89.9))), np.nan)
    return np.c_[depth, amplitude * np.cos(azimuth), amplitude * np.sin(azimuth)]
