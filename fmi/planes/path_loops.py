"""The compiled loops of `fmi.planes.following`. `points` is `Points.table`, and a `curve` a plain sinusoid."""

import numpy as np

from fmi.core.compiled import Flags, Floats, Indices, Mask, Table, Triple, helper, kernel
from fmi.core.geometry import TAU
from fmi.core.inline import nearest_int, wrap
from fmi.core.measures import MOSTLY

LANES = 7  # to each side of a sinusoid, among which its trace may wander
_NONE = 2 * LANES + 2  # the place of no trace, after the lanes, which count from 1
_SIDE = 3  # lanes from which points tell how common they are by chance
_CHANCE_REACH = 6  # cells to each side over which they are counted
_CHANCES = 0.03, 0.6  # what is added for the points that were not seen, and the most
# Log-likelihoods, as of a hidden Markov model.
_SURE_POINT = 2.0  # gained by a point that the network is sure of
_SWERVE = 2.3  # lost by a change of lane, which one cell in ten makes
# Lost in each cell by each lane: a trace keeps within a centimetre or so of its plane.
_STRAYS = (0.03 * np.arange(-LANES - 1, LANES + 1) ** 2).astype(np.float32)
_BEGIN = 14.0  # lost where a trace begins: more than 3 cm of another crack can give
_FEWEST_STEPS = 16  # round a curve
_PIECES = 240  # over which its length is summed
_COS, _SIN = (wave((np.arange(_PIECES) + 0.5) * TAU / _PIECES) for wave in (np.cos, np.sin))
DEPTH, COS, SIN, COS_ANGLE, SIN_ANGLE, THETA, SLACK, PROBABILITY, TRUST = range(9)  # the rows of `points`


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


@kernel
def measured_cells(edges: Floats, measured: Mask, top: float, step: float, curve: Triple) -> np.ndarray:
    (rows, columns), seen = measured.shape, np.empty(len(edges) - 1, np.bool_)
    for cell in range(len(seen)):
        theta = np.float32(edges[cell] + edges[cell + 1]) / np.float32(2)
        row = nearest_int((curve[0] + curve[1] * np.cos(theta) + curve[2] * np.sin(theta) - top) / step)
        seen[cell] = 0 <= row < rows and measured[row, min(int(theta * (columns / TAU)), columns - 1)]
    return seen


@kernel
def points_near(
    points: Table, free: Flags, start: int, stop: int, curve: Triple, radius: float, reach: float, turn: float
) -> tuple[np.ndarray, np.ndarray]:
    """Of some free points, those within `reach` of a curve, besides their slack, and `turn` of its direction.

    Also, (2, those): how far each lies below it, at right angles; and the theta of its foot on it.
    """
    (depth, cos, sin), most, count = curve, np.sin(turn) ** 2, 0
    index, found = np.empty(stop - start + 1, np.int64), np.empty((2, stop - start), np.float64)
    depths, cosines, sines = points[DEPTH, start:], points[COS, start:], points[SIN, start:]
    ahead, down, slack, is_free = (
        points[COS_ANGLE, start:],
        points[SIN_ANGLE, start:],
        points[SLACK, start:],
        free[start:],
    )
    for at in range(stop - start):
        slope = sin / radius * cosines[at] - cos / radius * sines[at]
        miss, aside = depths[at] - depth - cos * cosines[at] - sin * sines[at], down[at] - slope * ahead[at]
        stretch, within = 1 + slope * slope, reach + slack[at]
        index[at] = (miss * miss < within * within * stretch) & (aside * aside < most * stretch) & is_free[at]
    for at in range(stop - start):
        is_near, index[np.uint64(count)] = index[at], start + at
        count += is_near
    for at in range(count):
        own = index[at] - start
        slope = sin / radius * cosines[own] - cos / radius * sines[own]
        miss, stretch = depths[own] - depth - cos * cosines[own] - sin * sines[own], 1 + slope * slope
        foot = points[THETA, index[at]] + miss * slope / stretch / radius
        found[0, at], found[1, at] = miss / np.sqrt(stretch), foot - TAU * np.floor(foot / TAU)
    return index[:count], found[:, :count]


@helper
def _to_evidence(table: np.ndarray, beside: np.ndarray, seen: np.ndarray) -> None:
    """Turn the probability at each cell and lane, negative where there is no point, into a log-likelihood ratio."""
    cells, sums = len(seen), np.zeros((2, len(seen) + 2 * _CHANCE_REACH + 1), np.float64)
    for step in range(sums.shape[1] - 1):
        cell = wrap(step - _CHANCE_REACH, cells)
        sums[0, step + 1], sums[1, step + 1] = sums[0, step] + beside[cell] * seen[cell], sums[1, step] + seen[cell]
    usual, known, hit, miss = sums[0, -1] / max(sums[1, -1], 1), -1.0, np.float32(0), np.float32(0)
    for cell in range(cells):
        own, last = table[cell], cell + 2 * _CHANCE_REACH + 1
        near = (sums[0, last] - sums[0, cell]) / max(sums[1, last] - sums[1, cell], 1)
        chance = min(max(near, usual) + _CHANCES[0], _CHANCES[1])
        if chance != known:
            known, hit, miss = (
                chance,
                np.float32(np.log(MOSTLY / chance)),
                np.float32(np.log((1 - MOSTLY) / (1 - chance))),
            )
        for lane in range(len(own)):
            gain = hit + np.float32(_SURE_POINT) * own[lane] if own[lane] >= 0 else miss
            own[lane] = (gain - _STRAYS[lane]) * np.float32(seen[cell])


@helper
def _viterbi(evidence: np.ndarray, lanes: np.ndarray) -> None:
    """Put in `lanes` the likeliest for each cell. It runs a little beyond the seam, which a trace may cross."""
    cells, spare = len(evidence), min(len(evidence) // 2, 4 * _CHANCE_REACH)
    best, leaders = np.zeros((cells + 2 * spare + 1, _NONE + 1), np.float32), np.zeros(cells + 2 * spare + 1, np.int64)
    for step in range(len(best) - 1):  # each row is held against its own score for no trace, which is then 0
        before, now, own, most = best[step], best[step + 1], evidence[wrap(step - spare, cells)], np.float32(0)
        leaders[step] = _NONE
        for lane in range(1, _NONE):
            if before[lane] > most:
                leaders[step], most = lane, before[lane]
        for lane in range(1, _NONE):
            aside = max(before[max(lane - 1, 1)], before[min(lane + 1, _NONE - 1)]) - np.float32(_SWERVE)
            now[lane] = max(max(before[lane], aside), np.float32(-_BEGIN)) + own[lane] - most
    lane = _NONE
    for step in range(len(best) - 2, spare, -1):
        source, lead = leaders[step] if lane == _NONE else _NONE, -_BEGIN
        for other in range(max(lane - 1, 1), min(lane + 2, _NONE) if lane < _NONE else 0):
            score = best[step, other] - _SWERVE * (other != lane)
            if score > lead:
                source, lead = other, score
        lanes[min(step - 1 - spare, cells - 1)] = lane = source


@kernel
def likeliest_course(
    points: Table, index: Indices, cell: Indices, below: Floats, seen: Flags, lane_width: float
) -> tuple[float, np.ndarray, np.ndarray]:
    """The significance of the best trace among these points; the cells in which it exists; and the points on it."""
    table, centre = np.full((len(seen), _NONE), -1, np.float32), LANES + 1
    beside, lanes = np.zeros(len(seen), np.float64), np.empty(len(seen), np.int64)
    for at in range(len(index)):
        own, middle, reach = table[cell[at]], below[at] / lane_width + centre, 1 + points[SLACK, index[at]] / lane_width
        for lane in range(max(int(np.ceil(middle - reach)), 1), min(int(np.floor(middle + reach)) + 1, _NONE)):
            is_side = own[lane] < 0 and abs(lane - centre) >= _SIDE and abs(lane - middle) < 1
            beside[cell[at]] += is_side / (2 * (LANES - _SIDE + 1))
            own[lane] = max(own[lane], points[PROBABILITY, index[at]])
    _to_evidence(table, beside, seen)
    _viterbi(table, lanes)
    exists, is_on, significance = np.empty(len(seen), np.bool_), np.empty(len(index), np.bool_), 0.0
    for step in range(len(seen)):
        lane, before = lanes[step], lanes[wrap(step - 1, len(seen))]
        exists[step] = lane < _NONE
        if lane < _NONE:
            significance += table[step, lane] - (_BEGIN if before == _NONE else _SWERVE * (lane != before))
    for at in range(len(index)):
        miss = abs(below[at] - (lanes[cell[at]] - centre) * lane_width)
        is_on[at] = exists[cell[at]] and seen[cell[at]] and miss <= lane_width + points[SLACK, index[at]]
    return significance, exists, is_on
