"""What the rock would look like with no vugs: a background that follows the bedding."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.wall.filters import box_mean, morph, noise_level, row_quantile
from fmi.wall.flatten import Flattening
from fmi.wall.geometry import Grid

_MATRIX_QUANTILE = 0.4  # of a bed's pixels: still matrix when half the wall is vugs
_OUTLIER_SIGMAS = 2.5
_ALONG_BED = 0.12  # metres over which a bed's level is averaged
_PATCH_HEIGHT = 0.05  # metres
_COLUMNS = 90  # enough for what varies so slowly along a bed
_LEAST_SPREAD = 0.01  # signal units
_ROUGHEST_MATRIX = 0.5  # a greater spread is that of the vugs themselves


@dataclass(frozen=True)
class Background:
    """The matrix level and its standard deviation at each pixel."""

    level: np.ndarray
    spread: np.ndarray
    broad: np.ndarray  # `level`, raised under dark patches too wide to be vugs


def find_background(
    values: np.ndarray, usable: np.ndarray, grid: Grid, bedding: np.ndarray | None = None, *, max_width: float = 0.2
) -> Background:
    """The background of a conditioned image.

    `bedding` has the (cos, sin) amplitudes of the bedding at each row, in metres; without it beds are level.
    Dark patches wider than `max_width` metres are taken for beds that are not quite planar.
    """
    shear = Flattening(np.zeros((len(values), 2)) if bedding is None else bedding, grid, min(grid.columns, _COLUMNS))
    flat, known = shear.flatten(values), shear.flatten_mask(usable)

    own = shear.grid
    few = known.mean(axis=1, keepdims=True) < 0.1
    usual, lightest = (row_quantile(flat, known | few, quantile)[:, None] for quantile in (_MATRIX_QUANTILE, 0.1))
    # A thin dark layer is a bed only as far as it goes all the way round; otherwise it is a row of vugs.
    thick = morph(usual, cv2.MORPH_OPEN, grid.rows_in(_PATCH_HEIGHT), 1)
    bed = np.where(lightest < thick + 0.5 * (usual - thick) - _ROUGHEST_MATRIX, thick, usual)
    excess = flat - bed
    band = max(4, grid.tile // 4)
    spread = np.maximum(noise_level(excess, known, band), _LEAST_SPREAD)[:, None]
    for _ in range(2):
        spread = noise_level(excess, known & (excess < _OUTLIER_SIGMAS * spread), band)[:, None]
        spread = np.clip(spread, _LEAST_SPREAD, _ROUGHEST_MATRIX)
    matrix = known & ~morph(np.abs(excess) > _OUTLIER_SIGMAS * spread, cv2.MORPH_DILATE, 3, 3)
    size = 3, min(own.columns_in(_ALONG_BED), own.columns // 2)
    weight = matrix.astype(np.float32)
    level = bed + box_mean(excess * weight, *size) / (box_mean(weight, *size) + np.float32(0.1))

    widest = int(0.45 * own.columns)
    width = min(own.columns_in(max_width), widest)
    bands = np.maximum(level, morph(flat, cv2.MORPH_OPEN, 1, min(2 * width, widest)))
    few_columns = cv2.resize(values, (own.columns, len(values)), interpolation=cv2.INTER_NEAREST_EXACT)
    patches = morph(few_columns, cv2.MORPH_OPEN, grid.rows_in(_PATCH_HEIGHT), width)
    patches = cv2.resize(patches, values.shape[::-1], interpolation=cv2.INTER_LINEAR)
    return Background(shear.restore(level), shear.restore_rows(spread[:, 0]), np.maximum(shear.restore(bands), patches))
