"""Points joined by links. Links are (pairs, 2) indices, and points lie in order of row."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fmi.core.compiled import ChangedFlags, Floats, IndexTable, helper, kernel


def touching_pairs(row: np.ndarray, column: np.ndarray, columns: int) -> np.ndarray:
    """Links between the points that are neighbours, in an image that closes after `columns`."""
    place, pairs = row * columns + column, []
    for down, right in ((0, 1), (1, -1), (1, 0), (1, 1)):
        beside = (row + down) * columns + (column + right) % columns
        other = np.searchsorted(place, beside)
        own = np.flatnonzero(place.take(other, mode="clip") == beside)
        pairs.append(np.c_[own, other[own]])
    return np.concatenate(pairs)


@helper
def _root(parent: np.ndarray, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@helper
def _join(parent: np.ndarray, one: int, other: int) -> bool:
    """Put two items in one group, whose root is its lowest. False if they were in one already."""
    one, other = _root(parent, one), _root(parent, other)
    parent[max(one, other)] = min(one, other)
    return one != other


@helper
def _each_alone(count: int) -> np.ndarray:
    parent = np.empty(count, np.int64)
    for item in range(count):
        parent[item] = item
    return parent


def components(count: int, pairs: np.ndarray) -> np.ndarray:
    """For each of `count` items, the number of the group that `pairs` join it to."""
    links = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), (count, count))
    return connected_components(links, directed=False)[1].astype(np.intp)


def touching_groups(row: np.ndarray, column: np.ndarray, columns: int) -> np.ndarray:
    """For each point, the number of its group of touching pixels, in an image that closes after `columns`."""
    return components(len(row), touching_pairs(row, column, columns))


@helper
def _sweep(tree: tuple, start: int, distance: np.ndarray, came_from: np.ndarray, members: np.ndarray) -> tuple:
    """Fill in each point's distance from `start`, and list them. Return the farthest, and how many there are."""
    first_link, next_link, ends, lengths = tree
    members[0], distance[start], came_from[start] = start, 0.0, -1
    farthest, done, size = start, 0, 1
    while done < size:
        point, done = members[done], done + 1
        if distance[point] > distance[farthest] or (distance[point] == distance[farthest] and point > farthest):
            farthest = point
        link = first_link[point]
        while link >= 0:
            if ends[link] != came_from[point]:
                members[size], came_from[ends[link]] = ends[link], point
                distance[ends[link]] = distance[point] + lengths[link // 2]
                size += 1
            link = next_link[link]
    return farthest, size


@kernel
def longest_paths(pairs: IndexTable, lengths: Floats, free: ChangedFlags, twig: float) -> np.ndarray:
    """The longest way through each group of `free` points, as rows of a point and the last point of its group.

    The links come shortest first. What lies on a way, or off it by a detour of at most `twig`, is no longer free.
    """
    count = len(free)
    # As a tree, so that a trace that closes on itself is cut once and followed all the way round.
    parent, first_link, next_link = _each_alone(count), np.empty(count, np.int64), np.empty(2 * len(pairs), np.int64)
    ends = np.empty(2 * len(pairs), np.int64)
    for point in range(count):
        first_link[point] = -1
    for link in range(len(pairs)):
        if free[pairs[link, 0]] and free[pairs[link, 1]] and _join(parent, pairs[link, 0], pairs[link, 1]):
            for side in range(2):
                point, ends[2 * link + side] = pairs[link, side], pairs[link, 1 - side]
                next_link[2 * link + side], first_link[point] = first_link[point], 2 * link + side
    last = np.empty(count, np.int64)
    for point in range(count):
        last[_root(parent, point)] = point

    tree, ways, found = (first_link, next_link, ends, lengths), np.empty((count, 2), np.int64), 0
    there, back = np.empty(count, np.float64), np.empty(count, np.float64)
    came_from, members = np.empty(count, np.int64), np.empty(count, np.int64)
    for root in range(count):
        if not free[root] or parent[root] != root:
            continue
        one_end = _sweep(tree, last[root], there, came_from, members)[0]
        point, size = _sweep(tree, one_end, back, came_from, members)
        other_end = point
        while point >= 0:
            ways[found, 0], ways[found, 1] = point, last[root]
            point, found = came_from[point], found + 1
        _sweep(tree, other_end, there, came_from, members)
        for point in members[:size]:
            free[point] = there[point] + back[point] - back[other_end] > twig
    return ways[:found]
