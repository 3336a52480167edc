"""Removing what the tool added to an image: stuck rows, dead buttons, button stripes and shading."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.wall.filters import MAD_TO_SIGMA, fill_gaps, morph, row_quantile, running_median, tiles, tiles_to_rows
from fmi.wall.geometry import Grid
from fmi.wall.pads import pad_rotation, roll_rows

_SHORTEST_STICK = 0.03  # metres; a picture that was enlarged repeats rows too, but fewer
_STRIPE_TILES = 3  # a stripe is steady over this many tiles above and below
_SHADING_TILES = 8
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
    values = np.where(measured, signal, np.float32(0))
    if stripes and grid.columns >= 32:
        for turn in (rotation, 0 * rotation) if rotation.any() else (rotation,):  # with the pads, then with north
            on_pads, usable = roll_rows(values, -turn), roll_rows(measured, -turn)
            offset, dead = _button_faults(on_pads, usable, grid.tile)
            values = roll_rows(on_pads - np.repeat(offset, grid.tile, axis=0)[: len(values)], turn)
            if dead.any():
                measured &= ~roll_rows(np.repeat(dead, grid.tile, axis=0)[: len(values)], turn)
    values = fill_gaps(values, measured, grid)
    if shading:
        values = values - _shading(values, measured, grid)
    return Conditioned(values, measured, stuck)


def stuck_rows(signal: np.ndarray, grid: Grid) -> np.ndarray:
    """Rows that repeat the one above for a long run, although they vary round the hole."""
    down, across = (np.abs(np.diff(signal[:, :: max(1, grid.columns // 90)], axis=axis)) for axis in (0, 1))
    change, texture = np.nansum(down, axis=1), np.nansum(across, axis=1)[1:]
    varied = (across[1:] > 0).sum(axis=1) > 0.5 * np.isfinite(across[1:]).sum(axis=1)
    repeats = np.r_[False, (change < 0.01 * texture) & varied & np.isfinite(down).any(axis=1)]
    return morph(repeats[:, None], cv2.MORPH_OPEN, max(5, grid.rows_in(_SHORTEST_STICK)), 1)[:, 0]


def _button_faults(values: np.ndarray, measured: np.ndarray, tile: int) -> tuple[np.ndarray, np.ndarray]:
    """For each tile and column, the button's offset from its neighbours, and whether it is dead."""
    stride = max(1, tile // 16)
    level, seen = (
        np.ascontiguousarray(tiles(array, tile)[:, ::stride].transpose(0, 2, 1)) for array in (values, measured)
    )
    steps = row_quantile(level - np.roll(level, 1, axis=1), seen & np.roll(seen, 1, axis=1))
    profile = np.cumsum(np.nan_to_num(running_median(steps, _STRIPE_TILES)), axis=1)
    profile -= profile[:, -1:] * np.linspace(0, 1, profile.shape[1], dtype=np.float32)
    offset = (
        profile
        - np.sort(np.lib.stride_tricks.sliding_window_view(np.pad(profile, ((0, 0), (4, 4)), "wrap"), 9, axis=1))[
            ..., 4
        ]
    )
    in_use = seen.sum(axis=2) > 0
    spread = MAD_TO_SIGMA * np.nan_to_num(row_quantile(np.abs(offset), in_use, 0.75))[:, None]
    offset = np.where(offset > _TOOL_MARK_SIGMAS * spread, 0, offset)

    varies = ((level[..., 1:] != level[..., :-1]) & seen[..., 1:] & seen[..., :-1]).any(axis=2)
    flat = running_median(np.where(seen.sum(axis=2) > 3, ~varies, np.float32(np.nan)), _STRIPE_TILES) == 1
    narrow = ~morph(flat, cv2.MORPH_OPEN, 1, max(5, values.shape[1] // 60))
    return offset.astype(np.float32), (flat & narrow) | (offset < -_DEAD_CONTRAST)


def _shading(values: np.ndarray, measured: np.ndarray, grid: Grid) -> np.ndarray:
    """The once-around wave of an off-centre tool. Dipping beds make one too, but it does not last."""
    waves = np.stack([np.cos(grid.theta), np.sin(grid.theta)]).astype(np.float32)
    covered = tiles(measured, grid.tile).sum(axis=2).min(axis=1) > 0
    by_tile = np.einsum("tc,wc->tw", tiles(values, grid.tile).mean(axis=1), waves) * (2 / grid.columns)
    by_tile[~covered] = np.nan
    steady = running_median(by_tile, _SHADING_TILES)
    scatter = running_median(np.hypot(*(by_tile - steady).T), _SHADING_TILES)
    size = np.hypot(*steady.T)
    steady *= (size**2 / (size**2 + scatter**2 + 1e-12))[:, None]
    cos, sin = (tiles_to_rows(part, grid.tile, len(values))[:, None] for part in steady.T)
    return cos * waves[0] + sin * waves[1]
