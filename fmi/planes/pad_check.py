"""Pads are moved in depth only where the bedding bears it out."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from fmi.planes.fabric import find_laminae
from fmi.wall.condition import Conditioned
from fmi.wall.filters import coarsen
from fmi.wall.geometry import Grid
from fmi.wall.levelling import Levelled, level_pads

_JUDGED_TILES = 13  # enough to hold a few bed boundaries
_LEAST_GAIN = 0.01  # of coherence; a true correction gains about 0.1, and a false one loses 0.04


def checked_levelling(image: Conditioned, grid: Grid, *, levels: bool, depths: bool) -> Levelled:
    """Across wide gaps edges match by chance, and pads that are moved to suit them no longer agree on a plane."""
    moved = level_pads(image, grid, levels=levels, depths=depths)
    if not moved.shift.any():
        return moved
    unmoved = level_pads(image, grid, levels=levels, depths=False)
    gain = _coherence(moved.image, grid) - _coherence(unmoved.image, grid)
    helps = uniform_filter1d(gain, _JUDGED_TILES) > _LEAST_GAIN
    if not helps.any():
        return unmoved
    return moved if helps.all() else level_pads(image, grid, levels=levels, depths=helps)


def _coherence(image: Conditioned, grid: Grid) -> np.ndarray:
    """By tile."""
    return np.array([lamina.coherence for lamina in find_laminae(*coarsen(image.values, image.measured, grid), [])])
