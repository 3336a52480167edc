"""Thinning by Guo and Hall's rule. scikit-image's visits every pixel at every step, and took a tenth of a run."""

from functools import cache

import numpy as np

from fmi.core.compiled import ChangedFlags, Indices, Mask, kernel


def skeleton(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of a mask's middle lines, in an image that closes on itself."""
    left, width = np.pad(mask, ((1, 1), (0, 0))).ravel(), mask.shape[1]
    pixels = np.flatnonzero(left)
    _thin(left, pixels, pixels % width, width, _rules())
    return np.divmod(np.flatnonzero(left) - width, width)


@kernel
def _thin(left: ChangedFlags, pixels: Indices, columns: Indices, width: int, rules: Mask) -> None:
    """Clear what can go of these `pixels` of a flattened mask. It uses up `pixels` and their `columns`."""
    going, count, step, idle = np.empty_like(pixels), len(pixels), 0, 0
    while idle < 2:
        gone = kept = 0
        for at in range(count):
            own, column = pixels[at], columns[at]
            east, west = own + (1 if column < width - 1 else 1 - width), own - (1 if column else 1 - width)
            above = left[east - width] << 1 | left[own - width] << 2 | left[west - width] << 3
            below = left[west + width] << 5 | left[own + width] << 6 | left[east + width] << 7
            if rules[step % 2, left[east] | above | left[west] << 4 | below]:
                going[gone], gone = own, gone + 1
            else:
                pixels[kept], columns[kept], kept = own, column, kept + 1
        for at in range(gone):
            left[going[at]] = False
        count, step, idle = kept, step + 1, 0 if gone else idle + 1


@cache
def _rules() -> np.ndarray:
    """For each of two alternating steps, whether a pixel can go, by its neighbours: a bit each, from the east."""
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0, bitorder="little").astype(bool)
    sides, corners, next_sides = bits[::2], bits[1::2], np.roll(bits[::2], -1, axis=0)
    joins_nothing = (~sides & (corners | next_sides)).sum(axis=0) == 1
    crowd = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_spare = joins_nothing & (crowd >= 2) & (crowd <= 3)
    return np.array([is_spare & ~((bits[at + 1] | bits[at + 2] | ~bits[at - 1]) & bits[at]) for at in (0, 4)])
