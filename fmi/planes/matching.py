"""Pairing two sets of planes, one to one."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fmi.core.geometry import angle_between, pole


def angles_apart(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Degrees between planes, each a row of depth, dip and azimuth."""
    return angle_between(*(pole(planes[:, 1], planes[:, 2]) for planes in (first, second)))


def pair_planes(first: np.ndarray, second: np.ndarray, depth_tolerance: float, angle_tolerance: float) -> np.ndarray:
    """Rows of an index into each set: as many pairs within both tolerances as can be had, and then the closest.

    Taking the closest pair first would not do: among close beds, it can leave two without a partner.
    """
    order, reach = np.argsort(second[:, 0]), depth_tolerance + 1e-9
    low, high = np.searchsorted(second[order, 0], [first[:, 0] - reach, first[:, 0] + reach])
    own = np.repeat(np.arange(len(first)), high - low)
    other = order[np.arange(len(own)) - np.repeat(np.cumsum(high - low) - high, high - low)]
    angle = angles_apart(first[own], second[other]) / angle_tolerance
    cost = np.hypot(angle, (first[own, 0] - second[other, 0]) / depth_tolerance)
    own, other, cost = (part[angle <= 1 + 1e-9] for part in (own, other, cost))
    if not own.size:
        return np.empty((0, 2), int)
    size = len(first) + len(second)
    links = coo_array((np.ones(len(own)), (own, len(first) + other)), (size, size))
    group = connected_components(links, directed=False)[1][own]
    by_group = np.split(np.argsort(group, kind="stable"), np.flatnonzero(np.diff(np.sort(group))) + 1)
    return np.concatenate([_best_pairs(own[some], other[some], cost[some]) for some in by_group])


def _best_pairs(own: np.ndarray, other: np.ndarray, cost: np.ndarray) -> np.ndarray:
    (rows, row), (columns, column) = (np.unique(part, return_inverse=True) for part in (own, other))
    gain = np.zeros((len(rows), len(columns)))
    gain[row, column] = 1 + cost.sum() - cost  # one more pair outweighs any closeness
    chosen = linear_sum_assignment(gain, maximize=True)
    return np.c_[rows[chosen[0]], columns[chosen[1]]][gain[chosen] > 0]
