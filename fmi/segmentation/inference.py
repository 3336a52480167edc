"""Running the network on an image of any size and sampling: onto the fixed grid, through it once, and back."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.geometry import TAU, Grid
from fmi.segmentation.classes import PixelClass
from fmi.segmentation.grid import COLUMNS, ROW_HEIGHT, STRIDE, on_fixed_grid
from fmi.segmentation.rings import open_rings
from fmi.segmentation.session import run_network

_TILE, _OVERLAP = 48 * STRIDE, 4 * STRIDE  # rows at a time, and those that it also sees above and below them
_NEGLIGIBLE = 3  # of 255: under any threshold, and as zeros such probabilities pack better


class Classified(NamedTuple):
    """A stretch of wall on the fixed grid."""

    by_class: np.ndarray  # (classes, rows, columns): the probability of each `PixelClass`, from 0 to `SURE`
    measured: np.ndarray
    grid: Grid

    def on_grid(self, probability: np.ndarray, grid: Grid, rows: int) -> np.ndarray:
        """One of its images, interpolated to so many rows of another grid."""
        own, columns = self.grid, COLUMNS / grid.columns
        to_own = np.array([[columns, 0, columns / 2 + 0.5], [0, grid.step / own.step, own.row_at(grid.top)]])
        wide = cv2.copyMakeBorder(probability, 0, 0, 1, 1, cv2.BORDER_WRAP)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(wide, to_own, (grid.columns, rows), flags=flags, borderMode=cv2.BORDER_REPLICATE)


def classify_pixels(intensity: np.ndarray, grid: Grid, middle: float, can_lift: bool = True) -> Classified:
    """From an image's `normalised_intensity`.

    `middle` is the depth of the middle of the whole image. Rows and tiles are counted from there, so that blocks do not
    show, and an image upside down meets the same grid.
    """
    step = ROW_HEIGHT * TAU * grid.radius / COLUMNS
    top, bottom = ((grid.top + (row - 0.5) * grid.step - middle) / step for row in (0, len(intensity)))
    first, stop = STRIDE * math.floor(top / STRIDE), STRIDE * math.ceil(bottom / STRIDE)
    fixed = on_fixed_grid(intensity, (first - top) * step / grid.step, step / grid.step, stop - first)
    by_class = np.empty((len(PixelClass), *fixed.shape), np.uint8)
    for start in range(-((first + _TILE // 2) % _TILE), len(fixed), _TILE):
        own, above = slice(max(start, 0), start + _TILE), max(start - _OVERLAP, 0)
        by_class[:, own] = run_network(fixed[above : own.stop + _OVERLAP], can_lift=can_lift)[
            :, own.start - above : own.stop - above
        ]
    cv2.threshold(flat := by_class.reshape(-1, COLUMNS), _NEGLIGIBLE, 0, cv2.THRESH_TOZERO, flat)
    open_rings(by_class)
    return Classified(by_class, np.isfinite(fixed), Grid(middle + (first + 0.5) * step, step, COLUMNS, grid.radius))
