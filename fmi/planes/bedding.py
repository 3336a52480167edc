"""The bedding along the well, from boundaries and fabric; and which traces are merely part of it."""

from dataclasses import dataclass

import numpy as np

from fmi.wall.geometry import Grid, Sinusoid, angle_between

_NEIGHBOURHOOD = 0.4  # metres at which a piece of evidence has half its weight
_LEAST_SUPPORT = 0.4  # about one clear boundary, or half a metre of laminae
_SUPPORT_REACH = 6.0  # metres at which evidence gives half its support
_AGREEMENT = 10.0  # degrees
_MOST_NEIGHBOURS = 40
_BATCH = 1000  # depths at a time, to bound memory


def _poles(shapes: np.ndarray, radius: float) -> np.ndarray:
    normal = np.concatenate([-shapes, np.full((*shapes.shape[:-1], 1), radius)], axis=-1)
    return normal / np.linalg.norm(normal, axis=-1, keepdims=True)


@dataclass(frozen=True)
class Bedding:
    """Evidence of bedding, in order of depth."""

    depth: np.ndarray
    shape: np.ndarray  # (evidence, 2): the cos and sin amplitudes of a sinusoid
    weight: np.ndarray
    radius: float

    @classmethod
    def of(cls, sinusoids: list[Sinusoid], weights: list[float], radius: float) -> "Bedding":
        table = np.array(sinusoids).reshape(-1, 3)
        order = np.argsort(table[:, 0], kind="stable")
        return cls(table[order, 0], table[order, 1:], np.array(weights)[order], radius)

    def at(self, depth: np.ndarray, *, least_support: float = _LEAST_SUPPORT) -> np.ndarray:
        """The (cos, sin) amplitudes of the bedding at each depth; NaN where the image shows none nearby.

        It is the weighted mean of the largest group of nearby evidence that agrees, so one stray pick cannot tilt it.
        """
        if not self.depth.size:
            return np.full((len(depth), 2), np.nan)
        if len(depth) > _BATCH:
            parts = np.array_split(depth, 1 + len(depth) // _BATCH)
            return np.concatenate([self.at(part, least_support=least_support) for part in parts])
        count = min(_MOST_NEIGHBOURS, len(self.depth))
        first = np.clip(np.searchsorted(self.depth, depth) - count // 2, 0, len(self.depth) - count)
        near = first[:, None] + np.arange(count)
        distance = np.abs(self.depth[near] - depth[:, None])
        weight = self.weight[near] / (1 + (distance / _NEIGHBOURHOOD) ** 2)
        poles = _poles(self.shape[near], self.radius).astype(np.float32)
        agree = np.abs(poles @ poles.transpose(0, 2, 1)) > np.cos(np.radians(_AGREEMENT))
        leader = np.einsum("dij,dj->di", agree, weight).argmax(axis=1)
        group = agree[np.arange(len(depth)), leader]
        support = (group * self.weight[near] / (1 + (distance / _SUPPORT_REACH) ** 2)).sum(axis=1)
        weight = group * weight / (1 + (distance / (3 * _NEIGHBOURHOOD)) ** 2)
        total = np.where(support > least_support, weight.sum(axis=1), np.nan)
        return np.einsum("di,dik->dk", weight, self.shape[near]) / total[:, None]

    def by_row(self, grid: Grid, rows: int) -> np.ndarray:
        """`at` for each row of an image, level where there is no bedding."""
        depth = grid.top + grid.step * np.arange(rows)
        knots = depth[:: grid.tile // 4]
        return np.stack([np.interp(depth, knots, part) for part in np.nan_to_num(self.at(knots)).T], axis=1)

    def angle_to(self, sinusoids: list[Sinusoid]) -> np.ndarray:
        """The angle in degrees between each plane and the bedding at its depth; NaN where there is none."""
        table = np.array(sinusoids).reshape(-1, 3)
        return angle_between(_poles(table[:, 1:], self.radius), _poles(self.at(table[:, 0]), self.radius))
