"""Levelling the pads: each has its own gain, contrast and depth error, which are found against the others."""

from dataclasses import dataclass, replace

import numpy as np

from fmi.wall.condition import Conditioned
from fmi.wall.filters import MAD_TO_SIGMA, fill_gaps, row_quantile, running_median, tiles, tiles_to_rows
from fmi.wall.geometry import Grid
from fmi.wall.pad_depths import depth_errors
from fmi.wall.pads import Pads, find_pads, roll_rows

_STEADY_TILES = 6  # a pad's fault lasts this many tiles above and below; a bed or a cavity does not
_LEAST_GAIN = 0.08  # signal units; less is left alone, so that a sound image stays as it is
_LEAST_CONTRAST = 0.15  # ln of the ratio, likewise
_MOST_CONTRAST = 0.35  # ln of the ratio; more would turn a dead pad's noise into rock
_MOST_GAIN = 1.8  # signal units; a pad that reads further off lies in a hollow
_BREAKOUT_GAIN = 1.0  # signal units


PAD_ERROR = np.dtype(
    [
        ("depth", float),  # of a tile's middle
        ("azimuth", np.float32),  # of the pad's middle, in degrees
        ("gain", np.float32),  # signal units
        ("contrast", np.float32),  # over that of the usual pad
        ("depth_error_mm", np.float32),  # by which it read too deep
    ]
)


@dataclass(frozen=True)
class Levelled:
    image: Conditioned
    shift: np.ndarray  # for each pixel, the rows down to where the input has it
    errors: np.ndarray  # what was taken out: (tiles, pads) of `PAD_ERROR`

    def was_moved(self, row: float) -> bool:
        return bool(self.shift[int(np.clip(row, 0, len(self.shift) - 1))].any())


def level_pads(image: Conditioned, grid: Grid, *, levels: bool = True, depths: bool | np.ndarray = True) -> Levelled:
    """Take out each pad's gain and contrast (`levels`) and its depth error (`depths`, which may be by tile)."""
    shift = np.zeros(image.values.shape, np.int8)
    pads = find_pads(image.values, image.measured) if levels or np.any(depths) else None
    if pads is None:
        return Levelled(image, shift, np.empty((0, 0), PAD_ERROR))
    on_pads, seen = roll_rows(image.values, -pads.turn), roll_rows(image.measured, -pads.turn)
    level, gain, contrast = _level_errors(on_pads, seen, pads, grid.tile)
    rows_off = depth_errors(on_pads, seen, pads, grid, depths) if np.any(depths) else np.zeros(gain.shape, int)
    gain, contrast = gain * levels, contrast * levels

    def as_image(by_tile: np.ndarray) -> np.ndarray:
        return pads.spread(np.stack([tiles_to_rows(part, grid.tile, len(shift)) for part in by_tile.T], axis=1))

    values, measured = image.values, image.measured
    if gain.any() or contrast.any():
        stretch = np.exp(-contrast)
        values = values * as_image(stretch) + as_image(level * (1 - stretch) - gain)
    if rows_off.any():
        shift = np.rint(as_image(rows_off)).clip(-127, 127).astype(np.int8)
        values, measured = shifted(values, shift, 0), shifted(measured, shift, False) & ~image.stuck[:, None]
    if values is not image.values:
        image = replace(image, values=fill_gaps(values, measured, grid), measured=measured)
    errors = np.empty(gain.shape, PAD_ERROR)
    errors["depth"] = grid.top + (np.arange(len(gain))[:, None] + 0.5) * grid.tile * grid.step
    errors["azimuth"] = (pads.centre + pads.turn[:: grid.tile, None] + 0.5) * 360 / grid.columns % 360
    errors["gain"], errors["contrast"], errors["depth_error_mm"] = gain, np.exp(contrast), 1000 * rows_off * grid.step
    return Levelled(image, shift, errors)


def notable(errors: np.ndarray) -> np.ndarray:
    """Those of `Levelled.errors` that are large enough to matter, in one list."""
    is_uneven = (np.abs(errors["gain"]) > _LEAST_GAIN) | (np.abs(np.log(errors["contrast"])) > _LEAST_CONTRAST)
    return errors[is_uneven | (np.abs(errors["depth_error_mm"]) > 1)]


def shifted(values: np.ndarray, shift: np.ndarray, beyond: float) -> np.ndarray:
    """Each pixel taken from `shift` rows below it."""
    if not shift.any():
        return values
    rows = np.arange(len(values))[:, None] + shift
    inside = (rows >= 0) & (rows < len(values))
    return np.where(inside, np.take_along_axis(values, rows * inside, axis=0), values.dtype.type(beyond))


def _steady(by_tile: np.ndarray, least: float) -> np.ndarray:
    """The part of a difference that lasts, stands out from its own scatter, and is at least `least`."""
    usual = np.nan_to_num(running_median(by_tile, _STEADY_TILES))
    scatter = MAD_TO_SIGMA * np.nan_to_num(running_median(np.abs(by_tile - usual), _STEADY_TILES))
    return usual * np.clip(np.abs(usual) / np.maximum(least, 0.5 * scatter) - 1, 0, 1)


def _against_others(by_pad: np.ndarray) -> np.ndarray:
    return by_pad - row_quantile(by_pad, np.isfinite(by_pad))[:, None]


def _level_errors(values: np.ndarray, seen: np.ndarray, pads: Pads, tile: int) -> tuple[np.ndarray, ...]:
    """By tile and pad: its level, its gain and its contrast."""
    quantiles = []
    for pad in range(len(pads.first)):
        own, known = (tiles(part[:, pads.columns_of(pad)[::2]], tile)[:, ::2] for part in (values, seen))
        own, known = own.reshape(len(own), -1), known.reshape(len(own), -1)
        quantiles.append([row_quantile(own, known, share) for share in (0.1, 0.5)])
    low, middle = np.transpose(quantiles, (1, 2, 0))
    # A gain moves all of a pad's histogram; a cavity or a breakout under it only the dark part.
    offset = np.median([_against_others(low), _against_others(middle), 0 * middle], axis=0)
    gain = _steady(np.where(np.abs(offset) < _MOST_GAIN, offset, 0), _LEAST_GAIN)
    # Two dark pads that face each other are breakouts.
    facing = np.abs((pads.centre[:, None] - pads.centre) % pads.columns - pads.columns / 2) < 1.3 * pads.width.max()
    gain -= np.maximum(np.minimum(gain, (gain[:, None] * facing).max(axis=2)), 0) * (gain > _BREAKOUT_GAIN)
    # The tight side of the histogram holds no pores.
    contrast = _steady(_against_others(np.log(middle - low + _LEAST_GAIN)), _LEAST_CONTRAST)
    level = np.nan_to_num(running_median(middle, 1))
    return level, gain, np.clip(contrast, -_MOST_CONTRAST, _MOST_CONTRAST)
