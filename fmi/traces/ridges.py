"""Crests of dark ridges, from a pixel wide to a tenth of the circumference.

Each level of a pyramid is searched with one bank of elongated filters. Every direction is judged against its own noise,
so that laminae, which raise the noise of one direction only, neither pass for traces nor hide those that cross them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from fmi.wall.filters import around, blur, box_mean, label_around, nearest, resampled
from fmi.wall.geometry import Grid
from fmi.wall.normalise import Scale

_SIGMA = 1.0  # pixels of a level: the blur across a ridge
_LENGTH = 2.8  # pixels: the same along it
# For each direction, as (down, right) in pixels: the step between the taps of its filter, and the way to its flanks.
_STEPS = (
    ((0, 2), (3, 0)), ((1, 2.5), (3, -1)), ((2, 2), (2, -2)), ((2.5, 1), (1, -3)),
    ((2, 0), (0, -3)), ((2.5, -1), (-1, -3)), ((2, -2), (-2, -2)), ((1, -2.5), (-3, -1)),
)  # fmt: skip
_GENTLE, _OBLIQUE, _STEEP = (0, 1, 7), (2, 6), (3, 4, 5)
_PAD = 8  # pixels: the reach of a filter and its flanks
_FINEST = 0.002  # metres: the pixel of the first level
_NEAR_ENOUGH = 0.9  # of its own columns; resampling would only blur it
_SPECK = 5.0  # the strengths of touching crests, summed
_FEWEST_COLUMNS = 20  # of a level, so that a filter and its flanks do not meet round the hole
_NOISE_REACH = 20  # pixels above, below and aside, over which noise is taken
_SURROUNDINGS = 0.12  # metres
_FEWEST_AROUND = 15  # pixels, likewise
_LEAST_HEADROOM = 1.0  # signal units; rock that is nearly black is given this much
_PALE_WEIGHT, _DARK_GAIN, _DARKEST_WEIGHT = 0.4, 1.6, 1.7  # so the weight is 1 at a third of the way to the top
_JOINTED_TILES = 11  # about three times as tall as a jointed bed
_FAINTEST = 0.03  # signal units: the noise of a noise-free image
_CLIP = 1.8  # times the usual size
_CLIPPED_MEAN_TO_SIGMA = 1.5  # for normal noise, as `_noise` clips it


@dataclass(frozen=True)
class Level:
    """The image on one grid of the pyramid."""

    grid: Grid
    tile: int
    smoothed: np.ndarray
    measured: np.ndarray


@dataclass(frozen=True)
class Crests:
    """Points on ridges, in the pixels of their level."""

    row: np.ndarray
    column: np.ndarray
    angle: np.ndarray  # radians from the horizontal in those pixels, positive where depth grows to the right
    strength: np.ndarray  # in noise levels

    def __getitem__(self, chosen: np.ndarray) -> "Crests":
        return Crests(*(part[chosen] for part in vars(self).values()))


def pyramid(values: np.ndarray, measured: np.ndarray, grid: Grid) -> Iterator[Level]:
    """The image on ever larger pixels, as square as its own allow."""
    pixel = max(grid.sized(_FINEST), 0.9 * min(grid.step, grid.arc))
    while (columns := min(grid.columns, round(grid.columns * grid.arc / pixel))) >= _FEWEST_COLUMNS:
        divisors = [rows for rows in range(1, grid.tile + 1) if grid.tile % rows == 0]  # so that blocks do not show
        factor = min(divisors, key=lambda rows: abs(math.log(rows * grid.step / pixel)))
        columns = grid.columns if columns > _NEAR_ENOUGH * grid.columns else columns
        coarse, known, own = resampled(values, measured, grid, factor, columns)
        yield Level(own, grid.tile // factor, np.ascontiguousarray(blur(coarse, _SIGMA, _SIGMA)), known)
        pixel *= 2


def find_crests(level: Level, scale: Scale, least: float) -> Crests:
    """The pixels that stand `least` noise levels above both their flanks, and higher than their neighbours across."""
    best, direction = _best_direction(level, _FAINTEST * scale.unit)
    best *= _darkness(level, scale)
    row, column = np.divmod(np.flatnonzero((best > least) & level.measured), best.shape[1])
    angle, strength = direction[row, column] * (np.pi / len(_STEPS)), best[row, column]
    down, aside = np.cos(angle), -np.sin(angle)
    before, after = (nearest(best, row + side * down, column + side * aside) for side in (-1, 1))
    return _without_specks(Crests(row, column, angle, strength)[(strength > before) & (strength >= after)], best.shape)


def _best_direction(level: Level, least_noise: float) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel, the most noise levels by which it stands above both flanks, and in which direction."""
    measured = level.measured
    padded = cv2.copyMakeBorder(level.smoothed, _PAD, _PAD, 0, 0, cv2.BORDER_REPLICATE)
    padded = cv2.copyMakeBorder(padded, 0, 0, _PAD, _PAD, cv2.BORDER_WRAP)
    best, direction = np.zeros(measured.shape, np.float32), np.zeros(measured.shape, np.uint8)
    noises = {}
    for index in (*_GENTLE, *_OBLIQUE, *_STEEP):
        centre, *flanks = _with_flanks(cv2.filter2D(padded, -1, _line_kernel(index)), _STEPS[index][1])
        noise = noises[index] = np.maximum(_noise(centre, flanks, measured, level.tile), least_noise)
        if index in _STEEP:  # the joints of one bed are each other's noise, unless judged against more of the well
            rows = _JOINTED_TILES * level.tile // _noise_stride(level.tile) | 1
            oblique = np.mean([noises[other] for other in _OBLIQUE], axis=0)
            noise = np.minimum(noise, np.maximum(np.exp(cv2.blur(np.log(noise), (1, rows))), oblique))
        response = cv2.subtract(centre, cv2.max(flanks[0], flanks[1]))
        response *= cv2.resize(1 / noise, measured.shape[::-1], interpolation=cv2.INTER_LINEAR)
        np.copyto(direction, index, where=response > best)
        cv2.max(best, response, best)
    return best, direction


def _without_specks(crests: Crests, shape: tuple[int, ...]) -> Crests:
    """Most crests in noise are a few pixels, which no link can save; dropping them here halves the work."""
    mask = np.zeros(shape, np.uint8)
    mask[crests.row, crests.column] = 1
    group = label_around(mask)[0][crests.row, crests.column]
    return crests[np.bincount(group, crests.strength)[group] > _SPECK]


def _darkness(level: Level, scale: Scale) -> np.ndarray:
    """A weight that favours what climbs from the rock round it towards the open end of the scale.

    It counts against the matrix between two bright clasts or veins, which is darker than its flanks and no more.
    """
    grid = level.grid
    columns = min(max(grid.columns_for(_SURROUNDINGS), _FEWEST_AROUND), grid.columns // 2)
    rock = box_mean(level.smoothed, max(grid.rows_for(_SURROUNDINGS), _FEWEST_AROUND), columns)
    share = (level.smoothed - rock) / np.maximum(np.float32(scale.darkest) - rock, _LEAST_HEADROOM * scale.unit)
    return np.clip(_PALE_WEIGHT + _DARK_GAIN * share, 0, _DARKEST_WEIGHT)


def _with_flanks(padded: np.ndarray, across: tuple[int, int]) -> list[np.ndarray]:
    """The image without its padding, and moved across to each side."""
    rows, columns = (size - 2 * _PAD for size in padded.shape)
    corners = ((_PAD + side * across[0], _PAD + side * across[1]) for side in (0, 1, -1))
    return [padded[top : top + rows, left : left + columns] for top, left in corners]


@cache
def _line_kernel(index: int) -> np.ndarray:
    """A few taps along a direction; the blur fills the spaces between them."""
    (down, aside), reach = _STEPS[index][0], 5
    kernel = np.zeros((2 * reach + 1,) * 2, np.float32)
    for tap in range(-2, 3):
        weight = math.exp(-0.5 * (tap * math.hypot(down, aside) / _LENGTH) ** 2)
        kernel[reach + round(tap * down), reach + round(tap * aside)] = weight
    return kernel / kernel.sum()


def _noise_stride(tile: int) -> int:
    """Every so many rows are enough for the noise. It divides the tile, so that blocks do not show."""
    return next(rows for rows in (4, 3, 2, 1) if tile % rows == 0 and (rows == 1 or tile > 2 * rows))


def _noise(centre: np.ndarray, flanks: list[np.ndarray], measured: np.ndarray, tile: int) -> np.ndarray:
    """By how much a pixel usually differs from its flanks near each place, ridges apart; on a coarser grid."""
    stride = _noise_stride(tile)
    some = np.s_[::stride, ::4]
    size, weight = np.abs(centre[some] - (flanks[0][some] + flanks[1][some]) / 2), measured[some].astype(np.float32)
    window = 2 * max(tile, _NOISE_REACH) // stride + 1, min(2 * max(tile, _NOISE_REACH) // 4, size.shape[1] - 1) | 1

    def mean(values: np.ndarray) -> np.ndarray:
        return around(values, window[1] // 2, lambda wide: cv2.blur(wide, window[::-1]))

    share = mean(weight) + 1e-3
    usual = mean(size * weight) / share
    for _ in range(3):
        usual = mean(np.minimum(size, _CLIP * usual) * weight) / share
    return _CLIPPED_MEAN_TO_SIGMA * usual
