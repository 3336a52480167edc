"""Filters that know that an image closes on itself, has gaps, and is measured in metres."""

import math
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from fmi.wall.geometry import Grid

MOST_ROWS = 32_000  # that OpenCV can remap
MAD_TO_SIGMA = 1.4826
_FILL_REACHES = ((0.04, 0.02), (0.008, 1.0))  # metres round the hole, and the weight of a mean that wide
_COARSE_PIXEL = 0.0048  # metres


def around(values: np.ndarray, reach: int, operation: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Apply a filter that looks `reach` columns aside, with the two edges of the image joined."""
    reach = max(reach, 1)
    return operation(cv2.copyMakeBorder(values, 0, 0, reach, reach, cv2.BORDER_WRAP))[:, reach:-reach]


def blur(values: np.ndarray, rows: float, columns: float) -> np.ndarray:
    """Gaussian blur; the sigmas are in pixels."""
    reach = [max(1, math.ceil(2.5 * sigma)) for sigma in (columns, rows)]
    size = (2 * reach[0] + 1, 2 * reach[1] + 1)
    return around(values, reach[0], lambda wide: cv2.GaussianBlur(wide, size, sigmaX=columns, sigmaY=rows))


def smooth(values: np.ndarray, grid: Grid, sigma: float, least: float = 0.5) -> np.ndarray:
    """Gaussian blur of `sigma` metres, and of at least `least` pixels."""
    return blur(values, max(sigma / grid.step, least), max(sigma / grid.arc, least))


def magnitude(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """`np.hypot` is slow, and the last digit of `cv2.magnitude` depends on where the arrays lie in memory."""
    return np.sqrt(x * x + z * z)


def box_mean(values: np.ndarray, rows: int, columns: int) -> np.ndarray:
    return around(values, columns // 2, lambda wide: cv2.blur(wide, (columns | 1, rows | 1)))


def morph(values: np.ndarray, operation: int, rows: int, columns: int, shape: int = cv2.MORPH_RECT) -> np.ndarray:
    """An OpenCV morphology of a mask or of grey values. Sizes are rounded up to odd."""
    kernel = cv2.getStructuringElement(shape, (columns | 1, rows | 1))
    if values.dtype == bool:
        return morph(values.view(np.uint8), operation, rows, columns, shape) > 0
    if columns < 2:
        return cv2.morphologyEx(values, operation, kernel)
    return around(values, columns, lambda wide: cv2.morphologyEx(wide, operation, kernel))


def grow(mask: np.ndarray, grid: Grid, metres: float) -> np.ndarray:
    """The mask, widened on every side by this much, `sized`, and by at least a pixel."""
    return morph(mask, cv2.MORPH_DILATE, 2 * grid.rows_for(metres) + 1, 2 * grid.columns_for(metres) + 1)


def across_gaps(mask: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The measured part of a mask, carried over the pad gaps that it reaches from both sides."""
    mask = mask & measured
    return mask if measured.all() else mask | (~measured & morph(mask, cv2.MORPH_CLOSE, 1, mask.shape[1] // 8))


def sample(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Bilinear values at fractional positions, given as 2-D arrays. Rows past either end repeat the last."""
    rows = rows.astype(np.float32, copy=False).clip(0, len(values) - 1)
    across = np.empty(rows.shape, np.float32)
    across[:] = columns
    return cv2.remap(values, across, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)


def nearest(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The nearest pixel to each position."""
    row = np.minimum(np.maximum(np.rint(rows), 0), len(values) - 1).astype(np.intp)
    return values[row, np.rint(columns).astype(np.intp) % values.shape[1]]


def is_measured(measured: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Whether each position lies in the image, on a measured pixel."""
    return nearest(measured, rows, columns) & (rows >= -0.5) & (rows <= len(measured) - 0.5)


def fill_gaps(values: np.ndarray, measured: np.ndarray, grid: Grid) -> np.ndarray:
    """Give gaps the weighted mean of the measured pixels near them, so that filters have something to read."""
    if measured.all():
        return values
    known = np.where(measured, values, np.float32(0))
    counts = np.count_nonzero(measured, axis=1)
    seen = np.flatnonzero(counts)
    if not seen.size:
        return known
    level = np.interp(np.arange(len(values)), seen, known.sum(axis=1)[seen] / counts[seen]).astype(np.float32)
    gaps = np.flatnonzero(~measured)
    total, share = 1e-4 * np.repeat(level, values.shape[1] - counts), np.full(len(gaps), 1e-4, np.float32)
    reach = grid.columns_for(_FILL_REACHES[0][0]) // 2 + 2
    wide = [cv2.copyMakeBorder(part, 0, 0, reach, reach, cv2.BORDER_WRAP) for part in (known, measured.view(np.uint8))]
    in_wide = gaps + reach * (1 + 2 * np.repeat(np.arange(len(values)), values.shape[1] - counts))
    for width, trust in _FILL_REACHES:
        size = max(3, grid.columns_for(width)) | 1, max(3, grid.rows_for(0.006)) | 1
        total = total + trust * cv2.blur(wide[0], size).take(in_wide)
        share = share + trust * cv2.boxFilter(wide[1], cv2.CV_32F, size).take(in_wide)
    known.put(gaps, total / share)
    return known


def row_quantile(values: np.ndarray, valid: np.ndarray, quantile: float | np.ndarray = 0.5) -> np.ndarray:
    """A quantile of the valid entries along the last axis; NaN where there are none."""
    ordered = np.ascontiguousarray(np.where(valid, values, np.float32(np.inf)))
    ordered.sort()
    count = valid.sum(axis=-1, dtype=np.int32)
    position = quantile * np.maximum(count - 1, 0)
    first = np.arange(0, ordered.size, ordered.shape[-1]).reshape(count.shape)
    pair = [ordered.take(first + pick(position).astype(np.intp)) for pick in (np.floor, np.ceil)]
    return np.where(count > 0, (pair[0] + pair[1]) / 2, np.nan)


def tiles(values: np.ndarray, tile: int) -> np.ndarray:
    """The image as (tiles, rows of a tile, columns), the last tile completed with zeros."""
    if short := -len(values) % tile:
        values = np.pad(values, ((0, short), (0, 0)))
    return values.reshape(-1, tile, values.shape[1])


def running_median(values: np.ndarray, reach: int) -> np.ndarray:
    """The median along the first axis of the entries within `reach` that are not NaN."""
    padded = np.pad(values, [(reach, reach)] + [(0, 0)] * (values.ndim - 1), constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=0)
    return row_quantile(windows, np.isfinite(windows))


def tiles_to_rows(by_tile: np.ndarray, tile: int, rows: int, default: float = 0.0) -> np.ndarray:
    """One value a tile, interpolated to one a row."""
    known = np.flatnonzero(np.isfinite(by_tile))
    if not known.size:
        return np.full(rows, default, np.float32)
    return np.interp(np.arange(rows), (known + 0.5) * tile - 0.5, by_tile[known]).astype(np.float32)


def noise_level(values: np.ndarray, valid: np.ndarray, tile: int) -> np.ndarray:
    """For each row, the robust standard deviation about zero of the valid values near it."""
    stride = max(1, values.shape[1] // 60)
    thinned = (tiles(array[::2, ::stride], max(1, tile // 2)) for array in (values, valid))
    size, usable = (array.reshape(len(array), -1) for array in thinned)
    by_tile = np.where(usable.sum(axis=1) >= 16, row_quantile(np.abs(size), usable), np.nan)
    return MAD_TO_SIGMA * tiles_to_rows(running_median(by_tile, 1), 2 * max(1, tile // 2), len(values))


class Coarse(NamedTuple):
    values: np.ndarray
    measured: np.ndarray
    grid: Grid
    tile: int  # rows


def coarsen(values: np.ndarray, valid: np.ndarray, grid: Grid) -> Coarse:
    """The image on pixels of about 5 mm."""
    factor = min(8, 2 ** max(0, round(math.log2(grid.sized(_COARSE_PIXEL) / grid.step))))
    columns = min(grid.columns, max(48, round(grid.columns * grid.arc / grid.sized(_COARSE_PIXEL))))
    return Coarse(*resampled(values, valid, grid, factor, columns), grid.tile // factor)


def resampled(
    values: np.ndarray, valid: np.ndarray, grid: Grid, factor: int, columns: int
) -> tuple[np.ndarray, np.ndarray, Grid]:
    """The image with `factor` rows to one, and `columns` columns: its values, where they are valid, and its grid."""
    if (factor, columns) == (1, grid.columns):
        return values, valid, grid
    short = -len(values) % factor
    size = (columns, (len(values) + short) // factor)
    values, share = (
        cv2.resize(cv2.copyMakeBorder(array, 0, short, 0, 0, cv2.BORDER_REPLICATE), size, interpolation=cv2.INTER_AREA)
        for array in (values, valid.view(np.uint8) * np.uint8(255))
    )
    return (
        values,
        share > 0.6 * 255,
        Grid(grid.top + (factor - 1) / 2 * grid.step, factor * grid.step, columns, grid.radius),
    )


def pixels_of(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.nonzero`, several times faster on a mask that is mostly empty."""
    return np.divmod(np.flatnonzero(mask), mask.shape[1])


def label_around(mask: np.ndarray) -> tuple[np.ndarray, int]:
    """Connected regions, numbered from 1, joined across the 0/360 seam; and one more than the highest number."""
    count, labels = cv2.connectedComponents(np.ascontiguousarray(mask).view(np.uint8), connectivity=8)
    labels = labels.astype(np.int32, copy=False)
    left, right = labels[:, 0], labels[:, -1]
    pairs = np.concatenate([np.c_[left, right], np.c_[left[1:], right[:-1]], np.c_[left[:-1], right[1:]]])
    pairs = pairs[pairs.all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    if not pairs.size:
        return labels, count
    root = np.arange(count, dtype=np.int32)
    while (root[pairs[:, 0]] != root[pairs[:, 1]]).any():
        lowest = root[pairs].min(axis=1)
        np.minimum.at(root, pairs[:, 0], lowest)
        np.minimum.at(root, pairs[:, 1], lowest)
    return root.take(labels), count


def regions_touching(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The connected regions of `mask` that hold a seed."""
    labels, count = label_around(mask)
    keep = np.zeros(count, bool)
    keep[labels[seeds]] = True
    keep[0] = False
    return keep[labels]
