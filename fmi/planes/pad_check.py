"""Pads are moved in depth only where the bedding bears it out."""

import numpy as np
from scipy.ndimage import find_objects, label, maximum_filter1d, uniform_filter1d

from fmi.core.filters import coarsen, tiles
from fmi.core.geometry import Grid
from fmi.core.measures import STEADY_TILES
from fmi.planes.fabric import find_laminae
from fmi.preprocessing.condition import Conditioned
from fmi.preprocessing.levelling import Levelled, Leveller, as_it_is
from fmi.preprocessing.pads import find_pads

_CONTEXT_TILES = 12  # above and below what was moved; further off, nothing can have changed
_LEAST_GAIN = 0.01  # of coherence; a true correction gains about 0.1, and a false one loses 0.04


def checked_levelling(image: Conditioned, grid: Grid, *, levels: bool, depths: bool) -> Levelled:
    """Across wide gaps edges match by chance, and pads that are moved to suit them no longer agree on a plane."""
    pads = find_pads(image.values, image.measured) if levels or depths else None
    if pads is None:
        return as_it_is(image)
    leveller = Leveller(image, pads, grid, levels=levels, depths=depths)
    moved = leveller.level(depths=True)
    is_moved = np.any(tiles(moved.shift, grid.tile), axis=(1, 2))
    if not is_moved.any():
        return moved
    unmoved, gain = leveller.level(depths=False), np.zeros(len(is_moved))
    for (run,) in find_objects(label(maximum_filter1d(is_moved, 2 * _CONTEXT_TILES + 1))[0]):
        gain[run] = _coherence(moved.image, run, grid) - _coherence(unmoved.image, run, grid)
    helps = uniform_filter1d(gain, 2 * STEADY_TILES + 1) > _LEAST_GAIN
    if not helps.any():
        return unmoved
    return moved if helps.all() else leveller.level(depths=helps)


def _coherence(image: Conditioned, run: slice, grid: Grid) -> np.ndarray:
    """For each of a run of tiles."""
    rows = slice(run.start * grid.tile, run.stop * grid.tile)
    coarse = coarsen(image.values[rows], image.measured[rows], grid.from_row(rows.start))
    return np.array([lamina.coherence for lamina in find_laminae(*coarse, [])])
