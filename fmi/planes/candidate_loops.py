"""The compiled loops of `fmi.planes.candidates`."""

from typing import Annotated

import numpy as np

from fmi.core.compiled import Array, Floats, Image, Indices, Mask, Table, helper, kernel
from fmi.core.geometry import TAU
from fmi.core.inline import clamp, nearest_int, wrap
from fmi.core.measures import STATIONS

BINS = 16  # of direction: the bits of a uint16
THETA = (np.arange(STATIONS) + 0.5) * TAU / STATIONS
_COS, _SIN = np.cos(THETA).astype(np.float32), np.sin(THETA).astype(np.float32)
_BIN_SLOPES = np.tan(np.arange(1, BINS // 2) * np.pi / BINS).astype(np.float32)  # where each bin ends
_LEAST_CHANCE = 0.02
_NEAREST = np.radians(30)  # round the hole, from one segment of a pair to the other or to its opposite

_Bits = Annotated[np.ndarray, Array(np.uint16, 2, changes=True)]


@kernel
def mark_cells(bits: _Bits, row: Indices, column: Indices, own: Indices) -> None:
    """Set each point's `own` bits in the 3 by 3 cells round it."""
    for point in range(len(row)):
        for down in range(row[point] - 1, row[point] + 2):
            for step in range(-1, 2):
                bits[down, wrap(column[point] + step, bits.shape[1])] |= own[point]


@helper
def _surprise(hits: float, chance: float) -> float:
    """Log-likelihood ratio, per trial, of a hit rate above the chance rate."""
    hits, chance = min(max(hits, 1e-3), 0.999), min(max(chance, 1e-3), 0.999)
    return hits * np.log(hits / chance) + (1 - hits) * np.log((1 - hits) / (1 - chance)) if hits > chance else 0.0


@kernel
def curve_scores(
    curves: Table, bits: _Bits, seen: Mask, chance: Image, column: Indices, top: float, height: float, radius: float
) -> np.ndarray:
    """`chance` is by row of cells and direction; those rows begin at `top`, and `column` is that of each sample."""
    scores, weights = np.empty(len(curves), np.float64), np.empty(STATIONS, np.float32)
    rises, directions = np.empty(STATIONS, np.int32), np.empty(STATIONS, np.int32)
    for curve in range(len(curves)):
        middle = (curves[curve, 0] - top) / height
        whole = nearest_int(np.floor(middle))  # apart, so that single precision rounds alike wherever the block begins
        part, cos, sin = np.float32(middle - whole), np.float32(curves[curve, 1]), np.float32(curves[curve, 2])
        for at in range(STATIONS):
            rises[at] = np.floor((cos * _COS[at] + sin * _SIN[at]) * np.float32(1 / height) + part)
            slope, steeper = (sin * _COS[at] - cos * _SIN[at]) * np.float32(1 / radius), 0
            for edge in range(BINS // 2 - 1):
                steeper += abs(slope) >= _BIN_SLOPES[edge]
            directions[at] = steeper if slope >= 0 else BINS - 1 - steeper
            weights[at] = np.sqrt(np.sqrt(np.float32(1) + slope * slope))
        total, hits, expected = np.float32(1e-6), np.float32(0), np.float32(0)
        for at in range(STATIONS):
            row, right = np.uint64(clamp(whole + rises[at], len(bits))), np.uint64(column[at])
            weight = weights[at] * np.float32(seen[row, right])
            total += weight
            hits += weight * np.float32((bits[row, right] >> directions[at]) & 1)
            expected += weight * chance[row, np.uint64(directions[at])]
        scores[curve] = total * _surprise(np.float64(hits / total), np.float64(expected / total) + _LEAST_CHANCE)
    return scores


@kernel
def fitting_pairs(
    depth: Floats, theta: Floats, slope: Floats, variance: Floats, reach: Indices, start: int, stop: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each of some segments with those up to its `reach` that can lie on one sinusoid with it; and the sinusoids.

    That needs z2 - z1 = (s1 + s2) tan((theta2 - theta1) / 2), s being dz/dtheta; the slopes are adjusted to that.
    """
    most, count = (stop - start) * (reach[stop - 1] - start), 0
    pairs, curves = np.empty((most, 2), np.int64), np.empty((most, 3), np.float64)
    cos, sin = np.empty(reach[stop - 1] - start, np.float64), np.empty(reach[stop - 1] - start, np.float64)
    for at in range(len(cos)):
        cos[at], sin[at] = np.cos(theta[start + at]), np.sin(theta[start + at])
    for one in range(start, stop):
        own_cos, own_sin = cos[one - start], sin[one - start]
        for other in range(one + 1, reach[one]):
            other_cos, other_sin = cos[other - start], sin[other - start]
            along, apart = other_cos * own_cos + other_sin * own_sin, other_sin * own_cos - other_cos * own_sin
            misfit = (depth[other] - depth[one]) * (1 + along) / apart - slope[one] - slope[other]
            allowed = variance[one] + variance[other]
            if (misfit * misfit < 4 * allowed) & (abs(along) < np.cos(_NEAREST)):
                first = slope[one] + misfit / allowed * variance[one]
                second = slope[other] + misfit / allowed * variance[other]
                a, b = (first * other_cos - second * own_cos) / apart, (first * other_sin - second * own_sin) / apart
                curves[count, 0], curves[count, 1], curves[count, 2] = depth[one] - a * own_cos - b * own_sin, a, b
                pairs[count, 0], pairs[count, 1] = one, other
                count += 1
    return pairs[:count], curves[:count]
