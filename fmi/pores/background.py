"""What the rock would look like with no pores: the mean of the matrix round each pixel, and its spread."""

from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.filters import box_mean, is_measured, nearest, noise_level, row_quantile
from fmi.core.geometry import Grid
from fmi.core.measures import FAR_TRUST, STATIONS
from fmi.preprocessing.condition import Conditioned

_NEAR, _FAR = (0.012, 0.07), 0.25  # metres down and round the hole, beside a vug; and beyond a cavern's rim
_OUTLIER = 2.5  # standard deviations
_SIDES = np.array([[0.12], [0.4]])  # quantiles of a bed; the first is matrix even beside a cavern
_SPREADS = 0.01, 0.5  # signal units; a greater one is that of the vugs themselves
_ROWS_AT_ONCE = 256  # which stay in the processor's cache


class Background(NamedTuple):
    level: np.ndarray
    spread: np.ndarray  # a standard deviation for each row, as a column


def find_background(
    image: Conditioned, pores: np.ndarray, bedding: np.ndarray, grid: Grid, *, is_logarithmic: bool
) -> Background:
    """Of an image in which some pixels may be `pores`.

    `bedding` has the (cos, sin) amplitudes of the bedding at each row, in metres.
    """
    values, measured = image.values, image.measured
    waves = np.array([np.cos(grid.theta), np.sin(grid.theta)], np.float32)
    shape = bedding.astype(np.float32) / np.float32(grid.step)

    def on_wall(by_bed: np.ndarray) -> np.ndarray:
        by_bed, wall = np.pad(by_bed, 1, constant_values=np.nan), np.empty_like(values)
        for top in range(0, len(wall), _ROWS_AT_ONCE):
            below = shape[top : top + _ROWS_AT_ONCE] @ waves
            home = np.rint(np.arange(top, top + len(below), dtype=np.float32)[:, None] - below).astype(np.intp) + 1
            by_bed.take(home, mode="clip", out=wall[top : top + _ROWS_AT_ONCE])
        return wall

    light, usual = _levels_of_beds(image, shape @ waves[:, :: max(1, grid.columns // STATIONS)])
    excess, matrix = cv2.patchNaNs(values - on_wall(usual), 0), measured & ~pores
    spread = noise_level(excess, measured & (matrix | (excess < _SPREADS[1])), grid.tile // 2).clip(*_SPREADS)[:, None]
    matrix &= excess > -_OUTLIER * spread  # light clasts
    level = _mean_near(values, matrix, _mean_far(values, matrix, grid), _NEAR, grid)
    # What is no darker than its own bed, further round the hole, is no pore.
    bed = np.fmin(usual, light + spread[:, 0]) if is_logarithmic else light
    np.fmax(level, on_wall(bed), out=level, where=pores)
    return Background(level, spread)


def _levels_of_beds(image: Conditioned, below: np.ndarray) -> np.ndarray:
    """The light and usual levels of the bed that cuts the axis at each row, and lies so many rows `below`."""
    (rows, columns), stations = image.values.shape, below.shape[1]
    on_bed = np.arange(rows)[:, None] + below, np.arange(stations) * max(1, columns // STATIONS)
    return row_quantile(nearest(image.values, *on_bed), is_measured(image.measured, *on_bed), _SIDES)


def _mean_far(values: np.ndarray, chosen: np.ndarray, grid: Grid) -> np.ndarray:
    """It changes slowly, so some of the pixels are enough."""
    some, chosen = (np.ascontiguousarray(part[::2, ::2]) for part in (values, chosen))
    level = cv2.reduce(some, 1, cv2.REDUCE_AVG)
    return cv2.resize(_mean_near(some, chosen, level, (_FAR, _FAR), grid.coarser(2, some.shape[1])), values.shape[::-1])


def _mean_near(
    values: np.ndarray, chosen: np.ndarray, otherwise: np.ndarray, metres: tuple[float, float], grid: Grid
) -> np.ndarray:
    size = max(grid.rows_for(metres[0]), 3), min(max(grid.columns_for(metres[1]), 9), grid.columns // 2)
    total = box_mean(values * chosen, *size) + FAR_TRUST * otherwise
    return np.divide(total, box_mean(chosen, *size) + FAR_TRUST, out=total)
