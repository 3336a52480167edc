"""Bed and lamina boundaries, counted in the image itself: the picks hold only the clearest of them."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from fmi.core.geometry import Grid
from petro.models.fracture_tensor import sampling_weight

_SECTORS, _FEWEST_SECTORS = 12, 5
_SAMPLES = 8  # columns read in each sector
_SMOOTHING = np.array([1, 2, 1], np.float32) / 4
_CLEAR = 4.0  # standard errors among the sectors
_LEAST_STEP = 0.02  # signal units a row; a smooth trend is as steady round the hole as a boundary


def _along_bedding(images: Sequence[np.ndarray], shape: np.ndarray, grid: Grid) -> Iterator[np.ndarray]:
    """For each image, (rows, sectors): sums along the bed that cuts the hole's axis at each row."""
    columns = np.linspace(0, grid.columns, _SECTORS * _SAMPLES, endpoint=False).astype(int)
    theta, sectors = grid.theta[columns], np.eye(_SECTORS, dtype=np.float32).repeat(_SAMPLES, axis=0)
    rows = np.arange(len(shape))[:, None] + shape @ (np.array([np.cos(theta), np.sin(theta)]) / grid.step)
    pixels, is_inside = np.rint(rows).astype(np.intp) * grid.columns + columns, (rows >= 0) & (rows <= len(shape) - 1)
    return ((image.take(pixels, mode="clip") * is_inside) @ sectors for image in images)


def count_boundaries(
    values: np.ndarray, is_matrix: np.ndarray, shape: np.ndarray, grid: Grid
) -> tuple[np.ndarray, np.ndarray]:
    """By row: the boundaries, each weighted for its dip; and whether enough rock shows there to count them.

    `shape` is the (cos, sin) amplitudes of the bedding at each row. A boundary is a step that most of the wall shares.
    """
    step = cv2.sepFilter2D(values, -1, np.ones(1), np.convolve(_SMOOTHING, [-0.5, 0, 0.5]))
    usable = cv2.erode(is_matrix.view(np.uint8), np.ones((5, 1))) > 0
    weight, total = _along_bedding((usable, step * usable), shape, grid)
    by_sector = total / np.maximum(weight, 1)
    shows = weight >= _SAMPLES / 4
    count = np.maximum(shows.sum(axis=1), 2)
    mean = (by_sector * shows).sum(axis=1) / count
    error = np.sqrt(((by_sector - mean[:, None]) ** 2 * shows).sum(axis=1) / (count - 1) / count)
    is_seen = count >= _FEWEST_SECTORS
    sense = np.sign(mean) * (is_seen & (np.abs(mean) > np.maximum(_CLEAR * error, _LEAST_STEP)))
    begins = (sense != 0) & (np.diff(sense, prepend=0) != 0)
    return begins * sampling_weight(np.degrees(np.arctan2(np.hypot(*shape.T), grid.radius))), is_seen
