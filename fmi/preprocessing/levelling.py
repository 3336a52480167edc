"""Levelling the pads: each has its own gain, contrast and depth error, which are found against the others."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from scipy.ndimage import find_objects, gaussian_filter1d, label

from fmi.core.compiled import Array, Bytes, kernel
from fmi.core.filters import MAD_TO_SIGMA, fill_gaps, row_quantile, running_median, tiles, tiles_to_rows
from fmi.core.geometry import Grid
from fmi.core.measures import FOLLOW_TILES, STEADY_TILES
from fmi.preprocessing.condition import Conditioned
from fmi.preprocessing.pad_depths import depth_errors
from fmi.preprocessing.pads import Pads, roll_rows

_LEAST_GAIN = 0.08  # signal units; less is left alone, so that a sound image stays as it is
_LEAST_CONTRAST = 0.15  # ln of the ratio, likewise
_MOST_CONTRAST = 0.35  # ln of the ratio; more would turn a dead pad's noise into rock
_MOST_GAIN = 1.8  # signal units; a pad that reads further off lies in a hollow

_Shifts = Annotated[np.ndarray, Array(np.int8, 2)]
_Pixel = Annotated[np.ndarray, Array(np.uint8, 1)]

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


class Leveller:
    """What is wrong with the pads of one image, found once, so that it can be taken out in part and in turn."""

    def __init__(self, image: Conditioned, pads: Pads, grid: Grid, *, levels: bool, depths: bool) -> None:
        self._image, self._pads, self._grid = image, pads, grid
        on_pads, seen = roll_rows(image.values, -pads.turn), roll_rows(image.measured, -pads.turn)
        level, gain, contrast = _level_errors(on_pads, seen, pads, grid.tile)
        self._gain, self._contrast, self._values = gain * levels, contrast * levels, image.values
        stretch = np.exp(-self._contrast)
        stretch, offset = self._by_row(stretch), self._by_row(level * (1 - stretch) - self._gain)
        self._is_uneven = np.any((stretch != 1) | (offset != 0), axis=1)
        if self._is_uneven.any():
            self._values = image.values.copy()
            for rows in _runs(self._is_uneven):
                self._values[rows] *= pads.spread(stretch, rows)
                self._values[rows] += pads.spread(offset, rows)
        self._rows_off = depth_errors(on_pads, seen, pads, grid) if depths else np.zeros(gain.shape)

    def _by_row(self, by_tile: np.ndarray) -> np.ndarray:
        return np.stack([tiles_to_rows(part, self._grid.tile, len(self._values)) for part in by_tile.T], axis=1)

    def level(self, depths: bool | np.ndarray) -> Levelled:
        """Take out each pad's gain and contrast; and its depth error if `depths`, which may be by tile."""
        image, grid, pads, values = self._image, self._grid, self._pads, self._values
        rows_off = gaussian_filter1d(self._rows_off * np.reshape(depths, (-1, 1)), FOLLOW_TILES, axis=0)
        by_pad = np.rint(self._by_row(rows_off)).clip(-127, 127).astype(np.int8)
        shift, is_moved = np.zeros(values.shape, np.int8), np.any(by_pad, axis=1)
        for rows in _runs(is_moved):
            shift[rows] = pads.spread(by_pad, rows)
        if (is_changed := is_moved | self._is_uneven).any():
            values, measured = shifted(values, shift, 0), shifted(image.measured, shift, False) & ~image.stuck[:, None]
            values = values.copy() if values is self._values else values
            for rows in _runs(is_changed):
                values[rows] = (
                    fill_gaps(values[rows], measured[rows], grid) if measured[rows].any() else image.values[rows]
                )
            image = replace(image, values=values, measured=measured)
        errors = np.empty(rows_off.shape, PAD_ERROR)
        errors["depth"] = grid.top + (np.arange(len(errors))[:, None] + 0.5) * grid.tile * grid.step
        errors["azimuth"] = (pads.centre + pads.turn[:: grid.tile, None] + 0.5) * 360 / grid.columns % 360
        errors["gain"], errors["contrast"] = self._gain, np.exp(self._contrast)
        errors["depth_error_mm"] = 1000 * rows_off * grid.step
        return Levelled(image, shift, errors)


def _runs(rows: np.ndarray) -> list[slice]:
    return [run for (run,) in find_objects(label(rows)[0])]


def as_it_is(image: Conditioned) -> Levelled:
    return Levelled(image, np.zeros(image.values.shape, np.int8), np.empty((0, 0), PAD_ERROR))


def notable(errors: np.ndarray) -> np.ndarray:
    """Those of `Levelled.errors` that are large enough to matter, in one list."""
    is_uneven = (np.abs(errors["gain"]) > _LEAST_GAIN) | (np.abs(np.log(errors["contrast"])) > _LEAST_CONTRAST)
    return errors[is_uneven | (np.abs(errors["depth_error_mm"]) > 1)]


def shifted(values: np.ndarray, shift: np.ndarray, beyond: float) -> np.ndarray:
    """Each pixel taken from `shift` rows below it."""
    if not shift.any():
        return values
    filler = np.array([beyond], values.dtype).view(np.uint8)
    return _shifted_bytes(np.ascontiguousarray(values).view(np.uint8), shift, filler).view(values.dtype)


def unshifted(values: np.ndarray, shift: np.ndarray, beyond: float) -> np.ndarray:
    """A `shifted` image with each pad back where the input has it."""
    return shifted(values, -shifted(shift, -shift, 0), beyond)


@kernel
def _shifted_bytes(values: Bytes, shift: _Shifts, beyond: _Pixel) -> np.ndarray:
    """Pixels of any size, which is that of `beyond`. Neighbours that move alike are copied in one run."""
    (rows, columns), size, result = shift.shape, len(beyond), np.empty(values.shape, np.uint8)
    for row in range(rows):
        start = 0
        for stop in range(1, columns + 1):
            if stop < columns and shift[row, stop] == shift[row, start]:
                continue
            source, run = row + shift[row, start], result[row, start * size : stop * size]
            if 0 <= source < rows:
                pixels = values[source, start * size :]
                for at in range(len(run)):
                    run[at] = pixels[at]
            else:
                for at in range(len(run)):
                    run[at] = beyond[at % size]
            start = stop
    return result


def _steady(by_tile: np.ndarray, least: float) -> np.ndarray:
    """The part of a difference that lasts, stands out from its own scatter, and is at least `least`."""
    usual = np.nan_to_num(running_median(by_tile, STEADY_TILES))
    scatter = MAD_TO_SIGMA * np.nan_to_num(running_median(np.abs(by_tile - usual), STEADY_TILES))
    return usual * np.clip(np.abs(usual) / np.maximum(least, 0.5 * scatter) - 1, 0, 1)


def _against_others(by_pad: np.ndarray) -> np.ndarray:
    return by_pad - row_quantile(by_pad, np.isfinite(by_pad))[:, None]


def _level_errors(values: np.ndarray, seen: np.ndarray, pads: Pads, tile: int) -> tuple[np.ndarray, ...]:
    """By tile and pad: its level, its gain and its contrast."""
    quantiles, halves = [], [part[::2].copy() for part in (values, seen)]
    for pad in range(len(pads.first)):
        some = (part.take(pads.columns_of(pad)[::2], axis=1) for part in halves)
        own, known = (tiles(part, tile // 2).reshape(-(-len(values) // tile), -1) for part in some)
        quantiles.append(row_quantile(own, known, np.array([[0.1], [0.5]])))
    low, middle = np.transpose(quantiles, (1, 2, 0))
    # A gain moves all of a pad's histogram; a cavity or a breakout under it only the dark part.
    offset = np.median([_against_others(low), _against_others(middle), 0 * middle], axis=0)
    gain = _steady(np.where(np.abs(offset) < _MOST_GAIN, offset, 0), _LEAST_GAIN)
    # The tight side of the histogram holds no pores.
    contrast = _steady(_against_others(np.log(middle - low + _LEAST_GAIN)), _LEAST_CONTRAST)
    level = np.nan_to_num(running_median(middle, 1))
    return level, gain, np.clip(contrast, -_MOST_CONTRAST, _MOST_CONTRAST)
