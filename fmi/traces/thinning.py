"""Thinning by Guo and Hall's rule. scikit-image's visits every pixel at every step, and took a tenth of a run."""

from functools import cache
from itertools import cycle

import numpy as np

from fmi.wall.filters import pixels_of


def skeleton(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of a mask's middle lines, in an image that closes on itself."""
    (rows, columns), width = pixels_of(mask), mask.shape[1]
    left = np.pad(mask, ((1, 1), (0, 0))).ravel().view(np.uint8)
    own, east, west = ((rows + 1) * width + (columns + step) % width for step in (0, 1, -1))
    ring = np.array([east, east - width, own - width, west - width, west, west + width, own + width, east + width])
    idle = 0
    for can_go in cycle(_rules()):
        goes = can_go[sum(left[neighbour] << bit for bit, neighbour in enumerate(ring))]
        idle = 0 if goes.any() else idle + 1
        if idle == 2:
            break
        left[own[goes]] = 0
        own, ring = own.compress(~goes), ring.compress(~goes, axis=1)
    return np.divmod(own - width, width)


@cache
def _rules() -> list[np.ndarray]:
    """For each of two alternating steps, whether a pixel can go, by its neighbours: a bit each, from the east."""
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0, bitorder="little").astype(bool)
    sides, corners, next_sides = bits[::2], bits[1::2], np.roll(bits[::2], -1, axis=0)
    joins_nothing = (~sides & (corners | next_sides)).sum(axis=0) == 1
    crowd = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_spare = joins_nothing & (crowd >= 2) & (crowd <= 3)
    return [is_spare & ~((bits[at + 1] | bits[at + 2] | ~bits[at - 1]) & bits[at]) for at in (0, 4)]
