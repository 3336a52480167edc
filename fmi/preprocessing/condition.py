"""Removing what the tool added to an image: stuck rows, dead buttons, button stripes and shading."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.core.filters import (
    MAD_TO_SIGMA,
    fill_gaps,
    morph,
    only,
    row_quantile,
    running_median,
    tile_medians,
    tiles,
    tiles_to_rows,
)
from fmi.core.geometry import Grid
from fmi.core.measures import STEADY_TILES
from fmi.preprocessing.pads import pad_rotation, roll_rows, spread_tiles

_SHORTEST_STICK = 0.03  # metres; a picture that was enlarged repeats rows too, but fewer
_STRIPE_TILES = 3  # a stripe is steady over this many tiles above and below
_DEAD_CONTRAST = 1.5  # a button this much less conductive than its neighbours reads nothing
_TOOL_MARK_SIGMAS = 5.0  # a dark stripe that stands out from the others is a mark on the wall


@dataclass(frozen=True)
class Conditioned:
    """An image ready for filters. `values` has no gaps; only `measured` pixels are evidence."""

    values: np.ndarray
    measured: np.ndarray
    stuck: np.ndarray  # one a row


def condition(signal: np.ndarray, grid: Grid, *, stripes: bool = True, shading: bool = True) -> Conditioned:
    """Condition a normalised image (rows by columns; high is open; NaN is a gap)."""
    measured = np.isfinite(signal)
    rotation = pad_rotation(measured)
    stuck = stuck_rows(signal, grid)
    measured[stuck] = False
    values = only(signal, measured)
    if stripes and grid.columns >= 32:
        as_read = values.copy()  # with its stripes taken out, a dead button would seem to vary
        for turn in (rotation, 0 * rotation) if rotation.any() else (rotation,):  # with the pads, then with north
            offset, dead = _button_faults(values, as_read, measured, turn, grid.tile)
            values -= spread_tiles(offset, grid.tile, turn)
            if dead.any():
                measured &= ~spread_tiles(dead, grid.tile, turn)
    values = fill_gaps(values, measured, grid)
    if shading:
        values -= _shading(values, measured, grid)
    return Conditioned(values, measured, stuck)


def stuck_rows(signal: np.ndarray, grid: Grid) -> np.ndarray:
    """Rows that repeat the one above for a long run, although they vary round the hole."""
    down, across = (np.abs(np.diff(signal[:, :: max(1, grid.columns // 90)], axis=axis)) for axis in (0, 1))
    change, texture = np.nansum(down, axis=1), np.nansum(across, axis=1)[1:]
    varied = (across[1:] > 0).sum(axis=1) > 0.5 * np.isfinite(across[1:]).sum(axis=1)
    repeats = np.r_[False, (change < 0.01 * texture) & varied & np.isfinite(down).any(axis=1)]
    return morph(repeats[:, None], cv2.MORPH_OPEN, max(5, grid.rows_in(_SHORTEST_STICK)), 1)[:, 0]


def _button_faults(
    values: np.ndarray, as_read: np.ndarray, measured: np.ndarray, turn: np.ndarray, tile: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each tile and column, the button's offset from its neighbours, and whether it is dead."""
    rows = tiles(np.arange(len(values))[:, None], tile)[:, :: max(1, tile // 16), 0]
    some = rows.ravel()
    level, read, seen = (
        roll_rows(one[some], -turn[some]).reshape(*rows.shape, -1) for one in (values, as_read, measured)
    )
    seen[-1, 1:][rows[-1, 1:] == 0] = False  # past the end
    np.copyto(level, np.nan, where=~seen)
    steps = tile_medians((level - np.roll(level, 1, axis=2)).reshape(len(some), -1), rows.shape[1])
    profile = np.cumsum(np.nan_to_num(running_median(steps, _STRIPE_TILES)), axis=1)
    profile -= profile[:, -1:] * np.linspace(0, 1, profile.shape[1], dtype=np.float32)
    offset = profile - running_median(np.pad(profile.T, ((4, 4), (0, 0)), "wrap"), 4)[4:-4].T
    count = seen.sum(axis=1, dtype=np.uint8)
    spread = MAD_TO_SIGMA * np.nan_to_num(row_quantile(np.abs(offset), count > 0, 0.75))[:, None]
    offset = np.where(offset > _TOOL_MARK_SIGMAS * spread, 0, offset)

    varies = ((read[:, 1:] != read[:, :-1]) & seen[:, 1:] & seen[:, :-1]).any(axis=1)
    flat = running_median(np.where(count > 3, ~varies, np.float32(np.nan)), _STRIPE_TILES) == 1
    narrow = ~morph(flat, cv2.MORPH_OPEN, 1, max(5, values.shape[1] // 60))
    return offset.astype(np.float32), (flat & narrow) | (offset < -_DEAD_CONTRAST)


def _shading(values: np.ndarray, measured: np.ndarray, grid: Grid) -> np.ndarray:
    """The once-around wave of an off-centre tool. Dipping beds make one too, but it does not last."""
    waves = np.stack([np.cos(grid.theta), np.sin(grid.theta)]).astype(np.float32)
    covered = np.all(tiles(np.any(measured, axis=1)[:, None], grid.tile), axis=(1, 2))
    by_tile = tiles(values @ waves.T, grid.tile).mean(axis=1) * (2 / grid.columns)
    by_tile[~covered] = np.nan
    steady = running_median(by_tile, STEADY_TILES)
    scatter = running_median(np.hypot(*(by_tile - steady).T), STEADY_TILES)
    size = np.hypot(*steady.T)
    steady *= (size**2 / (size**2 + scatter**2 + 1e-12))[:, None]
    return np.transpose([tiles_to_rows(part, grid.tile, len(values)) for part in steady.T]) @ waves
