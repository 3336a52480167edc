"""Pairing two sets of planes, one to one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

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
    # Each of the first may also stay alone, at a cost that outweighs any closeness.
    alone = np.arange(len(first))
    costs = np.r_[1 + cost, np.full(len(first), 2 + cost.sum())]
    links = coo_array((costs, (np.r_[own, alone], np.r_[other, len(second) + alone]))).tocsr()
    pairs = np.transpose(min_weight_full_bipartite_matching(links))
    return pairs[pairs[:, 1] < len(second)]
