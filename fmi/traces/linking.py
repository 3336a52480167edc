"""Linking crest points into chains: first those that touch and run one way, then ends that face each other."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree
from scipy.spatial import KDTree

from fmi.traces.ridges import Crests, Level
from fmi.wall.filters import nearest

TOUCHING = 2.3  # pixels; a longer link is a leap
_MOST_TURN = np.radians(30)  # between points that touch: one direction of the bank, and not two
_LEAST_SURPLUS = 8.0  # noise levels, summed along a chain; with less it can never be significant
_BRANCHINGS = 2  # a trunk, and the branches that leave it
_SMOOTHING_LINKS = 4  # about a filter's length
_FEWEST_POINTS = 5  # of a piece that is worth joining
_LONGEST_BREAK = 9.0  # pixels of measured wall, as at a crossing
_WIDEST_GAP = 1 / 7  # of the circumference
_MOST_BEND = np.radians(32)  # between an end and the line to the next


def components(count: int, pairs: np.ndarray) -> np.ndarray:
    """For each of `count` items, the number of the group that `pairs` join it to."""
    links = coo_matrix((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def link_crests(crests: Crests, level: Level, least: float) -> tuple[Crests, np.ndarray]:
    """The points in runs of strength `least`, in order along their paths; and the path of each."""
    columns = level.grid.columns
    pairs = _pairs_within(crests, columns, TOUCHING)
    turn, aside = _turns(crests, pairs, columns)
    pairs = pairs[(turn < _MOST_TURN) & (aside < 1.2)]
    crests, pairs = _without(crests, pairs, _run_mean(crests.strength.clip(max=2 * least), pairs) < least)
    piece = components(len(crests.row), pairs)
    is_speck = np.bincount(piece)[piece] < _FEWEST_POINTS
    crests, pairs = _without(crests, pairs, is_speck)
    crests = _with_smooth_directions(crests, pairs, columns)
    pairs = np.r_[pairs, _bridges(crests, pairs, piece[~is_speck], level)]
    chain = components(len(crests.row), pairs)
    crests, pairs = _without(crests, pairs, np.bincount(chain, crests.strength - least)[chain] < _LEAST_SURPLUS)
    order, path = _paths(len(crests.row), pairs, np.abs(_steps(crests, pairs, columns)))
    return crests[order], path


def _paths(count: int, pairs: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The longest way through each chain, then through each branch that is left. Twigs are dropped.

    The result is the points of each path in order, and the path of each.
    """
    found, free = [], np.ones(count, bool)
    for peel in range(_BRANCHINGS):
        usable = free[pairs].all(axis=1)
        # As a tree, so that a trace that closes on itself is cut once and followed all the way round.
        links = minimum_spanning_tree(coo_matrix((lengths[usable], tuple(pairs[usable].T)), shape=(count, count)))
        chain = components(count, pairs[usable])
        there = np.zeros(count)
        for _ in range(3):  # from anywhere to one end, from there to the other, and back
            starts = np.lexsort((there, chain))[np.cumsum(np.bincount(chain)) - 1]
            there, back = dijkstra(links, directed=False, indices=starts, min_only=True), there
        detour = there + back - back[starts][chain]
        on_path = np.flatnonzero(free & (detour < 0.5))
        on_path = on_path[np.lexsort((there[on_path], chain[on_path]))]
        found.append((on_path, peel * count + chain[on_path]))
        free &= detour > 2 * TOUCHING
    order, path = (np.concatenate(part) for part in zip(*found, strict=True))
    return order, np.unique(path, return_inverse=True)[1]


def _without(crests: Crests, pairs: np.ndarray, dropped: np.ndarray) -> tuple[Crests, np.ndarray]:
    return crests[~dropped], (np.cumsum(~dropped) - 1)[pairs[~dropped[pairs].any(axis=1)]]


def _run_mean(values: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Each point's value averaged with those a few links away."""
    count, point, other = len(values), pairs.T.reshape(-1), pairs[:, ::-1].T.reshape(-1)
    share = 1 / (1 + np.bincount(point, minlength=count))
    for _ in range(_SMOOTHING_LINKS):
        values = (values + np.bincount(point, values[other], count)) * share
    return values


def _pairs_within(crests: Crests, columns: int, reach: float) -> np.ndarray:
    tree = KDTree(np.c_[crests.row, crests.column], boxsize=(0, columns), balanced_tree=False, compact_nodes=False)
    return tree.query_pairs(reach, output_type="ndarray")


def _steps(crests: Crests, pairs: np.ndarray, columns: int) -> np.ndarray:
    """From the first of each pair to the second, as right + 1j * down."""
    first, second = pairs.T
    right = (crests.column[second] - crests.column[first] + columns // 2) % columns - columns // 2
    return right + 1j * (crests.row[second] - crests.row[first])


def _turns(crests: Crests, pairs: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The angle between the directions of each pair, and the pixels by which one lies beside the other's line."""
    first, second = crests.angle[pairs].T
    turn = (second - first + np.pi / 2) % np.pi - np.pi / 2
    return np.abs(turn), np.abs((_steps(crests, pairs, columns) * np.exp(-1j * (first + turn / 2))).imag)


def _with_smooth_directions(crests: Crests, pairs: np.ndarray, columns: int) -> Crests:
    """The bank has few directions; the run of the points gives those between."""
    run = np.tile(_steps(crests, pairs, columns) ** 2, 2)
    own = np.exp(2j * crests.angle)
    cos, sin = (
        _run_mean(4 * part(own) + np.bincount(pairs.T.reshape(-1), part(run), len(own)), pairs)
        for part in (np.real, np.imag)
    )
    return replace(crests, angle=np.arctan2(sin, cos) / 2)


def _ends(crests: Crests, pairs: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The points that have neighbours on one side only, and their outward directions as unit complex numbers."""
    heading, step = np.exp(1j * crests.angle), _steps(crests, pairs, columns)
    point = pairs.T.reshape(-1)
    along = (np.r_[step, -step] / heading[point]).real
    ahead, behind = (np.bincount(point, side * along > 0.3, len(heading)) > 0 for side in (1, -1))
    ends = np.flatnonzero(ahead != behind)
    return ends, heading[ends] * np.where(behind[ends], 1, -1)


def _bridges(crests: Crests, pairs: np.ndarray, piece: np.ndarray, level: Level) -> np.ndarray:
    """Pairs of ends that face each other across a crossing or a pad gap, each the other's best."""
    columns = level.grid.columns
    ends, outward = _ends(crests, pairs, columns)
    reach = _LONGEST_BREAK + (0 if level.measured.all() else _WIDEST_GAP * columns)
    near = _pairs_within(crests[ends], columns, reach)
    near = near[(outward[near[:, 0]] / outward[near[:, 1]]).real < -np.cos(2 * _MOST_BEND)]
    step = _steps(crests[ends], near, columns)
    bend = np.maximum(*(np.abs(np.angle(way * step / outward[end])) for way, end in zip((1, -1), near.T, strict=True)))
    facing = (bend < _MOST_BEND + 0.7 / np.abs(step)) & (piece[ends[near[:, 0]]] != piece[ends[near[:, 1]]])
    near, step, bend = near[facing], step[facing], bend[facing]

    start = ends[near[:, 0]]
    blank = blank_length(crests.column[start] + 1j * crests.row[start], step, level)
    strength = np.bincount(piece, crests.strength)[piece[ends]] / np.bincount(piece)[piece[ends]]
    unlike = np.abs(np.log(strength[near[:, 0]] / strength[near[:, 1]]))
    cost = (blank + 0.2 * np.abs(step)) / _LONGEST_BREAK + bend / _MOST_BEND + unlike
    # A long leap must be a straight one.
    possible = (blank <= _LONGEST_BREAK) & (np.abs(step) * np.sin(bend) < _LONGEST_BREAK * 0.7)
    near, cost = near[possible], cost[possible]
    cheapest = np.full(len(ends), np.inf)
    np.minimum.at(cheapest, near.reshape(-1), cost.repeat(2))
    return ends[near[(cheapest[near] == cost[:, None]).all(axis=1)]]


def blank_length(start: np.ndarray, step: np.ndarray, level: Level) -> np.ndarray:
    """The pixels of measured wall that each step crosses. Places and steps are column + 1j * row."""
    length = np.abs(step)
    leaps = np.flatnonzero(length > TOUCHING)
    path = start[leaps, None] + step[leaps, None] * np.linspace(0.05, 0.95, 10)
    length[leaps] *= nearest(level.measured, path.imag, path.real).mean(axis=1)
    return length
