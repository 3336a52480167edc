"""The compiled loops of `fmi.planes.sinusoids`.

`points` is `Points.table`, `row` is `Points.row`, and a `curve` is the depth, cos and sin of a sinusoid. `wall` is the
top, step and radius of the grid. Distances are in metres, or in scales: multiples of the blur that found the points.
"""

import numpy as np

from fmi.wall.compiled import Flags, Floats, Indices, Mask, Table, Triple, helper, kernel
from fmi.wall.geometry import TAU
from fmi.wall.inline import clamp, close_ring, nearest_int, wrap
from fmi.wall.measures import MOSTLY

ANGLE_TOLERANCE = np.radians(22)
_CELL = 4.0  # scales along the trace: far enough apart to be nearly independent trials
_LANE = 2.6  # scales across it
_LANES = 6  # each side, for the chance rate
_WANDER_ROUNDS = 6
_SETTLED = 0.2  # scales by which the wander still changes
FEWEST_POINTS = 8  # of a fit
_FEWEST_STEPS = 16  # round a curve
_PIECES = 240  # over which its length is summed
_COS, _SIN = (wave((np.arange(_PIECES) + 0.5) * TAU / _PIECES) for wave in (np.cos, np.sin))
_DEPTH, _COS_THETA, _SIN_THETA, _COS_ANGLE, _SIN_ANGLE, _TRUST, _THETA = range(7)  # the rows of `points`


def _bell(sigma: float, reach: int = 12) -> np.ndarray:
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return weights / weights.sum()


_CHANCE_BELL = _bell(4)
_WANDER_BELL = _bell(1.5) + 0.05 * _CHANCE_BELL  # the wide part carries a trace across a gap


@helper
def _count_below(ordered: np.ndarray, value: float) -> int:
    low, high = 0, len(ordered)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ordered[middle] < value else (low, middle)
    return low


@kernel
def points_near(
    points: Table, row: Indices, free: Flags, wall: Triple, curve: Triple, reach: float, turn: float
) -> tuple[np.ndarray, np.ndarray]:
    """The free points within `reach` of a curve and `turn` of its direction; and how far below it, at right angles."""
    (top, step, radius), (depth, cos, sin) = wall, curve
    middle, rows = (depth - top) / step, (np.sqrt(cos * cos + sin * sin) + reach) / step
    start, stop = _count_below(row, np.trunc(middle - rows)), _count_below(row, np.trunc(middle + rows))
    index, below = np.empty(stop - start + 1, np.int64), np.empty(stop - start + 1, np.float64)
    depths, cosines, sines = points[_DEPTH, start:], points[_COS_THETA, start:], points[_SIN_THETA, start:]
    ahead, down, is_free, most = points[_COS_ANGLE, start:], points[_SIN_ANGLE, start:], free[start:], np.sin(turn) ** 2
    for at in range(stop - start):
        slope = sin / radius * cosines[at] - cos / radius * sines[at]
        miss, aside = depths[at] - depth - cos * cosines[at] - sin * sines[at], down[at] - slope * ahead[at]
        stretch, below[at] = 1 + slope * slope, miss
        index[at] = (miss * miss < reach * reach * stretch) & (aside * aside < most * stretch) & is_free[at]
    count = 0
    for at in range(stop - start):
        is_near, index[np.uint64(count)] = index[at], start + at
        count += is_near
    for at in range(count):
        own = index[at] - start
        slope = sin / radius * cosines[own] - cos / radius * sines[own]
        below[at] = below[own] / np.sqrt(1 + slope * slope)
    return index[:count], below[:count]


@kernel
def reweighted_fit(points: Table, index: Indices, curve: Triple, radius: float, tolerances: Floats) -> Triple:
    """The curve fitted to those of some points that are within each tolerance of it in turn; NaN if too few are."""
    (depth, cos, sin), offset, own = curve, 0.0, np.empty((4, len(index)), np.float64)
    for at in range(len(index)):
        own[0, at], own[1, at] = points[_DEPTH, index[at]] - depth, points[_COS_THETA, index[at]]
        own[2, at], own[3, at] = points[_SIN_THETA, index[at]], points[_TRUST, index[at]]
    for tolerance in tolerances:
        n = c = s = z = cc = cs = ss = cz = sz = 0.0  # weighted sums of 1, cos, sin and depth, and of their products
        count = 0
        for at in range(len(index)):
            own_z, own_c, own_s = own[0, at], own[1, at], own[2, at]
            miss, slope = own_z - offset - cos * own_c - sin * own_s, sin / radius * own_c - cos / radius * own_s
            level = 1 / (1 + slope * slope)  # turns a squared miss in depth into one at right angles
            near = max(1 - miss * miss * level * (1 / (tolerance * tolerance)), 0.0)
            weight = near * near * own[3, at] * level
            count += near > 0
            n, c, s, z = n + weight, c + weight * own_c, s + weight * own_s, z + weight * own_z
            cc, cs, ss = cc + weight * own_c * own_c, cs + weight * own_c * own_s, ss + weight * own_s * own_s
            cz, sz = cz + weight * own_c * own_z, sz + weight * own_s * own_z
        cc, cs, ss, cz, sz = cc - c * c / n, cs - c * s / n, ss - s * s / n, cz - c * z / n, sz - s * z / n
        determinant = cc * ss - cs * cs
        if count < FEWEST_POINTS or not determinant >= 1e-7 * n * n:
            return np.nan, np.nan, np.nan
        cos, sin = (cz * ss - sz * cs) / determinant, (sz * cc - cz * cs) / determinant
        offset = (z - c * cos - s * sin) / n
    return depth + offset, cos, sin


@kernel
def equal_steps(curve: Triple, radius: float, length: float) -> tuple[np.ndarray, float]:
    """Theta at the ends of equal steps of about `length` metres along the curve, and their true length."""
    lengths, total = np.empty(_PIECES, np.float64), 0.0
    for piece in range(_PIECES):
        slope = curve[2] * _COS[piece] - curve[1] * _SIN[piece]
        lengths[piece] = np.sqrt(slope * slope + radius * radius) * (TAU / _PIECES)
        total += lengths[piece]
    count = max(_FEWEST_STEPS, nearest_int(total / length))
    edges, piece, before = np.empty(count + 1, np.float64), 0, 0.0
    for edge in range(count):
        while before + lengths[piece] < edge * (total / count):
            piece, before = piece + 1, before + lengths[piece]
        edges[edge] = (piece + (edge * (total / count) - before) / lengths[piece]) * (TAU / _PIECES)
    edges[count] = TAU
    return edges, total / count


def cell_edges(curve: Triple, radius: float, scale: float) -> np.ndarray:
    return equal_steps(curve, radius, _CELL * scale)[0]


def lanes_reach(scale: float) -> float:
    return (_LANES + 0.5) * _LANE * scale


@helper
def _seen_cells(edges: np.ndarray, measured: np.ndarray, wall: Triple, curve: Triple) -> np.ndarray:
    (rows, columns), seen = measured.shape, np.empty(len(edges) - 1, np.bool_)
    for cell in range(len(seen)):
        theta = (edges[cell] + edges[cell + 1]) / 2
        row = nearest_int((curve[0] + curve[1] * np.cos(theta) + curve[2] * np.sin(theta) - wall[0]) / wall[1])
        seen[cell] = 0 <= row < rows and measured[row, wrap(nearest_int(theta * (columns / TAU) - 0.5), columns)]
    return seen


@helper
def _cells_of(theta: np.ndarray, index: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The cell of each of some points. A table of even steps leaves little to search."""
    last, steps = len(edges) - 2, 4 * len(edges)
    first, cells, cell = np.empty(steps, np.int64), np.empty(len(index), np.int64), 0
    for step in range(steps):
        while cell < last and edges[cell + 1] < step * (TAU / steps):
            cell += 1
        first[step] = cell
    for at in range(len(index)):
        own = theta[index[at]]
        cell = first[clamp(int(own * (steps / TAU)), steps)]
        cell += (cell < last) & (edges[cell + 1] < own)
        while cell < last and edges[cell + 1] < own:
            cell += 1
        cells[at] = cell
    return cells


@helper
def _round_mean(sums: np.ndarray, bell: np.ndarray, prior: float, mean: np.ndarray) -> float:
    """Put in `mean` the ratio of two smoothed rings, which have room at each end. Return how much that changed it."""
    smoothed = np.zeros((2, len(mean)), np.float64)
    for part in range(2):
        close_ring(sums[part], len(bell) // 2, len(mean))
        ring, own = sums[part], smoothed[part]
        for tap in range(len(bell)):
            weight, source = bell[tap], ring[tap:]
            for cell in range(len(mean)):
                own[cell] += weight * source[cell]
    change = 0.0
    for cell in range(len(mean)):
        ratio = smoothed[0, cell] / (smoothed[1, cell] + prior)
        change, mean[cell] = max(change, abs(ratio - mean[cell])), ratio
    return change


@helper
def _evidence(lanes: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """(2, cells): the log-likelihood ratios of a miss and of a hit, by how often the lanes beside have points."""
    cells, reach, total, count = len(seen), len(_CHANCE_BELL) // 2, 0.0, 0.0
    sums, rate = np.zeros((2, cells + 2 * reach), np.float64), np.zeros(cells, np.float64)
    for cell in range(cells):
        beside = 0.0
        for off in range(2, _LANES + 1):
            beside += (lanes[_LANES - off, cell] + lanes[_LANES + off, cell]) * (seen[cell] / (2 * _LANES - 2))
        sums[0, reach + cell], sums[1, reach + cell] = beside, seen[cell]
        total, count = total + beside, count + seen[cell]
    _round_mean(sums, _CHANCE_BELL, 1e-6, rate)
    evidence = np.zeros((2, cells), np.float64)
    for cell in range(cells):
        if seen[cell]:
            chance = min(max(rate[cell], total / count) + 0.03, 0.6)
            evidence[0, cell], evidence[1, cell] = np.log((1 - MOSTLY) / (1 - chance)), np.log(MOSTLY / chance)
    return evidence


@helper
def _best_arc(evidence: np.ndarray, hit: np.ndarray, chosen: np.ndarray) -> float:
    """The most evidence that consecutive cells of the circle give. Those cells are marked in `chosen`."""
    total = lowest = highest = most = least = 0.0
    low_at = high_at = start = stop = skip_start = skip_stop = 0
    for cell in range(1, len(hit) + 1):
        total += evidence[int(hit[cell - 1]), cell - 1]
        if total < lowest:
            lowest, low_at = total, cell
        if total > highest:
            highest, high_at = total, cell
        if total - lowest > most:
            most, start, stop = total - lowest, low_at, cell
        if total - highest < least:
            least, skip_start, skip_stop = total - highest, high_at, cell
    for cell in range(len(hit)):
        chosen[cell] = start <= cell < stop if most > total - least else not skip_start <= cell < skip_stop
    return max(most, total - least)


@helper
def _settle(wander: np.ndarray, cell: np.ndarray, distance: np.ndarray) -> None:
    """Make `wander` the smooth course, by cell, of those points that lie near that course."""
    reach = len(_WANDER_BELL) // 2
    for _ in range(_WANDER_ROUNDS):
        sums = np.zeros((2, len(wander) + 2 * reach), np.float64)
        moments, weights = sums[0, reach:], sums[1, reach:]
        for at in range(len(cell)):
            own = np.uint64(cell[at])
            miss = (distance[at] - wander[own]) * (1 / _LANE)
            near = max(1 - miss * miss, 0.0)
            moments[own] += near * near * distance[at]
            weights[own] += near * near
        if _round_mean(sums, _WANDER_BELL, 0.02, wander) < _SETTLED:
            break


@kernel
def trace_along(
    points: Table, index: Indices, distance: Floats, edges: Floats, measured: Mask, wall: Triple, curve: Triple,
    least: float,
) -> tuple:  # fmt: skip
    """A curve's significance; and, if that is at least `least`, by cell its wander, and what is seen, hit and visible.

    `index` has the points within `lanes_reach` of it, and `distance` the scales by which they lie below it.
    """
    seen, cell = _seen_cells(edges, measured, wall, curve), _cells_of(points[_THETA], index, edges)
    lanes, wander = np.zeros((2 * _LANES + 2, len(seen)), np.float64), np.zeros(len(seen), np.float64)
    for at in range(len(index)):
        lanes[min(max(nearest_int(distance[at] / _LANE), -_LANES), _LANES) + _LANES, cell[at]] = 1
    evidence, visible, hit = _evidence(lanes, seen), np.empty(len(seen), np.bool_), lanes[-1]
    significance = _best_arc(evidence, lanes[_LANES], visible)
    if significance >= least:
        _settle(wander, cell, distance)
        for at in range(len(index)):
            if abs(distance[at] - wander[cell[at]]) < _LANE / 2:
                hit[cell[at]] = seen[cell[at]]
        _best_arc(evidence, hit, visible)
    return significance, wander, seen, hit, visible
